package luavm

import (
	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm/inner"
)

// Field is one entry of a table that Go makes for a script.
type Field struct {
	// Name is a lua.LString. As a constant, or made once, it costs no allocation.
	Name  lua.LValue
	Value lua.LValue
}

// Record returns a table with the fields that are not nil, in their order. The names must differ.
// It is several times quicker than setting one after the other, which grows two maps and a list step by step.
func Record(fields ...Field) *lua.LTable {
	table := &lua.LTable{Metatable: lua.LNil}
	t := inner.TableOf(table)
	t.StrDict, t.K2I = make(map[string]lua.LValue, len(fields)), make(map[lua.LValue]int, len(fields))
	t.Keys = make([]lua.LValue, 0, len(fields))
	for _, f := range fields {
		if f.Value != lua.LNil {
			t.StrDict[string(f.Name.(lua.LString))], t.K2I[f.Name] = f.Value, len(t.Keys)
			t.Keys = append(t.Keys, f.Name)
		}
	}
	return table
}
