package luavm

import (
	"math"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm/inner"
	"digid/rules/internal/luavm/numeral"
)

// setField does object[key] = value.
func (vm *VM) setField(f *inner.Frame, object, key, value lua.LValue) {
	for range lua.MaxTableGetLoop {
		t, isTable := object.(*lua.LTable)
		handler := lua.LNil
		if !isTable || t.Metatable != lua.LNil && t.RawGet(key) == lua.LNil {
			handler = vm.L.GetMetaField(object, "__newindex")
		}
		switch {
		case handler.Type() == lua.LTFunction:
			vm.invoke(0, handler, object, key, value)
			return
		case handler != lua.LNil:
			object = handler
		case isTable:
			vm.rawSet(t, key, value)
			return
		default:
			vm.raise("%s", vm.misuse(f, "index", f.Running().A(), object))
		}
	}
	vm.raise("loop in settable")
}

// lengthOf does #v. In Lua 5.1 a table has no __len.
func (vm *VM) lengthOf(f *inner.Frame, v lua.LValue) lua.LValue {
	switch v := v.(type) {
	case lua.LString:
		return integer(len(v))
	case *lua.LTable:
		return integer(length(v))
	}
	handler := vm.L.GetMetaField(v, "__len")
	if handler == lua.LNil {
		vm.raise("%s", vm.misuse(f, "get length of", f.Running().B(), v))
	}
	return vm.apply(handler, v, lua.LNil)
}

// floorMod is the % of the manual. The conversion keeps the product from being fused with the subtraction.
func floorMod(a, b float64) float64 { return a - float64(math.Floor(a/b)*b) }

func (vm *VM) modulo(f *inner.Frame, a, b lua.LValue) lua.LValue {
	return vm.arithmetic(f, "__mod", floorMod, a, b)
}

// arithmetic applies an operator to operands of any type, for the instruction that f is at.
func (vm *VM) arithmetic(f *inner.Frame, event string, op func(x, y float64) float64, a, b lua.LValue) lua.LValue {
	x, xOK := asNumber(a)
	y, yOK := asNumber(b)
	if xOK && yOK {
		return Number(op(x, y))
	}
	for _, operand := range [...]lua.LValue{a, b} {
		if handler := vm.L.GetMetaField(operand, event); handler != lua.LNil && operand.Type() != lua.LTString {
			return vm.apply(handler, a, b)
		}
	}
	vm.raise("%s", vm.arithmeticFault(f, a, b))
	return nil
}

// stringArithmetic returns metamethods for strings. The interpreter asks them before it tries its own
// conversion, which reads "010" as 8.
func stringArithmetic() library {
	metamethods := library{}
	for event, op := range map[string]func(x, y float64) float64{
		"__add": func(x, y float64) float64 { return x + y },
		"__sub": func(x, y float64) float64 { return x - y },
		"__mul": func(x, y float64) float64 { return x * y },
		"__div": func(x, y float64) float64 { return x / y },
		"__unm": func(x, _ float64) float64 { return -x },
		"__pow": math.Pow,
	} {
		metamethods[event] = func(vm *VM) int {
			return vm.give(vm.arithmetic(vm.state.CurrentFrame.Parent, event, op, vm.L.Get(1), vm.L.Get(-1)))
		}
	}
	return metamethods
}

// concat joins the registers from first to last, from the right as Lua does.
func (vm *VM) concat(f *inner.Frame, first, last int) lua.LValue {
	for last > first {
		start := last + 1
		for start > first && lua.LVCanConvToString(vm.operand(f, start-1)) {
			start--
		}
		if start < last {
			vm.setRegister(f, start, vm.join(vm.state.Reg.Array[f.LocalBase+start:f.LocalBase+last+1]))
			last = start
		} else {
			last--
			vm.setRegister(f, last, vm.concatObjects(f, last))
		}
	}
	return vm.operand(f, first)
}

// join concatenates strings and numbers.
func (vm *VM) join(parts []lua.LValue) lua.LValue {
	size := 0
	for _, part := range parts {
		if text, ok := part.(lua.LString); ok {
			size += len(text)
		} else {
			size += 4 // a guess will do
		}
		vm.checkString(size)
	}
	var joined strings.Builder
	joined.Grow(size)
	for _, part := range parts {
		if text, ok := part.(lua.LString); ok {
			joined.WriteString(string(text))
		} else {
			var room [24]byte
			joined.Write(numeral.Append(room[:0], float64(part.(lua.LNumber))))
		}
	}
	vm.Spend(len(parts) + size/bytesPerStep)
	return lua.LString(joined.String())
}

// concatObjects joins a register and the next, of which one is neither string nor number.
func (vm *VM) concatObjects(f *inner.Frame, left int) lua.LValue {
	a, b := vm.operand(f, left), vm.operand(f, left+1)
	for _, operand := range [...]lua.LValue{a, b} {
		if handler := vm.L.GetMetaField(operand, "__concat"); handler != lua.LNil {
			return vm.apply(handler, a, b)
		}
	}
	if lua.LVCanConvToString(a) {
		left, a = left+1, b
	}
	vm.raise("%s", vm.misuse(f, "concatenate", left, a))
	return nil
}
