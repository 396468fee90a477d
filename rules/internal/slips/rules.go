package slips

import (
	"slices"
	"strings"

	"digid/rules/internal/luavm/syntax"
)

// The texts of the slips that may also show only when a script runs.
const (
	Unchanged = "the packet is repeated with its path unchanged, so no hop is used and the own call is not in the path; " +
		"return p:swap(digi.call) or the like, or nothing to leave it to the next rule"
	CannotDrop = `a drop from this function has no effect; only digi.route and the events "send" and "message" can drop`
)

// handOver looks at the i-th argument of a function of the API, if the API expects a function
// there.
func (c *checker) handOver(e *syntax.Call, wanted *shape, args []*shape, i int) {
	forms := slices.DeleteFunc(wanted.choices(), func(s *shape) bool { return s.kind != function })
	given := args[i].sole()
	if len(forms) != 1 || given.kind != function {
		return
	}
	b, isRule := c.bodies[given.node], wanted.is(ruleType)
	if b != nil && forms[0] != plain[function] {
		var params []*shape
		for _, p := range forms[0].params {
			params = append(params, p.shape)
		}
		b.give(params)
	}
	returns := []returned{{line: e.Line(), value: given.result()}}
	if b != nil {
		returns = b.returns
	}
	// A hook that sends some packets on, as a gateway does, may return a drop to say why it does not send the
	// others.
	library, _ := c.libraryFunction(e)
	ignoresDrops := library == "digi" && !forms[0].result().mayBe(dropType) && !isOwnEvent(args[0])
	isHeard := forms[0].result().is("digi.HeardResult")
	if isHeard {
		ignoresDrops = given.result().sole().name == dropType
	}
	for _, r := range returns {
		switch kind := r.value.sole().kind; {
		case r.value.sole().name == dropType && ignoresDrops:
			c.warn(r.line, "%s", CannotDrop)
		case r.twice && len(forms[0].results) == 1:
			c.warn(r.line, "only the first of these values counts; to return several, put them in { }")
		case r.asGiven && (isRule || isHeard):
			c.warn(r.line, "%s", Unchanged)
		case !isRule:
		case kind == function && b == nil:
			c.warn(r.line, "this is what makes a rule, and no rule; call it, as in wide.standard()")
		case kind > nothing && kind != table && r.value.mayHold():
			c.warn(r.line, "a rule may return a packet, digi.drop(reason) or nothing, and this one returns %s", kind)
		}
	}
	switch {
	case b == nil || given.result().mayHold():
	case isRule && b.first != nil && b.first.setBy != nil && b.first.shape().is(packetType):
		c.warn(b.first.setBy.Line(), "this rule makes a new packet and never returns it; write return %s", b.first.name)
	case !b.acts && len(returns) > 0 && forms[0].result().mayBe(dropType) && !isHeard:
		c.warn(returns[0].line, "this function does nothing: false and nil let the packet pass; to stop it, return digi.drop(reason)")
	}
}

// isOwnEvent reports whether an argument may name an event of scripts, whose hooks return what they like.
func isOwnEvent(name *shape) bool {
	word, known := name.text()
	return name.sole().kind == unknown || known && strings.Contains(word, ".")
}

// route is a call of digi.route that the file always makes.
type route struct {
	line int
	// repeats: the rule is known to return packets. mayRepeat: it might. denies: it drops some packets and
	// does nothing else.
	repeats, mayRepeat, denies bool
	// standard marks the standard rules, which take nearly all traffic. library marks a rule from a
	// library, whose drops are meant for all traffic.
	standard, library bool
}

func (c *checker) noteRoute(e *syntax.Call, rule *shape) {
	result := rule.result()
	r := route{line: e.Line(), mayRepeat: result.mayHold() && result.sole().name != dropType}
	if c.body == c.top && c.depth == 1 {
		r.repeats, r.denies = result.mayBe(packetType), result.sole().name == dropType
	}
	if call, ok := e.Args[len(e.Args)-1].(*syntax.Call); ok {
		_, name := c.libraryFunction(call)
		r.standard, r.library = r.repeats && name == "standard", name == "deny" || name == "rate" || name == "hops" || name == "load"
	}
	// A last rule that drops whatever is left only gives the reason.
	if b := c.bodies[rule.sole().node]; r.denies && b != nil {
		last := b.returns[len(b.returns)-1]
		r.denies = !last.always || last.value.mayFail()
	}
	c.routes = append(c.routes, r)
}

// checkOrder finds a rule that denies packets after they have been repeated. A rule that filters packets for a later rule
// is not a mistake.
func (c *checker) checkOrder() {
	first := slices.IndexFunc(c.routes, func(r route) bool { return r.repeats })
	standard := slices.IndexFunc(c.routes, func(r route) bool { return r.standard })
	guards := false
	for i, r := range slices.Backward(c.routes) {
		taker := first
		if r.library && standard >= 0 && standard < i {
			taker = standard
		} else if guards {
			taker = -1
		}
		if r.denies && 0 <= taker && taker < i {
			c.warn(r.line, "this rule drops too late: it never sees what the rule at line %d repeats; move it above that", c.routes[taker].line)
		}
		guards = guards || r.mayRepeat
	}
}
