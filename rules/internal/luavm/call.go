package luavm

import (
	"fmt"
	"slices"
	"time"

	lua "github.com/yuin/gopher-lua"
)

// TimeLimit is how long a Call may run.
const TimeLimit = 250 * time.Millisecond

// maxNesting bounds the calls from Go to Lua that run within each other, and with them the Go stack.
const maxNesting = 200

// Call runs fn, protected and limited, and leaves the state usable whatever happens. The error is an *Error.
// A Go function that Lua called may use Call too: the inner call then shares the limits of the outer one,
// and reaching one ends both.
func (vm *VM) Call(fn lua.LValue, args ...lua.LValue) ([]lua.LValue, error) {
	return vm.CallWithin(TimeLimit, fn, args...)
}

// CallWithin is Call with another time limit, which only an outermost call can set.
func (vm *VM) CallWithin(limit time.Duration, fn lua.LValue, args ...lua.LValue) ([]lua.LValue, error) {
	if vm.calls == 0 {
		if err := vm.refusal(fn); err != nil {
			vm.meter = meter{}
			return nil, err
		}
		vm.printed = 0
		vm.startMeter(limit)
	}
	vm.calls++
	vm.Keep(fn)
	var stack []Place
	var err *Error
	base := vm.state.Reg.Top
	if thrown := vm.protect(fn, args, &stack); thrown != nil && vm.meter.stopped == nil {
		err = vm.failure(thrown, stack, fn)
	}
	if vm.meter.stopped != nil {
		err = vm.meter.stopped
	}
	results := vm.takeResults(base)
	if vm.calls--; vm.calls == 0 {
		vm.finishMeter()
		vm.tidyMemory(err, fn)
	}
	if err != nil {
		return nil, err
	}
	return results, nil
}

func (vm *VM) refusal(fn lua.LValue) *Error {
	if vm.L.IsClosed() {
		return newError("the Lua state is closed", nil, fn)
	}
	if vm.memory.held > hopelessMemory {
		err := newError(fmt.Sprintf("out of memory: the script holds %d MB and is halted",
			vm.memory.held>>20), nil, fn)
		err.Limit = true
		return err
	}
	return nil
}

// takeResults pops the values from base up. One allocation serves the results of many calls.
func (vm *VM) takeResults(base int) []lua.LValue {
	const batch = 32
	values := vm.state.Reg.Array[base:vm.state.Reg.Top]
	defer vm.truncate(base)
	switch n := len(values); {
	case n == 0:
		return nil
	case n > batch:
		return slices.Clone(values)
	case n > len(vm.results):
		vm.results = make([]lua.LValue, batch)
	}
	n := copy(vm.results, values)
	results := vm.results[:n:n]
	vm.results = vm.results[n:]
	return results
}

func (vm *VM) truncate(top int) {
	reg := vm.state.Reg
	clear(reg.Array[top:reg.Top])
	reg.Top = top
}

// protect calls fn and leaves its results on the stack. If it fails, protect returns what was thrown, notes in
// stack (if given) where that was, and puts everything back. It replaces L.PCall, which handles upvalues
// wrongly: it either closes those of functions that are still running, or leaves those of the failed functions
// open.
func (vm *VM) protect(fn lua.LValue, args []lua.LValue, stack *[]Place) (thrown lua.LValue) {
	state := vm.state
	base, frame, nesting := state.Reg.Top, state.CurrentFrame, vm.nesting
	state.HasErrorFunc = true
	defer func() {
		reason := recover()
		if reason == nil {
			return
		}
		thrown = vm.thrownBy(reason)
		if stack != nil {
			*stack = vm.Stack()
		}
		state.CloseUpvalues(base)
		depth := 0
		if frame != nil {
			depth = frame.Idx + 1
		}
		if vm.frames.Sp() > depth { // SetSp loses frames if it has none to remove
			vm.frames.SetSp(depth)
		}
		state.CurrentFrame, vm.nesting = frame, nesting
		vm.truncate(base)
	}()
	vm.invoke(lua.MultRet, fn, args...)
	return nil
}

// thrownBy turns the value of a panic into that of a Lua error.
func (vm *VM) thrownBy(reason any) lua.LValue {
	if err, ok := reason.(*lua.ApiError); ok {
		return orNil(err.Object)
	}
	message := fmt.Sprint("internal error: ", reason)
	// If the registers run out in a tail call, gopher-lua panics over the line of a function that has not begun.
	if f := vm.state.CurrentFrame; reason == "lua callstack overflow" || f != nil && !f.Fn.IsG && f.Pc == 0 {
		message = stackOverflow
	}
	if stack := vm.Stack(); len(stack) > 0 {
		message = stack[0].String() + ": " + message
	}
	return lua.LString(message)
}

// invoke calls fn without protection and leaves the wanted number of results on the stack.
func (vm *VM) invoke(wanted int, fn lua.LValue, args ...lua.LValue) {
	if vm.nesting++; vm.nesting > maxNesting {
		vm.raise(stackOverflow)
	}
	fn = orNil(fn)
	if _, ok := fn.(*lua.LFunction); !ok && vm.L.GetMetaField(fn, "__call").Type() != lua.LTFunction {
		throw(lua.LString("attempt to call a " + fn.Type().String() + " value"))
	}
	vm.L.Push(fn)
	for _, arg := range args {
		vm.L.Push(orNil(arg))
	}
	vm.L.Call(len(args), wanted)
	vm.nesting--
}

// apply calls fn without protection and returns its first result.
func (vm *VM) apply(fn lua.LValue, args ...lua.LValue) lua.LValue {
	vm.Spend(1) // a Go function runs no instruction
	vm.invoke(1, fn, args...)
	reg := vm.state.Reg
	result := reg.Array[reg.Top-1]
	vm.truncate(reg.Top - 1)
	return result
}

func orNil(v lua.LValue) lua.LValue {
	if v == nil {
		return lua.LNil
	}
	return v
}
