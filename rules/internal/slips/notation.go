package slips

import (
	"regexp"
	"strings"
)

// The limits of a type in a comment. A type that exceeds them, or is malformed, counts as unknown.
const (
	maxNotation = 2000 // bytes
	maxDepth    = 16
)

var notationToken = regexp.MustCompile(`"[^"]*"|[\w.]+|\[\]|\S`)

var basicTypes = map[string]*shape{
	"any": anything, "userdata": anything, "nil": plain[nothing], "boolean": plain[boolean], "true": constant(true),
	"false": constant(false), "number": plain[number], "integer": plain[number], "string": plain[text],
	"table": plain[table], "function": plain[function],
}

// notation reads the types of the Lua language server, such as `fun(p: digi.Packet, ...: string): integer[]?`.
type notation struct {
	api    *API
	tokens []string
	depth  int
	failed bool
}

// parseType reads the type at the start of a text. What follows it is prose.
func (a *API) parseType(source string) *shape {
	if len(source) > maxNotation {
		return nil
	}
	n := notation{api: a, tokens: notationToken.FindAllString(source, -1)}
	if s := n.union(); !n.failed {
		return s
	}
	return nil
}

func (n *notation) next() (token string) {
	if n.failed = n.failed || len(n.tokens) == 0; !n.failed {
		token, n.tokens = n.tokens[0], n.tokens[1:]
	}
	return token
}

func (n *notation) accept(token string) bool {
	return !n.failed && len(n.tokens) > 0 && n.tokens[0] == token && n.next() != ""
}

// until reads items that are separated by commas, and the token that closes them.
func (n *notation) until(closer string, item func()) {
	for !n.accept(closer) && !n.failed {
		item()
		n.accept(",")
	}
}

func (n *notation) union() *shape {
	n.depth++
	defer func() { n.depth-- }()
	n.failed = n.failed || n.depth > maxDepth
	choices := []*shape{n.suffixed()}
	for n.accept("|") {
		choices = append(choices, n.suffixed())
	}
	if len(choices) == 1 {
		return choices[0]
	}
	return either(choices...)
}

func (n *notation) suffixed() *shape {
	for s := n.single(); ; {
		switch {
		case n.accept("[]"):
			s = &shape{kind: table, item: s}
		case n.accept("?"):
			s = either(s, plain[nothing])
		default:
			return s
		}
	}
}

func (n *notation) single() *shape {
	switch token := n.next(); {
	case n.failed:
		return nil
	case token == "(":
		inside := n.union()
		n.failed = !n.accept(")")
		return inside
	case token == "{":
		record := &shape{kind: table, fields: map[string]*shape{}}
		n.until("}", func() {
			field := n.named()
			record.fields[field.name] = field.shape
		})
		return record
	case token == "fun" && n.accept("("):
		return n.function()
	case len(token) > 1 && token[0] == '"':
		return &shape{kind: text, value: strings.Trim(token, `"`), listed: true}
	case n.accept("<"):
		n.until(">", func() { n.union() })
		return basicTypes[token]
	case basicTypes[token] != nil:
		return basicTypes[token]
	default:
		return n.api.named(token)
	}
}

// named reads `name`, `name: type` or `name?: type`.
func (n *notation) named() param {
	p, optional := param{name: n.next()}, n.accept("?")
	if n.accept(":") {
		p.shape = n.union()
	}
	if optional {
		p.shape = either(p.shape, plain[nothing])
	}
	return p
}

func (n *notation) function() *shape {
	f := &shape{kind: function}
	n.until(")", func() { f.params = append(f.params, n.named()) })
	// Inside another type a comma ends this one.
	for more := n.accept(":"); more; more = n.depth == 1 && n.accept(",") {
		f.results = append(f.results, n.union())
	}
	return f
}
