package slips

import (
	"slices"
	"strings"

	"digid/rules/internal/luavm/numeral"
	"digid/rules/internal/luavm/syntax"
)

// condition reads an expression of which only counts whether it holds.
func (c *checker) condition(e syntax.Expr) {
	if b, ok := e.(*syntax.Binary); ok && (b.Op == "and" || b.Op == "or") {
		c.checkChoices(b, true)
		c.condition(b.Left)
		c.condition(b.Right)
		return
	}
	value := c.evaluate(e, true)
	if _, isName := e.(*syntax.Name); value.mayFail() || isName && value.sole().node == nil || value.sole().value != nil {
		return // a variable or a constant may be a switch
	}
	switch kind := value.sole().kind; {
	case kind == function && !c.isLibraryMember(e):
		c.warnUncalled(e, value)
	case kind == number:
		c.warn(e.Line(), "%s always counts as true, also when it is 0; compare it, as in %[1]s > 0", quote(e))
	case value.sole().item != nil:
		c.warn(e.Line(), "%s always counts as true, also when it is empty; write #%[1]s > 0", quote(e))
	}
}

// isLibraryMember reports whether an expression is like os.date, which a script may test for before it uses it.
func (c *checker) isLibraryMember(e syntax.Expr) bool {
	index, ok := e.(*syntax.Index)
	return ok && len(c.Globals[c.builtin(index.Object)]) > 0
}

func (c *checker) warnUncalled(e syntax.Expr, f *shape) {
	call := quote(e)
	if index, ok := e.(*syntax.Index); ok && f.sole().isMethod() {
		key, _ := keyOf(index)
		call = func() string { return quote(index.Object)() + ":" + key }
	}
	c.warn(e.Line(), "%s is a function, and is not called here; write %s(...)", quote(e), call)
}

func (c *checker) logical(e *syntax.Binary, left, right *shape) *shape {
	c.checkChoices(e, false)
	if e.Op == "and" {
		return either(right, plain[nothing]) // false and nil are alike to all that is asked of a shape
	}
	return either(left, right, plain[nothing])
}

// lastComparison returns the test for equality with which an expression ends, or nil.
func lastComparison(e syntax.Expr) *syntax.Binary {
	switch b, _ := e.(*syntax.Binary); {
	case b == nil:
	case b.Op == "and" || b.Op == "or":
		return lastComparison(b.Right)
	case b.Op == "==" || b.Op == "~=":
		return b
	}
	return nil
}

// literal returns the text or number that an expression always is, or nil.
func (c *checker) literal(e syntax.Expr) *shape {
	var s *shape
	if literal, ok := e.(*syntax.Constant); ok {
		s = constant(literal.Value)
	} else if v := c.local(e); v != nil {
		s = v.shape()
	}
	if s != nil && s.value != nil && s.kind != boolean {
		return s
	}
	return nil
}

// checkChoices looks at `x == "A" or "B"` and its kin.
func (c *checker) checkChoices(e *syntax.Binary, condition bool) {
	first := lastComparison(e.Left)
	if first == nil {
		return
	}
	next := e.Right
	if b, ok := next.(*syntax.Binary); ok && b.Op == "and" && condition {
		next = b.Left
	}
	joiner := map[string]string{"==": "or", "~=": "and"}[first.Op]
	// As a value, `x == "A" and "B"` chooses.
	if bare := c.literal(next); bare != nil && (condition || e.Op == "or" && bare.kind == c.literal(first.Right).sole().kind) {
		c.warn(next.Line(), "%s alone is always true; write %s %s %s %s %[2]s %[3]s %[1]s",
			quote(next), quote(first.Left), first.Op, quote(first.Right), joiner)
		return
	}
	second, _ := e.Right.(*syntax.Binary)
	if outer := e.Left.(*syntax.Binary); second == nil || second.Op != first.Op || e.Op == joiner || outer != first && outer.Op != e.Op {
		return
	}
	if a, b := c.literal(first.Right), c.literal(second.Right); a != nil && b != nil && a.value != b.value && same(first.Left, second.Left) {
		c.warn(e.Line(), "%s cannot be both %s and %s, so this is always %v; write %q in place of %q",
			quote(first.Left), quote(first.Right), quote(second.Right), e.Op == "or", joiner, e.Op)
	}
}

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
	_, isConstructor := other.(*syntax.Table)
	switch {
	case isConstructor && equality:
		c.warn(e.Line(), "%s never equals a table that is written here; compare with each item, or use digi.patterns", quote(e))
	case kind == function && otherKind > nothing && otherKind != function:
		c.warnUncalled(e, value)
	case kind == text && otherKind == number && value.sole().value == nil:
		c.warn(e.Line(), "%s is text, and is compared with a number; write tonumber(%[1]s)", quote(e))
	case kind > nothing && otherKind > nothing && kind != otherKind && value.sole().value == nil && wanted.sole().value != nil &&
		wanted.mayHold():
		c.warn(e.Line(), "%s is %s, so it cannot be compared with %s, which is %s", quote(e), kind, quote(other), otherKind)
	case !isText || !equality:
	case value.list() != nil && !slices.Contains(value.list(), word):
		c.warn(e.Line(), "%s is never %q%s", quote(e), word, hint(word, value.list))
	case value.is(portType) && word != "" && !slices.Contains(c.Ports, word):
		c.warn(e.Line(), "there is no port %q%s", word, hint(word, func() []string { return c.Ports }))
	case value.is(addressType):
		c.compareAddress(e, word)
	}
}

func (c *checker) compareAddress(e syntax.Expr, word string) {
	written := strings.TrimSuffix(strings.ToUpper(strings.TrimSpace(word)), "-0")
	switch {
	case strings.ContainsAny(word, "*?,"):
		c.warn(e.Line(), "%s is one address with no star, so it is never %q; for a pattern or a list write digi.patterns(%[2]q):match(%[1]s)",
			quote(e), word)
	case written != word && !strings.HasPrefix(word, "qA"):
		c.warn(e.Line(), "on the air %s is never %q; did you mean %q?", quote(e), word, written)
	}
}

// isWords reports whether a value is constant text that is no number.
func isWords(s *shape) bool {
	word, isText := s.text()
	_, isNumber := numeral.Parse(word)
	return isText && !isNumber
}
