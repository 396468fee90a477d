package luavm

import (
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

func stringLibrary() library {
	return library{
		"byte":    stringByte,
		"char":    stringChar,
		"find":    stringFind,
		"format":  stringFormat,
		"gfind":   stringGMatch,
		"gmatch":  stringGMatch,
		"gsub":    stringGSub,
		"len":     func(vm *VM) int { return vm.give(integer(len(vm.stringArg(1)))) },
		"lower":   func(vm *VM) int { return vm.flipCase('A', 'Z') },
		"match":   stringMatch,
		"rep":     stringRep,
		"reverse": stringReverse,
		"sub":     stringSub,
		"upper":   func(vm *VM) int { return vm.flipCase('a', 'z') },
	}
}

// position counts a negative index from the end of s.
func position(s string, index int) int {
	if index < 0 {
		return max(len(s)+index+1, 0)
	}
	return index
}

// bounds turns the indexes of a part of s into those of a Go slice.
func bounds(s string, first, last int) (start, end int) {
	end = min(position(s, last), len(s))
	return min(max(position(s, first), 1)-1, end), end
}

func stringByte(vm *VM) int {
	s := vm.stringArg(1)
	first := position(s, vm.intArgOr(2, 1))
	start, end := bounds(s, first, vm.intArgOr(3, first))
	vm.checkResults(start+1, end, "stack overflow (string slice too long)")
	for i := start; i < end; i++ {
		vm.L.Push(integer(int(s[i])))
	}
	return end - start
}

func stringChar(vm *VM) int {
	text := make([]byte, vm.L.GetTop())
	for i := range text {
		code := vm.intArg(i + 1)
		if code < 0 || code > 255 {
			vm.badArgument(i+1, "invalid value")
		}
		text[i] = byte(code)
	}
	return vm.give(lua.LString(text))
}

// flipCase changes the case of the letters from first to last, and of no other byte.
func (vm *VM) flipCase(first, last byte) int {
	s := vm.stringArg(1)
	vm.SpendOnBytes(len(s))
	var flipped []byte
	for i := range len(s) {
		if first <= s[i] && s[i] <= last {
			if flipped == nil {
				flipped = []byte(s)
			}
			flipped[i] ^= 'a' - 'A'
		}
	}
	if flipped == nil {
		return vm.give(vm.unchanged(s))
	}
	return vm.give(lua.LString(flipped))
}

// unchanged returns s, the text of the first argument, without allocating if it can.
func (vm *VM) unchanged(s string) lua.LValue {
	if arg := vm.L.Get(1); arg.Type() == lua.LTString {
		return arg
	}
	return lua.LString(s)
}

func stringRep(vm *VM) int {
	s, count := vm.stringArg(1), max(vm.intArg(2), 0)
	size := int(min(int64(len(s))*int64(count), MaxString+1))
	vm.checkString(size)
	vm.SpendOnBytes(size)
	return vm.give(lua.LString(strings.Repeat(s, count)))
}

func stringReverse(vm *VM) int {
	text := []byte(vm.stringArg(1))
	vm.SpendOnBytes(len(text))
	slices.Reverse(text)
	return vm.give(lua.LString(text))
}

func stringSub(vm *VM) int {
	s := vm.stringArg(1)
	start, end := bounds(s, vm.intArg(2), vm.intArgOr(3, -1))
	vm.SpendOnBytes(end - start)
	return vm.give(substring(s, start, end))
}
