package slips

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"digid/internal/text/suggest"
	"digid/rules/internal/luavm/syntax"
)

// declaration is the n-th name that a node declares.
type declaration struct {
	node any
	n    int
}

type variable struct {
	name    string
	line    int
	global  bool
	param   bool
	initial *shape
	// setBy is the first assignment to it. It is mixed if it does not always hold the same sort of value.
	setBy syntax.Expr
	mixed bool
	// packet is set for a parameter that is used as only a packet is.
	packet bool
	// derived is set for a local that starts as the result of a path operation.
	derived bool

	// handedOn is how many reads in the last pass used the value itself, and not only a member of it.
	reads, memberReads, handedOn int
	// For one that starts as a table: its constructor, the fields that it gets by name, and whether it gets others.
	constructor *syntax.Table
	members     map[string]*shape
	open        bool
}

type binding struct {
	name     string
	variable *variable
}

// stray is the use of a global, with the locals that were in scope.
type stray struct {
	*syntax.Name
	set    bool
	locals []string
}

// The uses of globals that are kept for checkGlobals, and the locals that a suggestion chooses from.
const maxStrays, maxLocals = 1000, 200

func (v *variable) shape() *shape {
	if v == nil || v.mixed {
		return nil
	}
	return v.initial
}

// sealed reports whether the variable holds a table that nothing outside this file has a way to change.
func (v *variable) sealed(otherReads int) bool {
	return v.constructor != nil && v.setBy == nil && !v.open && v.handedOn <= otherReads
}

func (c *checker) declare(at declaration, name string, line int, value *shape) *variable {
	v := c.variables[at]
	if v == nil {
		v = &variable{name: name, line: line}
		c.variables[at], c.inOrder = v, append(c.inOrder, v)
	}
	v.initial = value
	c.hidden, c.scope[name] = append(c.hidden, binding{name, c.scope[name]}), v
	return v
}

// enter opens a scope, and returns what closes it.
func (c *checker) enter() (leave func()) {
	outer := len(c.hidden)
	c.depth++
	return func() {
		for _, b := range slices.Backward(c.hidden[outer:]) {
			c.scope[b.name] = b.variable
		}
		c.hidden = c.hidden[:outer]
		c.depth--
	}
}

// local returns the local variable that an expression names, or nil.
func (c *checker) local(e syntax.Expr) *variable {
	if name, ok := e.(*syntax.Name); ok {
		return c.scope[name.Name]
	}
	return nil
}

// builtin returns the name of the global that an expression names, unless the file has its own, or else "".
func (c *checker) builtin(e syntax.Expr) string {
	if name, ok := e.(*syntax.Name); ok && c.scope[name.Name] == nil && !c.file.sets[name.Name] {
		return name.Name
	}
	return ""
}

func (c *checker) readName(e *syntax.Name, tested bool) *shape {
	v := c.scope[e.Name]
	if v == nil {
		v, c.file.reads[e.Name] = c.globals[e.Name], true
	}
	if v != nil {
		if v.reads++; v.global && tested {
			return nil // it may not be set yet
		}
		return v.shape()
	}
	c.file.anyGlobal = c.file.anyGlobal || e.Name == "_G"
	// A script for several versions of Lua asks what there is, as in `bit32 or bit`.
	if _, set := c.Globals[e.Name]; !set && (!tested || c.Absent(e.Name) == "") {
		c.noteStray(e, false)
	}
	return c.API.globals[e.Name]
}

func (c *checker) setName(e *syntax.Name, value *shape) {
	v := c.scope[e.Name]
	if v == nil {
		if c.file.sets[e.Name] = true; c.globals[e.Name] == nil {
			c.globals[e.Name] = &variable{name: e.Name, line: e.Line(), global: true, setBy: e}
			c.inOrder = append(c.inOrder, c.globals[e.Name])
		}
		if v = c.globals[e.Name]; v.setBy == e {
			// Another file may set it too, but hardly in place of a function or a library.
			if value.sole().kind >= table {
				v.initial = value
			}
			c.noteStray(e, true)
			return
		}
	}
	if v.setBy == nil {
		v.setBy = e
	}
	v.mixed = v.mixed || value.sole() != v.initial.sole() || value.sole().kind < table && v.initial.sole() != anything
}

func (c *checker) noteStray(e *syntax.Name, set bool) {
	if !c.last || len(c.strays) == maxStrays {
		return
	}
	s := stray{Name: e, set: set}
	for _, b := range c.hidden[max(0, len(c.hidden)-maxLocals):] {
		s.locals = append(s.locals, b.name)
	}
	c.strays = append(c.strays, s)
}

// checkGlobals runs when all files have been read, since they share their globals.
func (c *checker) checkGlobals() {
	set, read := map[string]bool{}, map[string]bool{}
	for _, f := range c.script.files {
		if f.anyGlobal {
			return
		}
		maps.Copy(set, f.sets)
		maps.Copy(read, f.reads)
	}
	for _, s := range c.strays {
		switch name := s.Name.Name; {
		case !s.set && !set[name]:
			c.warn(s.Line(), "%s is never set, so it is nil%s", name, words(func() string { return c.adviseOn(s, set) }))
		case !s.set || read[name]:
		case c.globals[name].shape().decides():
			c.warnUnusedRule(c.globals[name])
		default:
			if meant, ok := suggest.Closest(name, s.locals); ok {
				c.warn(s.Line(), "%s is set and never read; did you mean %q?", name, meant)
			}
		}
	}
}

func (c *checker) adviseOn(s stray, set map[string]bool) string {
	name := s.Name.Name
	if advice := c.Absent(name); advice != "" {
		return "; " + advice
	}
	if i := slices.IndexFunc(c.inOrder, func(v *variable) bool { return v.name == name }); i >= 0 {
		return "; the local of that name at line " + strconv.Itoa(c.inOrder[i].line) + " exists only below that line and inside its block"
	}
	if c.API.modules["digi/"+name+".lua"] != nil {
		return `; write local ` + name + ` = require "digi.` + name + `" above`
	}
	if c.API.function(name) != nil {
		return "; did you mean digi." + name + "?"
	}
	known := slices.Concat(s.locals, slices.Sorted(maps.Keys(set)), slices.Sorted(maps.Keys(c.Globals)))
	if meant, ok := suggest.Closest(name, append(known, "true", "false", "nil")); ok {
		return `; did you mean ` + meant + `?`
	}
	if name == strings.ToUpper(name) {
		return `; if it is text, write "` + name + `"`
	}
	return "; make it a local or a parameter, or put it in quotes if it is text"
}

func (c *checker) checkUnused() {
	for _, v := range c.inOrder {
		if !v.global && !v.param && v.reads == 0 && v.name[0] != '_' {
			if v.shape().decides() {
				c.warnUnusedRule(v)
			} else if v.shape().is(dropType) || v.derived {
				c.warn(v.line, "the result in %s is never used; a rule must return it", v.name)
			}
		}
	}
}

func (c *checker) warnUnusedRule(v *variable) {
	c.warn(v.line, "the rule %s is never used; write digi.route(%[1]s)", v.name)
}

// exports returns what a module gives, if that is a table whose fields are all known.
func (c *checker) exports() *shape {
	if returns := c.top.returns; len(returns) == 1 && returns[0].variable != nil && returns[0].variable.sealed(1) {
		return &shape{kind: table, fields: returns[0].variable.members}
	}
	return nil
}
