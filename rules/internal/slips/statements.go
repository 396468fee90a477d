package slips

import "digid/rules/internal/luavm/syntax"

// body is what is known of a function of the file.
type body struct {
	shape *shape
	// known is the class of each argument as the last pass found it. given is what this pass has found
	// so far.
	known, given []*shape

	first   *variable // its first parameter
	returns []returned
	acts    bool // it has a statement that calls or assigns
}

type returned struct {
	line     int
	value    *shape
	variable *variable // if it returns a local
	always   bool      // it is not inside an if or a loop
	twice    bool      // a second value of the same type follows
	asGiven  bool      // it is the first argument, with its path untouched
}

func (c *checker) function(f *syntax.Function) *shape {
	b := c.bodyOf(f)
	outer, depth := c.body, c.depth
	c.body, c.depth, b.returns = b, 0, nil
	leave := c.enter()
	for i, name := range f.Params {
		v := c.declare(declaration{f, i}, name, f.Line(), nth(b.known, i))
		if v.param = true; v.packet && v.initial == nil {
			v.initial = c.API.types[packetType]
		}
		if i == 0 {
			b.first = v
		}
	}
	c.statements(f.Body)
	leave()
	c.body, c.depth = outer, depth

	results := []*shape{plain[nothing]}
	for _, r := range b.returns {
		results = append(results, r.value)
	}
	b.shape.results = []*shape{either(results...)}
	return b.shape
}

func (c *checker) bodyOf(f *syntax.Function) *body {
	if c.bodies[f] == nil {
		s := &shape{kind: function, node: f}
		for _, name := range f.Params {
			s.params = append(s.params, param{name: name})
		}
		c.bodies[f] = &body{shape: s}
	}
	return c.bodies[f]
}

// give notes one call of a function. It keeps only what is true of the arguments in all calls.
func (b *body) give(args []*shape) {
	if b.given == nil {
		b.given = append([]*shape{}, args...)
	}
	for i, earlier := range b.given {
		// A function that is only called with text, or only with a number, is often written to take other
		// types too.
		if arg := nth(args, i); arg.sole() != earlier.sole() || arg.sole().fields == nil && (arg == nil || arg.name == "") {
			b.given[i] = nil
		}
	}
}

func (c *checker) block(body []syntax.Stmt) {
	defer c.enter()()
	c.statements(body)
}

func (c *checker) statements(body []syntax.Stmt) {
	for _, s := range body {
		c.statement(s)
	}
}

func (c *checker) statement(s syntax.Stmt) {
	switch s := s.(type) {
	case *syntax.Call:
		c.body.acts = true
		c.checkDiscarded(s, nth(c.call(s), 0))
	case *syntax.Local:
		c.locals(s)
	case *syntax.LocalFunction:
		c.declare(declaration{s, 0}, s.Name, s.Line(), c.bodyOf(s.Function).shape)
		c.function(s.Function)
	case *syntax.Assign:
		c.body.acts = true
		values := c.values(s.Values)
		for i, target := range s.Targets {
			c.assign(target, nth(values, i))
		}
	case *syntax.Do:
		c.block(s.Body)
	case *syntax.While:
		c.condition(s.Condition)
		c.block(s.Body)
	case *syntax.Repeat:
		defer c.enter()()
		c.statements(s.Body)
		c.condition(s.Condition)
	case *syntax.If:
		for _, clause := range s.Clauses {
			c.condition(clause.Condition)
			c.block(clause.Body)
		}
		c.block(s.Else)
	case *syntax.NumericFor:
		c.values([]syntax.Expr{s.Start, s.Limit, s.Step})
		defer c.enter()()
		c.declare(declaration{s, 0}, s.Name, s.Line(), plain[number])
		c.statements(s.Body)
	case *syntax.GenericFor:
		c.loop(s)
	case *syntax.Return:
		c.returns(s)
	}
}

func (c *checker) locals(s *syntax.Local) {
	values := c.values(s.Values)
	for i, name := range s.Names {
		v := c.declare(declaration{s, i}, name, s.Line(), nth(values, i))
		if i >= len(s.Values) || v.constructor != nil {
			continue
		}
		if call, ok := s.Values[i].(*syntax.Call); ok {
			v.derived = call.Method != "" && v.initial.sole().name == packetType && !v.initial.mayFail() && !c.isTrial(call)
		} else if constructor, ok := s.Values[i].(*syntax.Table); ok {
			v.constructor, v.members = constructor, map[string]*shape{}
			for _, field := range constructor.Fields {
				if key, ok := textOf(field.Key); ok {
					v.members[key] = nil
				} else if field.Key != nil {
					v.open = true
				}
			}
		}
	}
}

func (c *checker) assign(target syntax.Expr, value *shape) {
	e, ok := target.(*syntax.Index)
	if !ok {
		c.setName(target.(*syntax.Name), value)
		return
	}
	object := c.owner(e.Object)
	c.value(e.Key)
	key, named := keyOf(e)
	if named {
		c.keys[key], c.file.assigned[key] = true, true
	}
	if v := c.local(e.Object); v != nil && v.constructor != nil {
		if v.open = v.open || !named; named {
			v.members[key] = value
		}
	} else if v != nil && v.name == "self" { // it may be any table of the file
		for _, b := range c.hidden[:min(len(c.hidden), maxLocals)] {
			c.scope[b.name].open = true
		}
	}
	if object.is("digi.Store") && value.sole().kind != function {
		c.warn(e.Line(), "%s is not kept; write %s.set(name, value)", quote(e), quote(e.Object))
	} else if c.builtin(e.Object) == "digi" && (key == "call" || key == "dest") {
		c.warn(e.Line(), "setting %s does not change the station; that is done in digid.toml", quote(e))
	} else if _, has := object.sole().field(key); object.is(packetType) || (has || !named) && c.partOfPacket(e.Object) {
		c.warnUnchangeable(e)
	}
}

func (c *checker) loop(s *syntax.GenericFor) {
	var names []*shape
	if call, ok := s.Values[0].(*syntax.Call); ok && len(s.Values) == 1 && len(call.Args) == 1 && call.Method == "" &&
		(c.builtin(call.Callee) == "ipairs" || c.builtin(call.Callee) == "pairs") {
		item, numbered := c.owner(call.Args[0]).sole().item, c.builtin(call.Callee) == "ipairs"
		if item != nil || numbered {
			names = []*shape{plain[number], item}
		}
		if v := c.local(call.Args[0]); numbered && v != nil && v.sealed(0) && len(v.members) > 0 && len(v.members) == len(v.constructor.Fields) {
			c.warn(s.Line(), "ipairs finds nothing in %s, which has names and no list; write pairs(%[1]s)", v.name)
		}
	} else if first := nth(c.values(s.Values), 0).sole(); first.item != nil || first == plain[table] && c.local(s.Values[0]) != nil &&
		c.local(s.Values[0]).sealed(1) {
		c.warn(s.Line(), "a loop cannot run over a table itself; write ipairs(%s)", quote(s.Values[0]))
	}
	defer c.enter()()
	for i, name := range s.Names {
		c.declare(declaration{s, i}, name, s.Line(), nth(names, i)).param = true
	}
	c.statements(s.Body)
}

func (c *checker) returns(s *syntax.Return) {
	r := returned{line: s.Line(), value: plain[nothing], always: c.depth == 1}
	if len(s.Values) > 0 {
		values := c.values(s.Values)
		r.value, r.variable, r.asGiven = values[0], c.local(s.Values[0]), c.asGiven(s.Values[0])
		r.twice = len(s.Values) > 1 && r.value.sole().kind >= text && r.value.sole().kind == values[1].sole().kind
	}
	c.body.returns = append(c.body.returns, r)
}

func (c *checker) asGiven(e syntax.Expr) bool {
	switch e := e.(type) {
	case *syntax.Call:
		return (e.Method == "because" || e.Method == "delay") && c.asGiven(e.Callee)
	case *syntax.Binary:
		return e.Op == "and" && c.asGiven(e.Right) || e.Op == "or" && c.asGiven(e.Left)
	}
	v := c.local(e)
	return v != nil && v == c.body.first && v.setBy == nil
}
