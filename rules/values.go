package rules

import (
	"cmp"
	"reflect"
	"slices"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/core/ax25"
	"digid/rules/internal/luavm"
)

// record is a Go map that will become a Lua table. Its nil values are left out.
type record = map[string]any

// value converts plain Go data. Times become seconds, and structs become tables whose keys are the json
// tags.
func (sc *script) value(v any) lua.LValue {
	switch v := v.(type) {
	case nil:
		return lua.LNil
	case lua.LValue:
		return v
	case string:
		return lua.LString(v)
	case bool:
		return lua.LBool(v)
	case int:
		return luavm.Number(float64(v))
	case float64:
		return luavm.Number(v)
	case error:
		return lua.LString(v.Error())
	case ax25.Address:
		return lua.LString(v.String())
	case ax25.Frame:
		return lua.LString(v.String())
	case time.Duration:
		return lua.LNumber(v.Seconds())
	case time.Time:
		return timeValue(v)
	}
	return sc.reflected(reflect.ValueOf(v))
}

func timeValue(t time.Time) lua.LValue {
	if t.IsZero() {
		return lua.LNil
	}
	return lua.LNumber(float64(t.UnixMilli()) / 1000)
}

// named is a field of a table that is made for many packets, for which a record would be too slow.
func named(name lua.LString, value lua.LValue) luavm.Field {
	return luavm.Field{Name: name, Value: value}
}

func (sc *script) values(list []any) []lua.LValue {
	converted := make([]lua.LValue, len(list))
	for i, v := range list {
		converted[i] = sc.value(v)
	}
	return converted
}

// results returns values from a Go function to its caller in Lua.
func (sc *script) results(L *lua.LState, list ...any) int {
	for _, v := range list {
		L.Push(sc.value(v))
	}
	return len(list)
}

// element converts a part of a larger value. Calling v.Interface copies the value to the heap. So it is
// only done for types that [script.value] may treat specially: those with methods and no tagged fields.
func (sc *script) element(v reflect.Value) lua.LValue {
	switch kind := v.Kind(); {
	case kind == reflect.Struct && len(fieldsOf(v.Type())) > 0:
		return sc.structTable(v)
	case kind != reflect.Interface && v.Type().NumMethod() == 0:
		return sc.reflected(v)
	}
	return sc.value(v.Interface())
}

func (sc *script) reflected(v reflect.Value) lua.LValue {
	switch kind := v.Kind(); {
	case kind == reflect.Pointer && !v.IsNil():
		return sc.element(v.Elem())
	case kind == reflect.String:
		return lua.LString(v.String())
	case kind == reflect.Bool:
		return lua.LBool(v.Bool())
	case v.CanFloat():
		return luavm.Number(v.Float())
	case v.CanInt():
		return luavm.Number(float64(v.Int()))
	case v.CanUint():
		return luavm.Number(float64(v.Uint()))
	case kind == reflect.Slice, kind == reflect.Array:
		list := sc.vm.L.CreateTable(v.Len(), 0)
		for i := range v.Len() {
			list.RawSetInt(i+1, sc.element(v.Index(i)))
		}
		return list
	case kind == reflect.Map:
		// Sorted, because pairs follows the order of insertion and a replay must give the same result
		// each time.
		keys := v.MapKeys()
		slices.SortFunc(keys, func(a, b reflect.Value) int { return cmp.Compare(a.String(), b.String()) })
		table := sc.vm.L.CreateTable(0, len(keys))
		for _, key := range keys {
			table.RawSetString(key.String(), sc.element(v.MapIndex(key)))
		}
		return table
	case kind == reflect.Struct:
		return sc.structTable(v)
	}
	return lua.LNil
}
