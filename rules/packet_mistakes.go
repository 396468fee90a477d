package rules

import (
	"digid/core"
	"digid/internal/inspect"
)

// packetMistakes lists what "digid inspect" finds in the packet as it is now, so also in a path that a rule has made.
func packetMistakes(_ *script, p *packetValue) any {
	if p.heard.Medium == core.Internet {
		return inspect.ProblemsOnInternet(p.frame)
	}
	return inspect.Problems(p.frame)
}
