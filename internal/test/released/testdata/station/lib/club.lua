return { members = digi.patterns("N0ABC*,N0D@@-!") }
