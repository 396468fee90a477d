package inner

import (
	"reflect"
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

func TestLayout(t *testing.T) {
	if err := Check(); err != nil {
		t.Fatal(err)
	}
}

func TestAnotherLayoutIsNamed(t *testing.T) {
	for want, theirs := range map[string]any{
		"ends before the field GrowBy": struct {
			Array []lua.LValue
			Top   int
		}{},
		"has GrowBy int where Top int is expected": struct {
			Array       []lua.LValue
			GrowBy, Top int
		}{},
		"has Top uint where Top int is expected": struct {
			Array       []lua.LValue
			Top, GrowBy uint
		}{},
		"no struct like inner.Registers": 0,
	} {
		if err := startsWith(reflect.TypeOf(theirs), reflect.TypeFor[Registers]()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if startsWith(reflect.TypeFor[struct{ Next uintptr }](), reflect.TypeFor[struct{ Next *Upvalue }]()) == nil {
		t.Error("a number passed for a pointer")
	}
	for _, name := range []string{"gone", "Top"} {
		if hasField(reflect.TypeFor[Registers](), name, reflect.TypeFor[[]string]()) == nil {
			t.Errorf("%s passed for a list of strings", name)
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
