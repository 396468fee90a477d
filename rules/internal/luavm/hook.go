package luavm

import (
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm/inner"
)

// realTailCalls is the depth from which a tail call replaces its caller. At a smaller depth the caller stays
// on the stack, so that an error in `return p:swap(call)` can name that line.
const realTailCalls = 100

// hook is the context of a state. The interpreter asks for Done before every instruction, which makes that method
// the place to count steps and to carry out the instructions that codegen has marked with a trap.
type hook VM

func (*hook) Deadline() (time.Time, bool) { return time.Time{}, false }
func (*hook) Err() error                  { return nil }
func (*hook) Value(any) any               { return nil }

func (h *hook) Done() <-chan struct{} {
	vm := (*VM)(h)
	vm.Spend(1)
	if f := vm.state.CurrentFrame; f.Running() == inner.Trap {
		vm.trap(f)
	}
	return nil
}

// trap carries out the instruction after a trap, or steps back to leave it to the interpreter after all.
func (vm *VM) trap(f *inner.Frame) {
	f.Pc++
	switch i := f.Running(); i.Op() {
	case lua.OP_GETTABLEKS, lua.OP_SELF:
		object := vm.operand(f, i.B())
		value := vm.member(object, string(vm.operand(f, i.C()).(lua.LString)))
		if value == nil {
			f.Pc--
			return
		}
		if vm.setRegister(f, i.A(), value); i.Op() == lua.OP_SELF {
			vm.setRegister(f, i.A()+1, object)
		}
	case lua.OP_SETTABLE:
		vm.setField(f, vm.operand(f, i.A()), vm.operand(f, i.B()), vm.operand(f, i.C()))
	case lua.OP_LEN:
		vm.setRegister(f, i.A(), vm.lengthOf(f, vm.operand(f, i.B())))
	case lua.OP_MOD:
		vm.setRegister(f, i.A(), vm.modulo(f, vm.operand(f, i.B()), vm.operand(f, i.C())))
	case lua.OP_CONCAT:
		vm.setRegister(f, i.A(), vm.concat(f, i.B(), i.C()))
	case lua.OP_FORPREP:
		vm.prepareFor(f, i.A())
		f.Pc--
	case lua.OP_TAILCALL:
		if f.Idx >= realTailCalls {
			f.Pc--
		}
	}
}

// member returns object[name], or a Go nil if that takes a metamethod or is an error.
func (vm *VM) member(object lua.LValue, name string) lua.LValue {
	switch object := object.(type) {
	case *lua.LTable:
		if value := object.RawGetString(name); value != lua.LNil || object.Metatable == lua.LNil {
			return value
		}
	case *lua.LUserData:
		if vm.options.Member != nil {
			return vm.options.Member(object, name)
		}
	}
	return nil
}

// operand returns the value of a register or a constant.
func (vm *VM) operand(f *inner.Frame, operand int) lua.LValue {
	if operand&inner.ConstantBit != 0 {
		return f.Fn.Proto.Constants[operand&^inner.ConstantBit]
	}
	return vm.state.Reg.Array[f.LocalBase+operand]
}

func (vm *VM) setRegister(f *inner.Frame, register int, value lua.LValue) {
	reg, at := vm.state.Reg, f.LocalBase+register
	for reg.Top <= at {
		vm.L.Push(lua.LNil)
	}
	reg.Array[at] = value
}

// prepareFor converts the three values of a numeric for, which may be given as strings.
func (vm *VM) prepareFor(f *inner.Frame, base int) {
	for i, what := range [...]string{"initial value", "limit", "step"} {
		value := vm.operand(f, base+i)
		if _, ok := value.(lua.LNumber); ok {
			continue
		}
		n, ok := asNumber(value)
		if !ok {
			vm.raise("'for' %s must be a number", what)
		}
		vm.setRegister(f, base+i, Number(n))
	}
}
