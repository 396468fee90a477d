package inner

import (
	"reflect"
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

func TestLayout(t *testing.T) {
	pointee := func(name string) reflect.Type {
		field, _ := reflect.TypeFor[lua.LState]().FieldByName(name)
		return field.Type.Elem()
	}
	for ours, theirs := range map[reflect.Type]reflect.Type{
		reflect.TypeFor[State]():     reflect.TypeFor[lua.LState](),
		reflect.TypeFor[Table]():     reflect.TypeFor[lua.LTable](),
		reflect.TypeFor[Upvalue]():   reflect.TypeFor[lua.Upvalue](),
		reflect.TypeFor[Registers](): pointee("reg"),
		reflect.TypeFor[Frame]():     pointee("currentFrame"),
	} {
		for i := range ours.NumField() {
			a, b := ours.Field(i), theirs.Field(i)
			opaque := b.Type.Kind() == reflect.Pointer || b.Name == "stack"
			if !strings.EqualFold(a.Name, b.Name) || a.Offset != b.Offset || a.Type.Size() != b.Type.Size() || !opaque && a.Type != b.Type {
				t.Errorf("%v has %s %v where %v has %s %v", ours, a.Name, a.Type, theirs, b.Name, b.Type)
			}
		}
	}
}

func TestInstructionsAreThoseOfTheInterpreter(t *testing.T) {
	L := lua.NewState(lua.Options{SkipOpenLibs: true})
	defer L.Close()
	fn, err := L.LoadString("local a, b, c = ...; a = c - 7")
	if err != nil {
		t.Fatal(err)
	}
	got := Instruction(fn.Proto.Code[1])
	if got != ABC(lua.OP_SUB, 0, 2, ConstantBit) || got.Op() != lua.OP_SUB || got.B() != 2 || got.C() != ConstantBit {
		t.Errorf("gopher-lua compiled\n%v", fn.Proto)
	}
}
