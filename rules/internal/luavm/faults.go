package luavm

import (
	"fmt"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm/inner"
)

const stackOverflow = "stack overflow"

// absent has advice for names that script authors expect, but that this Lua does not have.
var absent = map[string]string{
	"io": noOutside, "os.execute": noOutside, "os.exit": noOutside, "os.getenv": noOutside,
	"os.remove": noOutside, "os.rename": noOutside, "os.tmpname": noOutside,
	"load": noLoad, "loadstring": noLoad, "loadfile": noLoad, "dofile": noLoad, "package": noLoad, "module": noLoad,
	"debug": leftOut, "getfenv": leftOut, "setfenv": leftOut, "coroutine": leftOut,
	"bit32":        "the library is called bit",
	"table.unpack": "in Lua 5.1 it is just unpack",
	"table.pack":   "in Lua 5.1 write {n = select('#', ...), ...}",
}

const (
	noOutside = "scripts reach files and programs through digi only"
	noLoad    = "scripts load code with require only"
	leftOut   = "it is not offered to scripts"
)

// Absent gives advice on a name such as "os.execute" that other Luas have and this one lacks, or else "".
func Absent(name string) string { return absent[name] }

// interpreterError throws what gopher-lua has raised. An error of its interpreter is rewritten in the words that
// standard Lua uses.
func (vm *VM) interpreterError(L *lua.LState) {
	thrown := L.Get(-1)
	text, _ := thrown.(lua.LString)
	if strings.HasSuffix(string(text), " registry overflow") {
		vm.raise(stackOverflow)
	}
	if f := vm.state.CurrentFrame; f != nil && !f.Fn.IsG {
		if message := vm.fault(f, string(text)); message != "" {
			vm.raise("%s", message)
		}
	}
	throw(thrown)
}

// fault says why the instruction that f is at has failed, if it has a better message than the
// interpreter's.
func (vm *VM) fault(f *inner.Frame, complaint string) string {
	blame := func(action string, operand int) string {
		return vm.misuse(f, action, operand, vm.operand(f, operand))
	}
	i := f.Running()
	switch i.Op() {
	case lua.OP_GETTABLE, lua.OP_GETTABLEKS, lua.OP_SELF:
		if vm.lacks(vm.operand(f, i.B()), "__index") {
			return blame("index", i.B())
		}
	case lua.OP_SETTABLEKS:
		if vm.lacks(vm.operand(f, i.A()), "__newindex") {
			return blame("index", i.A())
		}
	case lua.OP_CALL, lua.OP_TAILCALL:
		return blame("call", i.A())
	case lua.OP_TFORLOOP:
		iterator := vm.operand(f, i.A())
		if iterator.Type() == lua.LTTable {
			return "attempt to call a table value; loop over pairs(t) or ipairs(t)"
		}
		return fmt.Sprintf("attempt to call a %s value", iterator.Type())
	case lua.OP_ADD, lua.OP_SUB, lua.OP_MUL, lua.OP_DIV, lua.OP_POW:
		return vm.arithmeticFault(f, vm.operand(f, i.B()), vm.operand(f, i.C()))
	case lua.OP_UNM:
		return blame("perform arithmetic on", i.B())
	case lua.OP_LT, lua.OP_LE:
		return vm.orderFault(f, i.B(), i.C())
	}
	if _, access, ok := strings.Cut(complaint, "too many recursions in "); ok {
		return "loop in " + access
	}
	return ""
}

func (vm *VM) lacks(v lua.LValue, event string) bool {
	return v.Type() != lua.LTTable && vm.L.GetMetaField(v, event) == lua.LNil
}

// misuse says that an action is impossible on the value of an operand.
func (vm *VM) misuse(f *inner.Frame, action string, operand int, value lua.LValue) string {
	v, named := variableIn(f, operand)
	if !named || vm.operand(f, operand) != value {
		return fmt.Sprintf("attempt to %s a %s value", action, value.Type())
	}
	message := fmt.Sprintf("attempt to %s %v (a %s value)", action, v, value.Type())
	if advice, ok := absent[v.global]; ok && value == lua.LNil {
		message += "; " + advice
	}
	return message
}

func (vm *VM) arithmeticFault(f *inner.Frame, a, b lua.LValue) string {
	const action = "perform arithmetic on"
	var i inner.Instruction
	if f != nil && !f.Fn.IsG {
		i = f.Running()
	}
	operand, value := i.B(), a
	if _, ok := asNumber(a); ok {
		operand, value = i.C(), b
	}
	if i.Op() < lua.OP_ADD || i.Op() > lua.OP_UNM { // a metamethod of strings was called as a function
		operand = inner.ConstantBit
	}
	return vm.misuse(f, action, operand, value)
}

func (vm *VM) orderFault(f *inner.Frame, left, right int) string {
	message := incomparable(vm.operand(f, left), vm.operand(f, right))
	for _, operand := range [...]int{left, right} {
		if v, ok := variableIn(f, operand); ok && vm.operand(f, operand) == lua.LNil {
			return fmt.Sprintf("%s; %v is nil", message, v)
		}
	}
	return message
}

func incomparable(a, b lua.LValue) string {
	if a.Type() == b.Type() {
		return fmt.Sprintf("attempt to compare two %s values", a.Type())
	}
	return fmt.Sprintf("attempt to compare %s with %s", a.Type(), b.Type())
}
