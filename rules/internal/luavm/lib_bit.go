package luavm

import (
	"fmt"
	"math"
	"math/bits"

	lua "github.com/yuin/gopher-lua"
)

// bitLibrary has the names and meanings of LuaJIT's: arguments wrap to 32 bits, and results are signed.
func bitLibrary() library {
	functions := library{
		"tobit": func(vm *VM) int { return vm.giveBits(vm.bitsArg(1)) },
		"bnot":  func(vm *VM) int { return vm.giveBits(^vm.bitsArg(1)) },
		"bswap": func(vm *VM) int { return vm.giveBits(bits.ReverseBytes32(vm.bitsArg(1))) },
		"tohex": bitToHex,
	}
	for name, combine := range map[string]func(a, b uint32) uint32{
		"band": func(a, b uint32) uint32 { return a & b },
		"bor":  func(a, b uint32) uint32 { return a | b },
		"bxor": func(a, b uint32) uint32 { return a ^ b },
	} {
		functions[name] = func(vm *VM) int {
			result := vm.bitsArg(1)
			for n := 2; n <= vm.L.GetTop(); n++ {
				result = combine(result, vm.bitsArg(n))
			}
			return vm.giveBits(result)
		}
	}
	for name, shift := range map[string]func(x uint32, n int) uint32{
		"lshift":  func(x uint32, n int) uint32 { return x << n },
		"rshift":  func(x uint32, n int) uint32 { return x >> n },
		"arshift": func(x uint32, n int) uint32 { return uint32(int32(x) >> n) },
		"rol":     bits.RotateLeft32,
		"ror":     func(x uint32, n int) uint32 { return bits.RotateLeft32(x, -n) },
	} {
		functions[name] = func(vm *VM) int { return vm.giveBits(shift(vm.bitsArg(1), int(vm.bitsArg(2)&31))) }
	}
	return functions
}

func (vm *VM) bitsArg(n int) uint32 { return uint32(toInt64(math.RoundToEven(vm.numberArg(n)))) }

func (vm *VM) giveBits(x uint32) int { return vm.give(integer(int(int32(x)))) }

func bitToHex(vm *VM) int {
	x, digits, format := vm.bitsArg(1), vm.intArgOr(2, 8), "%08x"
	if digits < 0 {
		digits, format = -digits, "%08X"
	}
	return vm.give(lua.LString(fmt.Sprintf(format, x)[8-min(digits, 8):]))
}
