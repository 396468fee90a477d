package rules

import (
	"maps"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"digid/internal/text/suggest"
)

// callSteps is the cost in steps of a typical function of the API.
const callSteps = 10

// function is a Go function that scripts can call.
type function func(sc *script, L *lua.LState) int

// class is a kind of Go value that scripts can hold and not change.
type class struct {
	name    string
	methods map[string]function
	// fields are computed from the Go value on each access.
	fields map[string]func(sc *script, L *lua.LState, self any) lua.LValue
	// library names a Lua module whose functions are methods too.
	library string
	// text, which may be nil, implements tostring.
	text func(self any) string
}

// boundClass is a class in one Lua state. Its methods are made on first use, which keeps a state small.
type boundClass struct {
	class   *class
	meta    *lua.LTable
	methods map[string]lua.LValue
}

// wrap returns a Go value as a Lua value of a class.
func (sc *script) wrap(c *class, self any) *lua.LUserData {
	bound := sc.classes[c]
	if bound == nil {
		bound = sc.bind(c)
		sc.classes[c], sc.classByMeta[bound.meta] = bound, bound
	}
	return &lua.LUserData{Value: self, Metatable: bound.meta}
}

func unwrap[T any](value lua.LValue) (self T, ok bool) {
	if data, isData := value.(*lua.LUserData); isData {
		self, ok = data.Value.(T)
	}
	return self, ok
}

// receiver returns the value that a method was called on.
func receiver[T any](L *lua.LState) T {
	self, ok := unwrap[T](L.Get(1))
	if !ok {
		L.RaiseError("a method is called with a colon, as in p:due(), not with a dot")
	}
	return self
}

// getter adapts a typed function to a class's field.
func getter[T any](get func(sc *script, self T) any) func(*script, *lua.LState, any) lua.LValue {
	return func(sc *script, _ *lua.LState, self any) lua.LValue { return sc.value(get(sc, self.(T))) }
}

// textGetter is getter for text. It saves one allocation.
func textGetter[T any](get func(self T) string) func(*script, *lua.LState, any) lua.LValue {
	return func(_ *script, _ *lua.LState, self any) lua.LValue { return lua.LString(get(self.(T))) }
}

func (sc *script) function(f function) *lua.LFunction {
	return sc.vm.L.NewFunction(func(L *lua.LState) int {
		sc.vm.Spend(callSteps)
		return f(sc, L)
	})
}

func (sc *script) bind(c *class) *boundClass {
	L := sc.vm.L
	bound := &boundClass{class: c, meta: L.CreateTable(0, 4), methods: map[string]lua.LValue{}}
	bound.meta.RawSetString("__metatable", lua.LString(c.name))
	bound.meta.RawSetString("__index", L.NewFunction(func(L *lua.LState) int {
		key := L.ToString(2)
		member := sc.member(L.CheckUserData(1), key)
		if member == nil {
			member = sc.findMethod(L, c, key)
			bound.methods[key] = member
		}
		L.Push(member)
		return 1
	}))
	bound.meta.RawSetString("__newindex", L.NewFunction(func(L *lua.LState) int {
		L.RaiseError("%s cannot be changed, so %q cannot be set", c.name, L.ToString(2))
		return 0
	}))
	bound.meta.RawSetString("__tostring", L.NewFunction(func(L *lua.LState) int {
		if c.text == nil {
			return sc.results(L, c.name)
		}
		return sc.results(L, c.text(L.CheckUserData(1).Value))
	}))
	return bound
}

// member returns a field, or a method that has been made. For any other name it returns a Go nil.
func (sc *script) member(data *lua.LUserData, name string) lua.LValue {
	meta, _ := data.Metatable.(*lua.LTable)
	bound := sc.classByMeta[meta]
	if bound == nil {
		return nil
	}
	if get := bound.class.fields[name]; get != nil {
		return get(sc, sc.vm.L, data.Value)
	}
	return bound.methods[name]
}

// findMethod raises an error for an unknown name: if it returned nil, a misspelt field would make a rule silently
// never match.
func (sc *script) findMethod(L *lua.LState, c *class, key string) lua.LValue {
	if f := c.methods[key]; f != nil {
		return sc.function(f)
	}
	names := slices.AppendSeq(slices.Collect(maps.Keys(c.fields)), maps.Keys(c.methods))
	if c.library != "" {
		library := sc.require(L, c.library).(*lua.LTable)
		if method := library.RawGetString(key); method != lua.LNil {
			return method
		}
		library.ForEach(func(name, _ lua.LValue) { names = append(names, name.String()) })
	}
	slices.Sort(names)
	L.RaiseError("%s has no %q%s", c.name, key, suggest.Hint(key, names))
	return nil
}
