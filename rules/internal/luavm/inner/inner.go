// Package inner opens the private parts of gopher-lua that must be reached to correct its faults: its stacks,
// for unwinding after an error, and its tables, for freeing deleted keys. No other package depends on their
// layout.
//
// Each struct here repeats one of gopher-lua v1.1.2 field by field. [Check] fails if an upgrade changes one.
package inner

import (
	"reflect"
	"unsafe"

	lua "github.com/yuin/gopher-lua"
)

// State is the start of a lua.LState.
type State struct {
	G       *lua.Global
	Parent  *lua.LState
	Env     *lua.LTable
	Panic   func(*lua.LState)
	Dead    bool
	Options lua.Options

	Stop         int32
	Reg          *Registers
	Stack        [2]unsafe.Pointer // see CallStackOf
	Alloc        unsafe.Pointer
	CurrentFrame *Frame
	Wrapped      bool
	UVCache      *Upvalue // the open upvalues, by rising Index
	HasErrorFunc bool     // while false, raising an error closes every upvalue, also those of functions that go on
}

// Registers is the stack of values. Slots that no function uses may hold a Go nil.
type Registers struct {
	Array  []lua.LValue
	Top    int
	GrowBy int
}

// Frame is a running function.
type Frame struct {
	Idx       int // the number of frames below
	Fn        *lua.LFunction
	Parent    *Frame
	Pc        int // the instruction after the one that runs
	Base      int
	LocalBase int // where register 0 is in Registers.Array
}

// Upvalue is a lua.Upvalue.
type Upvalue struct {
	Next  *Upvalue
	Reg   *Registers
	Index int
}

// Table is a lua.LTable.
type Table struct {
	Metatable lua.LValue
	Array     []lua.LValue // the keys from 1 to lua.MaxArrayIndex-1; gaps hold lua.LNil
	Dict      map[lua.LValue]lua.LValue
	StrDict   map[string]lua.LValue
	Keys      []lua.LValue       // of Dict and StrDict in order of arrival, deleted ones included
	K2I       map[lua.LValue]int // the place of each of Keys
}

// CallStack is the stack of frames.
type CallStack interface {
	Sp() int
	SetSp(int)
}

// StateOf returns the inside of L.
func StateOf(L *lua.LState) *State { return (*State)(unsafe.Pointer(L)) }

// TableOf returns the inside of t.
func TableOf(t *lua.LTable) *Table { return (*Table)(unsafe.Pointer(t)) }

// CallStackOf returns the frames of L.
func CallStackOf(L *lua.LState) CallStack { return private(L, "stack").Interface().(CallStack) }

// SetConstants gives a function its constants, and the copy of the strings among them that the interpreter reads.
func SetConstants(proto *lua.FunctionProto, constants []lua.LValue) {
	texts := make([]string, len(constants))
	for i, constant := range constants {
		text, _ := constant.(lua.LString)
		texts[i] = string(text)
	}
	proto.Constants = constants
	private(proto, "stringConstants").Set(reflect.ValueOf(texts))
}

func private(object any, name string) reflect.Value {
	field := reflect.ValueOf(object).Elem().FieldByName(name)
	return reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem()
}

// CloseUpvalues gives closures their own copy of the variables that live in slots from base up.
func (s *State) CloseUpvalues(base int) {
	link := &s.UVCache
	for *link != nil && (*link).Index < base {
		link = &(*link).Next
	}
	for open := *link; open != nil; open = open.Next {
		(*lua.Upvalue)(unsafe.Pointer(open)).Close()
	}
	*link = nil
}

// StringAddress identifies the bytes of s, which several values may share.
func StringAddress(s lua.LString) *byte { return unsafe.StringData(string(s)) }

// NumberAddress returns where a value that is a number keeps it.
func NumberAddress(number lua.LValue) uintptr { return (*[2]uintptr)(unsafe.Pointer(&number))[1] }
