package luavm

import (
	"strings"

	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm/numeral"
)

const (
	maxPrinted = 1 << 20 // bytes in one call, so that a loop cannot flood the log
	lineCost   = 100     // the least that a line counts as
)

func baseLibrary(vm *VM) library {
	next, nextItem := vm.function(baseNext), vm.function(ipairsStep)
	return library{
		"assert":         baseAssert,
		"collectgarbage": baseCollectGarbage,
		"error":          baseError,
		"getmetatable":   func(vm *VM) int { return vm.give(vm.L.GetMetatable(vm.anyArg(1))) },
		"ipairs":         func(vm *VM) int { return vm.give(nextItem, vm.tableArg(1), integer(0)) },
		"next":           baseNext,
		"pairs":          func(vm *VM) int { return vm.give(next, vm.tableArg(1), lua.LNil) },
		"pcall":          basePCall,
		"print":          basePrint,
		"rawequal":       func(vm *VM) int { return vm.give(lua.LBool(vm.anyArg(1) == vm.anyArg(2))) },
		"rawget":         func(vm *VM) int { return vm.give(vm.tableArg(1).RawGet(vm.anyArg(2))) },
		"rawset":         baseRawSet,
		"require":        baseRequire,
		"select":         baseSelect,
		"setmetatable":   baseSetMetatable,
		"tonumber":       baseToNumber,
		"tostring":       func(vm *VM) int { return vm.give(vm.toString(vm.anyArg(1))) },
		"type":           func(vm *VM) int { return vm.give(typeNames[vm.anyArg(1).Type()]) },
		"unpack":         baseUnpack,
		"xpcall":         baseXPCall,
	}
}

var typeNames = func() (names [lua.LTChannel + 1]lua.LValue) {
	for i := range names {
		names[i] = lua.LString(lua.LValueType(i).String())
	}
	return names
}()

func baseAssert(vm *VM) int {
	if lua.LVIsFalse(vm.anyArg(1)) {
		vm.raise("%s", vm.stringArgOr(2, "assertion failed!"))
	}
	return vm.L.GetTop()
}

// baseCollectGarbage leaves collecting to Go, but can say what the state holds.
func baseCollectGarbage(vm *VM) int {
	switch option := vm.stringArgOr(1, "collect"); option {
	case "count":
		census := vm.takeCensus()
		vm.Spend(len(census.objects))
		return vm.give(Number(float64(census.total-census.slack) / 1024))
	case "step":
		return vm.give(lua.LTrue)
	case "collect", "stop", "restart", "setpause", "setstepmul":
	default:
		vm.badArgument(1, "invalid option '%s'", option)
	}
	return vm.give(integer(0))
}

func baseError(vm *VM) int {
	value, level := vm.L.Get(1), vm.intArgOr(2, 1)
	if text, ok := asText(value); ok && level > 0 {
		f := vm.state.CurrentFrame
		for ; level > 0 && f != nil; level-- {
			f = f.Parent
		}
		value = vm.join([]lua.LValue{lua.LString(prefix(f)), lua.LString(text)})
	}
	throw(value)
	return 0
}

func basePCall(vm *VM) int {
	fn, args := vm.anyArg(1), vm.argumentsFrom(2)
	before := vm.L.GetTop()
	vm.give(lua.LTrue)
	if thrown := vm.protect(fn, args, nil); thrown != nil {
		vm.passOnStop()
		return vm.give(lua.LFalse, thrown)
	}
	return vm.L.GetTop() - before
}

// baseXPCall runs the handler after the stack is unwound. No script can notice the difference,
// because there is no debug library.
func baseXPCall(vm *VM) int {
	handler := vm.anyArg(2)
	before := vm.L.GetTop()
	vm.give(lua.LTrue)
	thrown := vm.protect(vm.L.Get(1), nil, nil)
	if thrown == nil {
		return vm.L.GetTop() - before
	}
	vm.passOnStop()
	if vm.protect(handler, []lua.LValue{thrown}, nil) != nil {
		vm.passOnStop()
		return vm.give(lua.LFalse, lua.LString("error in error handling"))
	}
	return vm.give(lua.LFalse, vm.L.Get(before+2))
}

func baseNext(vm *VM) int {
	key, value := vm.next(vm.tableArg(1), vm.L.Get(2))
	if key == lua.LNil {
		return vm.give(key)
	}
	return vm.give(key, value)
}

func ipairsStep(vm *VM) int {
	i := vm.intArg(2) + 1
	value := item(vm.tableArg(1), i)
	if value == lua.LNil {
		return 0
	}
	return vm.give(integer(i), value)
}

func basePrint(vm *VM) int {
	parts := make([]string, vm.L.GetTop())
	size := 0
	for i := range parts {
		text, ok := asText(vm.toString(vm.L.Get(i + 1)))
		if !ok {
			vm.raise("'tostring' must return a string to 'print'")
		}
		parts[i], size = text, size+len(text)
		vm.checkString(size)
	}
	if vm.options.Print == nil || vm.printed > maxPrinted {
		return 0
	}
	vm.options.Print(strings.Join(parts, "\t"))
	if vm.printed += max(size, lineCost); vm.printed > maxPrinted {
		vm.options.Print("(too much output: the rest from this call is left out)")
	}
	return 0
}

func baseRawSet(vm *VM) int {
	t := vm.tableArg(1)
	vm.rawSet(t, vm.anyArg(2), vm.anyArg(3))
	return vm.give(t)
}

func baseSelect(vm *VM) int {
	count := vm.L.GetTop() - 1
	if text, ok := vm.L.Get(1).(lua.LString); ok && strings.HasPrefix(string(text), "#") {
		return vm.give(integer(count))
	}
	n := vm.intArg(1)
	if n == 0 || n < -count {
		vm.badArgument(1, "index out of range")
	}
	if n < 0 {
		return -n
	}
	return max(count-n+1, 0)
}

func baseSetMetatable(vm *VM) int {
	t, metatable := vm.tableArg(1), vm.L.Get(2)
	if vm.L.GetTop() < 2 || metatable != lua.LNil && metatable.Type() != lua.LTTable {
		vm.badArgument(2, "nil or table expected")
	}
	if vm.L.GetMetaField(t, "__metatable") != lua.LNil {
		vm.raise("cannot change a protected metatable")
	}
	t.Metatable = metatable
	return vm.give(t)
}

func baseToNumber(vm *VM) int {
	var n float64
	var ok bool
	if base := vm.intArgOr(2, 10); base == 10 {
		n, ok = asNumber(vm.anyArg(1))
	} else if text := vm.stringArg(1); 2 <= base && base <= 36 {
		n, ok = numeral.ParseBase(text, base)
	} else {
		vm.badArgument(2, "base out of range")
	}
	if !ok {
		return vm.give(lua.LNil)
	}
	return vm.give(Number(n))
}

func (vm *VM) toString(v lua.LValue) lua.LValue {
	if handler := vm.L.GetMetaField(v, "__tostring"); handler != lua.LNil {
		return vm.apply(handler, v)
	}
	if v.Type() == lua.LTString {
		return v
	}
	return lua.LString(Text(v))
}

func baseUnpack(vm *VM) int {
	t := vm.tableArg(1)
	first, last := vm.intArgOr(2, 1), vm.intArgOr(3, length(t))
	if first > last {
		return 0
	}
	vm.checkResults(first, last, "too many results to unpack")
	for i := first; i <= last; i++ {
		vm.L.Push(item(t, i))
	}
	return last - first + 1
}
