package syntax

import (
	"fmt"
	"strings"
)

const (
	maxNesting = 200  // blocks and expressions within each other, as in Lua 5.1
	maxChain   = 2000 // operators or suffixes in a row
)

type parser struct {
	lexer           lexer
	previous, token token
	nesting         int
	variadic        bool // `...` is allowed here
}

// Parse reads a script. It skips a byte-order mark, and a first line that starts with #.
func Parse(source string) (script *Function, err *Error) {
	defer Catch(&err)
	p := parser{lexer: lexer{rest: strings.TrimPrefix(source, "\ufeff"), line: 1}, variadic: true}
	if p.lexer.peek(0) == '#' {
		p.lexer.skipLine()
	}
	p.advance()
	body := p.block()
	if p.token.kind != endToken {
		p.fail("", "no block is open")
	}
	return &Function{At: 1, Variadic: true, Body: body, LastLine: p.token.line}, nil
}

func (p *parser) advance() { p.previous, p.token = p.token, p.lexer.next() }

// peek returns the token after the current one.
func (p *parser) peek() token {
	ahead := p.lexer
	return ahead.next()
}

func (p *parser) at() At { return At(p.token.line) }

// fail blames the current token. expected is the kind that should have come, if there is just one.
func (p *parser) fail(expected, problem string) {
	if hint := p.hint(expected); hint != "" {
		Fail(p.token.line, "%s near %v; %s", problem, p.token, hint)
	}
	Fail(p.token.line, "%s near %v", problem, p.token)
}

func (p *parser) accept(kind string) bool {
	if p.token.kind != kind {
		return false
	}
	p.advance()
	return true
}

func (p *parser) expect(kind string) {
	if !p.accept(kind) {
		p.fail(kind, "'"+kind+"' expected")
	}
}

// closing expects the token that ends what opener began.
func (p *parser) closing(kind string, opener token) {
	if p.token.kind != kind && p.token.line != opener.line {
		p.fail(kind, fmt.Sprintf("'%s' expected (to close %v at line %d)", kind, opener, opener.line))
	}
	p.expect(kind)
}

func (p *parser) name() string {
	if !p.accept(nameToken) {
		p.fail(nameToken, "name expected")
	}
	return strings.Clone(p.previous.text) // so that the compiled script does not keep its source alive
}

func (p *parser) names() []string {
	names := []string{p.name()}
	for p.accept(",") {
		names = append(names, p.name())
	}
	return names
}

func (p *parser) descend() {
	if p.nesting++; p.nesting > maxNesting {
		Fail(p.token.line, "blocks or expressions are nested more than %d deep", maxNesting)
	}
}

func (p *parser) ascend() { p.nesting-- }

func (p *parser) checkChain(length int) {
	if length > maxChain {
		Fail(p.token.line, "an expression has more than %d parts in a row", maxChain)
	}
}
