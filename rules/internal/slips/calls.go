package slips

import (
	"regexp"
	"slices"

	"digid/rules/internal/luavm/syntax"
)

// textFunctions are those of the string library that do nothing but return something, which is of this kind if it is sure.
var textFunctions = map[string]kind{
	"upper": text, "lower": text, "sub": text, "format": text, "rep": text, "reverse": text, "gsub": text, "len": number,
	"match": unknown, "find": unknown, "byte": unknown,
}

// ssidInPattern finds a hyphen as WIDE1-1 has it. In a Lua pattern that repeats the character before it.
var ssidInPattern = regexp.MustCompile(`^([^%\[]|%.|\[[^\]]*\])*?[A-Z0-9](-)([0-9]|%d|\[[0-9])`)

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
	if route, _ := c.API.globals["digi"].sole().field("route"); f == route && len(e.Args) > 0 {
		c.noteRoute(e, args[len(args)-1])
	}
	return chosen.results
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

// overload returns the form of a function that these arguments call. If that is open, it says nothing.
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
		pattern, _ := nth(args, 1).text()
		if name == "match" || name == "gmatch" || name == "gsub" || name == "find" && len(args) < 4 {
			c.checkPattern(e, pattern, nth(args, 0))
		}
		if kind := textFunctions[name]; kind != unknown {
			return []*shape{plain[kind]}
		}
	}
	return nil
}

var starAtEnd = regexp.MustCompile(`^[A-Z0-9]+\*$`)

func (c *checker) checkPattern(e *syntax.Call, pattern string, subject *shape) {
	if !c.last {
		return
	}
	if m := ssidInPattern.FindStringSubmatchIndex(pattern); m != nil {
		c.warn(e.Line(), "in a Lua pattern - is no hyphen, but repeats what is before it; write %q", pattern[:m[4]]+"%"+pattern[m[4]:])
	} else if subject.is(addressType) && starAtEnd.MatchString(pattern) {
		c.warn(e.Line(), "in a Lua pattern * repeats only the character before it; write %q, or use digi.patterns", "^"+pattern[:len(pattern)-1])
	}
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
	case result.decides():
		c.warn(e.Line(), "%s makes a rule that is never used; write digi.route(%[1]s)", quote(e))
	case result.is("digi.Test"), result.is("digi.Patterns"):
		c.warn(e.Line(), "the result of %s is thrown away, and by itself it filters nothing; test packets with it in a rule", quote(e))
	case library == "string" && result.sole().kind == text && textFunctions[name] == text && (name != "gsub" || endsInText(e)):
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
