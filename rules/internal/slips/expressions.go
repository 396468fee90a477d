package slips

import (
	"maps"
	"slices"

	"digid/internal/text/suggest"
	"digid/rules/internal/luavm/syntax"
)

// values reads a list of expressions, of which the last may give several.
func (c *checker) values(list []syntax.Expr) (shapes []*shape) {
	for i, e := range list {
		if call, ok := e.(*syntax.Call); ok && i == len(list)-1 {
			if results := c.call(call); len(results) > 0 {
				return append(shapes, results...)
			}
			return append(shapes, nil)
		}
		shapes = append(shapes, c.value(e))
	}
	return shapes
}

func (c *checker) value(e syntax.Expr) *shape { return c.evaluate(e, false) }

// evaluate reads an expression. tested says that the script checks the value, so nil is no mistake
// here.
func (c *checker) evaluate(e syntax.Expr, tested bool) *shape {
	switch e := e.(type) {
	case *syntax.Constant:
		return constant(e.Value)
	case *syntax.Name:
		return c.readName(e, tested)
	case *syntax.Index:
		return c.index(e, tested)
	case *syntax.Call:
		return nth(c.call(e), 0)
	case *syntax.First:
		return c.value(e.Of)
	case *syntax.Function:
		return c.function(e)
	case *syntax.Binary:
		return c.binary(e, tested)
	case *syntax.Unary:
		if e.Op == "not" {
			c.condition(e.Operand)
			return plain[boolean]
		} else if operand := c.owner(e.Operand); e.Op == "#" || operand.sole().kind == number {
			return plain[number]
		}
	case *syntax.Table:
		for _, field := range e.Fields {
			if key, ok := c.value(field.Key).text(); ok {
				c.keys[key] = true
			}
			c.value(field.Value)
		}
		return plain[table]
	}
	return nil
}

// owner reads an expression whose members are used, but which is not itself passed on.
func (c *checker) owner(e syntax.Expr) *shape {
	if v := c.local(e); v != nil {
		v.memberReads++
	}
	return c.value(e)
}

func (c *checker) index(e *syntax.Index, tested bool) *shape {
	object, key := c.owner(e.Object), c.value(e.Key)
	if name, ok := keyOf(e); ok {
		if name == "aprs" {
			c.takeForPacket(e.Object, name)
		}
		return c.member(e.Object, object, name, e.Line(), tested)
	}
	switch list, v := object.sole(), c.local(e.Object); {
	case list.item != nil && key.sole().value == 0.0:
		c.warn(e.Line(), "%s is nil: a list starts at 1", quote(e))
	case list.item != nil:
		return either(list.item, plain[nothing])
	case list.kind == text && key.sole().kind == number:
		c.warn(e.Line(), "%s is nil: text has no items; write %s:sub(n, n)", quote(e), quote(e.Object))
	case v != nil && key.sole().kind == text && v.sealed(0) && len(v.members) == 0 && len(v.constructor.Fields) > 0:
		c.warn(e.Line(), `%s is nil: %s is a list, which has its items under 1, 2, 3; write it like { ["N0BAD"] = true }, `+
			`or use digi.patterns`, quote(e), v.name)
	}
	return nil
}

// member looks up a field or a method by its name.
func (c *checker) member(of syntax.Expr, object *shape, name string, line int, tested bool) *shape {
	class, library := object.sole(), c.builtin(of)
	if class.kind == text {
		library = "string"
	}
	if found, ok := class.field(name); ok {
		return found
	}
	switch members, v := c.Globals[library], c.local(of); {
	case c.script.Sets(name) && !class.is(packetType):
	case len(members) > 0:
		if slices.Contains(members, name) || tested && class.kind != text {
			break
		} else if advice := c.Absent(library + "." + name); advice != "" {
			c.warn(line, "there is no %s.%s; %s", library, name, advice)
		} else {
			c.warn(line, "%s has no %q%s", quote(of), name, hint(name, func() []string { return members }))
		}
	case class.fields != nil:
		c.warn(line, "%s has no %q%s", quote(of), name, words(func() string { return fieldHint(of, class, name) }))
	case v != nil && v.sealed(0):
		if _, has := v.members[name]; !has && c.last && c.guesses < maxGuesses {
			c.guesses += len(v.members)
			if meant, ok := suggest.Closest(name, slices.Sorted(maps.Keys(v.members))); ok {
				c.warn(line, "%s has no %q; did you mean %q?", v.name, name, meant)
			}
		}
	case class.item != nil:
		c.warn(line, "%s is a list, and has no %q; loop over it with ipairs, or take its length with #", quote(of), name)
	}
	return nil
}

// takeForPacket notes a parameter that is used with a name that only packets have, as far as the script shows.
func (c *checker) takeForPacket(e syntax.Expr, name string) {
	if v := c.local(e); v != nil && v.param && !c.keys[name] && !c.script.Sets(name) {
		v.packet = true
	}
}

// otherWords are what other programs call a field.
var otherWords = map[string]string{"type": "kind", "lng": "longitude", "call": "source", "callsign": "source", "from": "source", "src": "source"}

// fieldHint also finds a name that is one step deeper, as latitude is in p.aprs.
func fieldHint(of syntax.Expr, class *shape, name string) string {
	if _, ok := class.field(otherWords[name]); ok {
		name = otherWords[name]
		return suggest.Hint(name, []string{name})
	}
	for _, outer := range class.fieldNames() {
		inner, _ := class.field(outer)
		if _, ok := inner.sole().field(name); ok && outer != "inner" {
			return "; did you mean " + quote(of)() + "." + outer + "." + name + "?"
		}
	}
	return hint(name, class.fieldNames)()
}

// partOfPacket reports whether an expression is like p.path or p.aprs.message.
func (c *checker) partOfPacket(e syntax.Expr) bool {
	index, ok := e.(*syntax.Index)
	if !ok {
		return false
	}
	v := c.local(index.Object)
	return v != nil && v.shape().is(packetType) || c.partOfPacket(index.Object)
}

func (c *checker) warnUnchangeable(e syntax.Expr) {
	c.warn(e.Line(), "a packet never changes, and so neither does %s; return a new one, as from p:swap(...) or p:with { ... }", quote(e))
}

func (c *checker) binary(e *syntax.Binary, tested bool) *shape {
	switch e.Op {
	case "and", "or":
		left, right := c.evaluate(e.Left, true), c.evaluate(e.Right, tested || e.Op == "or")
		return c.logical(e, left, right)
	case "==", "~=", "<", "<=", ">", ">=":
		c.compare(e)
		return plain[boolean]
	}
	left, right := c.value(e.Left).sole(), c.value(e.Right).sole()
	if e.Op == ".." && left.kind != table && right.kind != table {
		return plain[text]
	}
	if e.Op == "+" && (isWords(left) || isWords(right)) {
		c.warn(e.Line(), "+ adds numbers; join texts with ..")
	} else if e.Op != ".." && left.kind == number && right.kind == number {
		return plain[number]
	}
	return nil
}
