package luavm

import (
	"fmt"

	lua "github.com/yuin/gopher-lua"
)

// maxInt is the limit to which integer arguments are clamped. It is larger than any string or list, and sums
// with it still fit in 32 bits.
const maxInt = 1<<31 - 1<<26

// badArgument raises an error about argument n of the running library function.
func (vm *VM) badArgument(n int, format string, args ...any) {
	callee := variable{name: "?"}
	if f := vm.state.CurrentFrame.Parent; f != nil && !f.Fn.IsG {
		if i := f.Running(); i.Op() == lua.OP_CALL || i.Op() == lua.OP_TAILCALL {
			if v, ok := variableIn(f, i.A()); ok {
				callee = v
			}
		}
	}
	if callee.kind == "method" {
		n--
	}
	if n == 0 {
		vm.raise("calling '%s' on bad self (%s)", callee.name, fmt.Sprintf(format, args...))
	}
	vm.raise("bad argument #%d to '%s' (%s)", n, callee.name, fmt.Sprintf(format, args...))
}

func (vm *VM) wrongType(n int, expected string) {
	got := "no value"
	if n <= vm.L.GetTop() {
		got = vm.L.Get(n).Type().String()
	}
	vm.badArgument(n, "%s expected, got %s", expected, got)
}

// omitted tells whether argument n is nil or missing.
func (vm *VM) omitted(n int) bool { return vm.L.Get(n) == lua.LNil }

// argumentsFrom returns the arguments from n on. The slice is valid until something is pushed.
func (vm *VM) argumentsFrom(n int) []lua.LValue {
	reg := vm.state.Reg
	return reg.Array[min(vm.state.CurrentFrame.LocalBase+n-1, reg.Top):reg.Top]
}

func (vm *VM) anyArg(n int) lua.LValue {
	if n > vm.L.GetTop() {
		vm.badArgument(n, "value expected")
	}
	return vm.L.Get(n)
}

func (vm *VM) tableArg(n int) *lua.LTable {
	t, ok := vm.L.Get(n).(*lua.LTable)
	if !ok {
		vm.wrongType(n, "table")
	}
	return t
}

func (vm *VM) functionArg(n int) *lua.LFunction {
	fn, ok := vm.L.Get(n).(*lua.LFunction)
	if !ok {
		vm.wrongType(n, "function")
	}
	return fn
}

func (vm *VM) stringArg(n int) string {
	text, ok := asText(vm.L.Get(n))
	if !ok {
		vm.wrongType(n, "string")
	}
	return text
}

func (vm *VM) stringArgOr(n int, fallback string) string {
	if vm.omitted(n) {
		return fallback
	}
	return vm.stringArg(n)
}

func (vm *VM) numberArg(n int) float64 {
	value, ok := asNumber(vm.L.Get(n))
	if !ok {
		vm.wrongType(n, "number")
	}
	return value
}

func (vm *VM) intArg(n int) int { return clampInt(vm.numberArg(n)) }

func clampInt(n float64) int { return int(min(max(toInt64(n), -maxInt), maxInt)) }

func (vm *VM) intArgOr(n, fallback int) int {
	if vm.omitted(n) {
		return fallback
	}
	return vm.intArg(n)
}
