package inner

import (
	"fmt"
	"reflect"
	"strings"
	"sync"

	lua "github.com/yuin/gopher-lua"
)

// Check returns an error if this program was built with a gopher-lua whose private parts are not what this
// package expects. Nothing else in the package may be used then: it would write to the wrong memory.
func Check() error { return checkOnce() }

var checkOnce = sync.OnceValue(func() error {
	if err := checkLayout(); err != nil {
		return fmt.Errorf("no script can run: this digid was built with a gopher-lua that it does not fit (%w); "+
			"build it with the version in digid's go.mod", err)
	}
	return nil
})

func checkLayout() error {
	state := reflect.TypeFor[lua.LState]()
	// State is checked first, because the private types are found through its fields.
	if err := startsWith(state, reflect.TypeFor[State]()); err != nil {
		return err
	}
	for _, pair := range []struct{ theirs, ours reflect.Type }{
		{reflect.TypeFor[lua.LTable](), reflect.TypeFor[Table]()},
		{reflect.TypeFor[lua.Upvalue](), reflect.TypeFor[Upvalue]()},
		{pointee(state, "reg"), reflect.TypeFor[Registers]()},
		{pointee(state, "currentFrame"), reflect.TypeFor[Frame]()},
	} {
		if err := startsWith(pair.theirs, pair.ours); err != nil {
			return err
		}
	}
	if err := hasField(state, "stack", reflect.TypeFor[CallStack]()); err != nil {
		return err
	}
	return hasField(reflect.TypeFor[lua.FunctionProto](), "stringConstants", reflect.TypeFor[[]string]())
}

// pointee returns the type to which a field of a struct points, or nil.
func pointee(owner reflect.Type, name string) reflect.Type {
	if field, ok := owner.FieldByName(name); ok && field.Type.Kind() == reflect.Pointer {
		return field.Type.Elem()
	}
	return nil
}

// startsWith compares our copy of a struct with the first fields of the original.
func startsWith(theirs, ours reflect.Type) error {
	if theirs == nil || theirs.Kind() != reflect.Struct {
		return fmt.Errorf("it has no struct like %v", ours)
	}
	for i := range ours.NumField() {
		want := ours.Field(i)
		if i == theirs.NumField() {
			return fmt.Errorf("%v ends before the field %s", theirs, want.Name)
		}
		got := theirs.Field(i)
		if !strings.EqualFold(got.Name, want.Name) || got.Offset != want.Offset || !standsFor(want.Type, got.Type) {
			return fmt.Errorf("%v has %s %v where %s %v is expected", theirs, got.Name, got.Type, want.Name, want.Type)
		}
	}
	return nil
}

// standsFor allows for the types that cannot be named here: pointers to private structs, and private interfaces.
func standsFor(ours, theirs reflect.Type) bool {
	switch {
	case ours.Kind() == reflect.UnsafePointer, ours.Kind() == reflect.Pointer && ours.Elem().PkgPath() == reflect.TypeFor[State]().PkgPath():
		return theirs.Kind() == reflect.Pointer
	case ours.Kind() == reflect.Array:
		return theirs.Kind() == reflect.Interface && ours.Size() == theirs.Size()
	}
	return ours == theirs
}

// hasField checks a field that is reached by its name.
func hasField(owner reflect.Type, name string, want reflect.Type) error {
	if field, ok := owner.FieldByName(name); !ok || !field.Type.AssignableTo(want) {
		return fmt.Errorf("%v has no field %s that is a %v", owner, name, want)
	}
	return nil
}
