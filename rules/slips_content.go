package rules

import (
	"fmt"
	"reflect"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"digid/internal/text/suggest"
)

// fieldWatch returns the metatable for a table that is made of a struct, such as p.aprs. Reading a name that the
// struct does not have gives nil and a warning. A script that uses only built-in files gets no metatable, which
// saves time.
func (sc *script) fieldWatch(t reflect.Type) lua.LValue {
	if sc.slips.Empty() {
		return lua.LNil
	}
	if meta, ok := sc.fieldWatches[t]; ok {
		return meta
	}
	var names []string
	for _, field := range fieldsOf(t) {
		names = append(names, field.name.String())
	}
	L := sc.vm.L
	meta := L.CreateTable(0, 1)
	meta.RawSetString("__index", L.NewFunction(func(L *lua.LState) int {
		if key, ok := L.Get(2).(lua.LString); ok && !slices.Contains(names, string(key)) {
			if at, name := sc.vm.FieldBeingRead(); name == string(key) && !sc.slips.Sets(name) {
				sc.slipped(at, func() string { return fmt.Sprintf("this table never has %q%s", name, suggest.Hint(name, names)) })
			}
		}
		return 0
	}))
	if sc.fieldWatches == nil {
		sc.fieldWatches = map[reflect.Type]*lua.LTable{}
	}
	sc.fieldWatches[t] = meta
	return meta
}
