package slips

import (
	"slices"

	"digid/rules/internal/luavm/syntax"
)

// call reads a call, and returns its results.
func (c *checker) call(e *syntax.Call) []*shape {
	var callee, object *shape
	if e.Method == "" {
		callee = c.value(e.Callee)
	} else {
		if object = c.owner(e.Callee); e.Method == "due" || e.Method == "swap" {
			c.takeForPacket(e.Callee, e.Method)
		}
		callee = c.member(e.Callee, object, e.Method, e.Line(), false)
	}
	args := c.values(e.Args)
	f := callee.sole()
	if f.kind > nothing && f.kind < table || f.item != nil {
		c.warn(e.Line(), "%s calls what is %s, and no function; leave the brackets out", quote(e), f.kind)
	}
	if !c.checkColon(e, f, args) {
		return nil
	}
	if e.Method != "" {
		args = append([]*shape{object}, args...)
	}
	if f.kind != function {
		return c.callLua(e, args)
	}
	if b := c.bodies[f.node]; b != nil {
		b.give(args)
		return f.results
	}
	chosen := overload(f, args)
	for i, p := range chosen.params {
		if i < len(args) {
			c.handOver(e, p.shape, args, i)
		}
	}
	switch count := len(chosen.params); {
	case len(e.Args) == 0 || chosen == plain[function]:
	case f == c.API.function("route"):
		c.noteRoute(e, args[len(args)-1])
	case f == c.API.function("query"):
		c.checkQueryPattern(e, args[0])
	case f == c.API.function("options"):
		return []*shape{optionsOf(e.Args)}
	case count > 0 && chosen.params[count-1].name != "..." && len(args) > count && args[count].sole().value != nil:
		c.warn(e.Line(), "%s has more arguments than it takes, and ignores them; a list is one text with commas, or a table", quote(e))
	}
	return chosen.results
}

// optionsOf returns what digi.options gives, if the names of all options are written out in its call.
func optionsOf(args []syntax.Expr) *shape {
	lists := []syntax.Expr{args[0]}
	for _, arg := range args[1:] {
		more, ok := arg.(*syntax.Table)
		if !ok {
			return nil
		}
		for _, field := range more.Fields {
			lists = append(lists, field.Value)
		}
	}
	options := &shape{kind: table, fields: map[string]*shape{}}
	for _, list := range lists {
		constructor, ok := list.(*syntax.Table)
		if !ok {
			return nil
		}
		for _, field := range constructor.Fields {
			name, named := textOf(field.Key)
			if options.fields[name] = nil; !named {
				return nil
			}
		}
	}
	return options
}

// checkColon reports whether a function is called with a dot or a colon, as it wants.
func (c *checker) checkColon(e *syntax.Call, f *shape, args []*shape) bool {
	index, dotted := e.Callee.(*syntax.Index)
	switch {
	case f.kind != function || f == plain[function]:
	case e.Method != "" && !f.isMethod() && (f.node == nil || !f.node.Variadic && len(f.params) > 0 && len(args) >= len(f.params)):
		c.warn(e.Line(), "%s takes a dot, not a colon; write %s.%[1]s(...)", e.Method, quote(e.Callee))
		return false
	case e.Method == "" && dotted && f.isMethod() && (len(args) == 0 || args[0].sole().kind != table && args[0].sole().kind != unknown):
		key, _ := keyOf(index)
		c.warn(e.Line(), "%s takes a colon, not a dot; write %s:%[1]s(...)", key, quote(index.Object))
		return false
	}
	return true
}

// overload returns the form of a function that these arguments call. If that cannot be decided, the
// result is a function of which nothing is known.
func overload(f *shape, args []*shape) *shape {
	for _, form := range f.overloads {
		if len(form.params) == 0 {
			continue
		}
		names := form.params[0].shape.list()
		switch name, known := nth(args, 0).text(); {
		case names == nil && len(args) == len(form.params), known && slices.Contains(names, name):
			return form
		case names != nil && !known:
			return plain[function]
		}
	}
	return f
}

// libraryFunction returns the names in a call such as string.upper(s). Any method may be one of the string library.
func (c *checker) libraryFunction(e *syntax.Call) (library, name string) {
	if e.Method != "" {
		return "string", e.Method
	} else if index, ok := e.Callee.(*syntax.Index); ok {
		name, _ = keyOf(index)
		return c.builtin(index.Object), name
	}
	return "", c.builtin(e.Callee)
}

// callLua knows some of Lua's own functions. The arguments include the object of a method.
func (c *checker) callLua(e *syntax.Call, args []*shape) []*shape {
	library, name := c.libraryFunction(e)
	switch {
	case library == "" && name == "require":
		if module, ok := nth(args, 0).text(); ok {
			return []*shape{c.module(module)}
		}
	case library == "" && name == "tostring":
		return []*shape{plain[text]}
	case library == "table" && (name == "insert" || name == "remove") && len(e.Args) > 0 && c.partOfPacket(e.Args[0]):
		c.warnUnchangeable(e.Args[0])
	case library == "string" && (e.Method == "" || args[0].sole().kind == text):
		return []*shape{c.callString(e, name, args)}
	}
	return nil
}

// checkDiscarded looks at a call that stands alone.
func (c *checker) checkDiscarded(e *syntax.Call, result *shape) {
	library, name := c.libraryFunction(e)
	own := c.bodies[c.local(e.Callee).shape().sole().node]
	switch {
	case own != nil && own.acts && !result.mayBe(dropType):
	case c.isTrial(e):
	case result.mayBe(dropType):
		c.warn(e.Line(), "the result of %s is thrown away, so nothing is dropped; write return %[1]s", quote(e))
	case result.mayBe(packetType):
		c.warn(e.Line(), "the result of %s is thrown away, and a packet never changes; write return %[1]s", quote(e))
	case result.is("digi.Note"):
		c.warn(e.Line(), "the result of %s is thrown away; write return %[1]s", quote(e))
	case result.decides():
		c.warn(e.Line(), "%s makes a rule that is never used; write digi.route(%[1]s)", quote(e))
	case result.is("digi.Test"), result.is("digi.Patterns"):
		c.warn(e.Line(), "the result of %s is thrown away, and by itself it filters nothing; test packets with it in a rule", quote(e))
	case library == "string" && result.sole().kind == text && textFunctions[name] && (name != "gsub" || endsInText(e)):
		c.warn(e.Line(), "the result of %s is thrown away, and text never changes; assign it to a variable", quote(e))
	}
}

// isTrial reports whether a chain of calls starts at digi.packet. Such a packet cannot be sent, but shows whether a path is valid.
func (c *checker) isTrial(e *syntax.Call) bool {
	if inner, ok := e.Callee.(*syntax.Call); ok {
		return c.isTrial(inner)
	}
	library, name := c.libraryFunction(e)
	return library == "digi" && name == "packet"
}

func endsInText(e *syntax.Call) (ok bool) {
	if len(e.Args) > 0 {
		_, ok = textOf(e.Args[len(e.Args)-1])
	}
	return ok
}
