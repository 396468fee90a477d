package syntax

const (
	plainQuotes = `use the plain quotes " or '`
	noGoto      = "Lua 5.1 has no goto and no labels"
	noUpdate    = "write it out, as in n = n + 1"
)

// hints give advice on syntax that comes from later versions of Lua, other languages and word
// processors.
var hints = map[string]string{
	"!=":       "write ~= for 'not equal'",
	"<>":       "write ~= for 'not equal'",
	"!":        "write 'not'",
	"&&":       "write 'and'",
	"||":       "write 'or'",
	"//":       "Lua 5.1 has no //: divide with math.floor(a / b), and start a comment with --",
	"/*":       "a comment starts with --",
	"**":       "write ^ for a power",
	"&":        "Lua 5.1 has no bit operators: write bit.band(a, b)",
	"|":        "Lua 5.1 has no bit operators: write bit.bor(a, b)",
	"~":        "Lua 5.1 has no bit operators: write bit.bxor(a, b) or bit.bnot(a)",
	"<<":       "Lua 5.1 has no bit operators: write bit.lshift(a, n)",
	">>":       "Lua 5.1 has no bit operators: write bit.rshift(a, n)",
	"::":       noGoto,
	"goto":     noGoto,
	"continue": "Lua has no continue: put the rest of the loop in an if",
	"elif":     "write 'elseif'",
	"elsif":    "write 'elseif'",
	"+=":       noUpdate,
	"-=":       noUpdate,
	"*=":       noUpdate,
	"/=":       noUpdate,
	"++":       noUpdate,
	"“":        plainQuotes,
	"”":        plainQuotes,
	"„":        plainQuotes,
	"‘":        plainQuotes,
	"’":        plainQuotes,
	"–":        "use the plain hyphen -",
	"—":        "use the plain hyphen -",
	"\u00a0":   "this is a no-break space: use a plain one",
	"\x00":     "this is not plain text: save the file as UTF-8",
}

// hint returns advice for a mistake found at the current token, or nothing.
func (p *parser) hint(expected string) string {
	if hint, ok := hints[p.token.text]; ok {
		return hint
	}
	switch kind := p.token.kind; {
	case p.previous.kind == nameToken && hints[p.previous.text] != "":
		return hints[p.previous.text]
	case kind == "=" && (expected == "then" || expected == "do" || expected == ")"):
		return "write == to compare"
	case kind == "#" && p.token.line > p.previous.line:
		return "a comment starts with --"
	case kind == "<" && (p.peek().text == "const" || p.peek().text == "close"):
		return "Lua 5.1 has no <const> or <close>"
	}
	return ""
}
