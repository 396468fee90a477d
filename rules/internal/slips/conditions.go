package slips

import (
	"digid/rules/internal/luavm/syntax"
)

// condition reads an expression that is used only as true or false.
func (c *checker) condition(e syntax.Expr) {
	if b, ok := e.(*syntax.Binary); ok && (b.Op == "and" || b.Op == "or") {
		c.checkChoices(b, true)
		c.condition(b.Left)
		c.condition(b.Right)
		return
	}
	value := c.evaluate(e, true)
	if _, isName := e.(*syntax.Name); value.mayFail() || isName && value.sole().kind != function && !value.is("digi.Patterns") || value.sole().value != nil {
		return // a variable or a constant may be a switch
	}
	switch kind := value.sole().kind; {
	case kind == function && !c.isLibraryMember(e):
		c.warnUncalled(e, value)
	case value.is("digi.Patterns"):
		c.warn(e.Line(), "%s always counts as true; write %[1]s:match(call)", quote(e))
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
		return either(right, plain[nothing]) // the checks of a shape need not tell false from nil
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

// checkChoices looks at `x == "A" or "B"` and similar mistakes.
func (c *checker) checkChoices(e *syntax.Binary, condition bool) {
	first := lastComparison(e.Left)
	if first == nil {
		c.checkRange(e)
		return
	}
	next := e.Right
	if b, ok := next.(*syntax.Binary); ok && b.Op == "and" && condition {
		next = b.Left
	}
	joiner := map[string]string{"==": "or", "~=": "and"}[first.Op]
	// As a value, `x == "A" and "B"` is a normal way to choose, and no mistake.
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

// checkRange finds `hour >= 22 and hour < 6`, which no number fits.
func (c *checker) checkRange(e *syntax.Binary) {
	low, _ := e.Left.(*syntax.Binary)
	high, _ := e.Right.(*syntax.Binary)
	if low == nil || high == nil || e.Op != "and" || !same(low.Left, high.Left) {
		return
	}
	if low.Op[0] == '<' {
		low, high = high, low
	}
	least, hasLeast := c.literal(low.Right).sole().value.(float64)
	most, hasMost := c.literal(high.Right).sole().value.(float64)
	if low.Op[0] == '>' && high.Op[0] == '<' && hasLeast && hasMost && least > most {
		c.warn(e.Line(), `%s cannot be both above %g and below %g, so this is always false; write "or" in place of "and"`, quote(low.Left), least, most)
	}
}
