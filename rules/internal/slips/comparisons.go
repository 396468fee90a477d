package slips

import (
	"slices"
	"strings"

	"digid/rules/internal/luavm/syntax"
)

func (c *checker) compare(e *syntax.Binary) {
	equality := e.Op == "==" || e.Op == "~="
	isNil := func(e syntax.Expr) bool { return same(e, &syntax.Constant{}) }
	left, right := c.evaluate(e.Left, isNil(e.Right)), c.evaluate(e.Right, isNil(e.Left))
	if not, ok := e.Left.(*syntax.Unary); ok && not.Op == "not" && (!equality || right.sole().kind > boolean) {
		c.warn(e.Line(), "not applies to %s alone, before the comparison; write not (%[1]s %s %s)", quote(not.Operand), e.Op, quote(e.Right))
	}
	if b, ok := e.Left.(*syntax.Binary); ok && !equality && strings.ContainsAny(b.Op, "<>") {
		c.warn(e.Line(), "comparisons do not chain; write %s %s %s and %[3]s %s %s", quote(b.Left), b.Op, quote(b.Right), e.Op, quote(e.Right))
	}
	if b, ok := e.Right.(*syntax.Binary); ok && (b.Op == "or" || b.Op == "and") {
		for inner, ok := b, true; ok && inner.Op == b.Op; inner, ok = inner.Left.(*syntax.Binary) {
			if _, isConstant := inner.Left.(*syntax.Constant); isConstant && c.literal(inner.Left) != nil {
				c.warn(e.Line(), "the brackets give just one of their values; compare %s with each in turn", quote(e.Left))
			}
		}
	}
	c.compareSides(e.Left, left, e.Right, right, equality)
	c.compareSides(e.Right, right, e.Left, left, equality)
}

// compareSides looks at a comparison from the side of e.
func (c *checker) compareSides(e syntax.Expr, value *shape, other syntax.Expr, wanted *shape, equality bool) {
	kind, otherKind := value.sole().kind, wanted.sole().kind
	word, isText := wanted.text()
	call, isCall := e.(*syntax.Call)
	_, isConstructor := other.(*syntax.Table)
	switch {
	case isConstructor && equality:
		c.warn(e.Line(), "%s never equals a table that is written here; compare with each item, or use digi.patterns", quote(e))
	case kind == function && otherKind > nothing && otherKind != function:
		c.warnUncalled(e, value)
	case kind == text && otherKind == number && value.sole().value == nil:
		c.warn(e.Line(), "%s is text, and is compared with a number; write tonumber(%[1]s)", quote(e))
	case kind > nothing && otherKind > nothing && kind != otherKind && value.sole().value == nil && wanted.mayHold():
		c.warn(e.Line(), "%s is %s, so it cannot be compared with %s, which is %s", quote(e), kind, quote(other), otherKind)
	case !isText || !equality:
	case value.is("digi.FrameType") && slices.Contains(c.API.contentKinds(), word):
		c.warn(e.Line(), "%s is the type of the AX.25 frame, such as \"UI\"; %q is in .aprs.kind", quote(e), word)
	case value.list() != nil && !slices.Contains(value.list(), word):
		c.warn(e.Line(), "%s is never %q%s", quote(e), word, hint(word, value.list))
	case value.is(portType) && word != "" && !slices.Contains(c.Ports, word):
		c.warn(e.Line(), "there is no port %q%s", word, hint(word, func() []string { return c.Ports }))
	case value.is(addressType):
		c.compareAddress(e, word)
	case value.is(symbolType) && len(word) == 1:
		c.warn(e.Line(), "a symbol has two characters, its table and its code; did you mean %q?", "/"+word)
	case isCall && kind == text:
		c.compareText(call, word)
	}
}
