package slips

import (
	"maps"
	"slices"

	"digid/rules/internal/luavm/syntax"
)

// kind is a type of Lua. Userdata counts as a table.
type kind int

const (
	unknown kind = iota
	nothing
	boolean
	number
	text
	table
	function
)

func (k kind) String() string {
	return [...]string{"a value", "nil", "true or false", "a number", "text", "a table", "a function"}[k]
}

// The types of the definitions that mean more to this package than their shape.
const (
	packetType  = "digi.Packet"
	dropType    = "digi.Drop"
	ruleType    = "digi.RouteFunction"
	addressType = "digi.Address"
	symbolType  = "digi.Symbol"
	portType    = "digi.PortName"
)

// maxChoices bounds the alternatives of a shape, also for aliases that name each other.
const maxChoices = 64

// shape is what is known of a value. Nil is a value of which nothing is known.
type shape struct {
	kind kind
	name string // of a class or an alias
	// either holds the alternatives of a union, or what an alias stands for.
	either []*shape

	// value is that of a constant. It is listed if the definitions name it as one of a few.
	value  any
	listed bool

	// A table that has fields has no others. One that has only an item is a list.
	fields map[string]*shape
	parent *shape
	item   *shape

	params    []param
	results   []*shape
	overloads []*shape
	node      *syntax.Function // if it is written in a script of the station
}

type param struct {
	name  string
	shape *shape
}

var anything = &shape{}

// plain has a shape for each kind, which says no more than that.
var plain = [...]*shape{anything, {kind: nothing}, {kind: boolean}, {kind: number}, {kind: text}, {kind: table}, {kind: function}}

func constant(value any) *shape {
	switch value.(type) {
	case bool:
		return &shape{kind: boolean, value: value}
	case float64:
		return &shape{kind: number, value: value}
	case string:
		return &shape{kind: text, value: value}
	}
	return plain[nothing]
}

func either(choices ...*shape) *shape { return &shape{either: choices} }

// choices lists what the value may be, with unions and aliases opened.
func (s *shape) choices() (list []*shape) {
	for queue, steps := []*shape{s}, 0; len(queue) > 0; queue, steps = queue[1:], steps+1 {
		switch next := queue[0]; {
		case steps == maxChoices:
			return append(list, anything)
		case next == nil:
			list = append(list, anything)
		case next.either == nil:
			list = append(list, next)
		default:
			queue = append(queue, next.either...)
		}
	}
	return list
}

// present is choices without nil.
func (s *shape) present() []*shape {
	return slices.DeleteFunc(s.choices(), func(c *shape) bool { return c.kind == nothing })
}

// sole returns what the value is, unless it is nil. It never returns a Go nil.
func (s *shape) sole() *shape {
	if s != nil && s.either == nil {
		return s
	}
	list := s.present()
	switch {
	case len(list) == 0:
		return plain[nothing]
	case !slices.ContainsFunc(list, func(c *shape) bool { return c != list[0] }):
		return list[0]
	case !slices.ContainsFunc(list, func(c *shape) bool { return c.kind != list[0].kind }):
		return plain[list[0].kind]
	}
	return anything
}

// is reports whether the value, unless it is nil, is of the class or alias of this name.
func (s *shape) is(name string) bool {
	for steps := 0; s != nil && steps < maxChoices; steps++ {
		if s.name == name {
			return true
		} else if len(s.either) != 1 && (len(s.either) != 2 || s.either[1] != plain[nothing]) {
			break
		}
		s = s.either[0]
	}
	return false
}

func (s *shape) mayBe(name string) bool {
	return slices.ContainsFunc(s.choices(), func(c *shape) bool { return c.name == name })
}

// mayHold reports whether the value may count as true in a condition, and mayFail whether as false.
func (s *shape) mayHold() bool {
	return slices.ContainsFunc(s.present(), func(c *shape) bool { return c.value != false })
}

func (s *shape) mayFail() bool {
	return slices.ContainsFunc(s.choices(), func(c *shape) bool { return c.kind <= boolean && c.value != true })
}

// text returns the value of a text constant.
func (s *shape) text() (value string, ok bool) {
	if s != nil {
		value, ok = s.value.(string)
	}
	return value, ok
}

// list returns the few texts that the definitions allow, or nil if they allow any.
func (s *shape) list() (values []string) {
	for _, choice := range s.present() {
		if !choice.listed {
			return nil
		}
		values = append(values, choice.value.(string))
	}
	return values
}

// family is a class and those that it extends.
func (s *shape) family() (list []*shape) {
	for ; s != nil && len(list) < maxChoices; s = s.parent {
		list = append(list, s)
	}
	return list
}

func (s *shape) field(name string) (*shape, bool) {
	for _, class := range s.family() {
		if found, ok := class.fields[name]; ok {
			return found, true
		}
	}
	return nil, false
}

func (s *shape) fieldNames() (names []string) {
	for _, class := range s.family() {
		names = slices.AppendSeq(names, maps.Keys(class.fields))
	}
	slices.Sort(names)
	return names
}

// result is the first result of a function.
func (s *shape) result() *shape { return nth(s.sole().results, 0) }

// decides reports whether the value is a function that may return a verdict.
func (s *shape) decides() bool { return s.result().mayBe(dropType) || s.result().mayBe(packetType) }

func (s *shape) isMethod() bool { return len(s.params) > 0 && s.params[0].name == "self" }

func nth(list []*shape, i int) *shape {
	if i < len(list) {
		return list[i]
	}
	return nil
}
