package rules

import (
	"reflect"
	"strings"
	"sync"

	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm"
)

// taggedField is a field of a struct that scripts see.
type taggedField struct {
	index    []int // through the structs in which it is embedded
	name     lua.LValue
	omitZero bool
}

// taggedFields holds a []taggedField for each type, since reading the tags takes longer than all the rest.
var taggedFields sync.Map

// fieldsOf follows encoding/json: tags name the fields, and embedded structs are flattened.
func fieldsOf(t reflect.Type) []taggedField {
	if known, ok := taggedFields.Load(t); ok {
		return known.([]taggedField)
	}
	var list []taggedField
	for _, field := range reflect.VisibleFields(t) {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if field.IsExported() && name != "" && name != "-" {
			list = append(list, taggedField{field.Index, lua.LString(name), options != ""})
		}
	}
	taggedFields.Store(t, list)
	return list
}

// in returns the field of a struct, unless it is left out or lies behind a nil pointer.
func (f taggedField) in(v reflect.Value) (_ reflect.Value, ok bool) {
	for _, i := range f.index {
		if v = reflect.Indirect(v); !v.IsValid() {
			return v, false
		}
		v = v.Field(i)
	}
	return v, !f.omitZero || !v.IsZero()
}

func (sc *script) structTable(v reflect.Value) *lua.LTable {
	list := make([]luavm.Field, 0, 16)
	for _, field := range fieldsOf(v.Type()) {
		if value, ok := field.in(v); ok {
			list = append(list, luavm.Field{Name: field.name, Value: sc.element(value)})
		}
	}
	table := luavm.Record(list...)
	table.Metatable = sc.fieldWatch(v.Type())
	return table
}
