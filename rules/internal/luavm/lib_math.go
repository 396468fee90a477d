package luavm

import (
	"math"
	"math/bits"
)

func mathLibrary() library {
	const degree = math.Pi / 180
	functions := library{
		"frexp":      mathFrexp,
		"ldexp":      func(vm *VM) int { return vm.give(Number(math.Ldexp(vm.numberArg(1), vm.intArg(2)))) },
		"max":        func(vm *VM) int { return vm.extreme(1) },
		"min":        func(vm *VM) int { return vm.extreme(-1) },
		"modf":       mathModf,
		"random":     mathRandom,
		"randomseed": mathRandomSeed,
	}
	for name, fn := range map[string]func(float64) float64{
		"abs": math.Abs, "ceil": math.Ceil, "floor": math.Floor, "sqrt": math.Sqrt,
		"exp": math.Exp, "log": math.Log, "log10": log10,
		"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
		"sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh,
		"deg": func(x float64) float64 { return x / degree },
		"rad": func(x float64) float64 { return x * degree },
	} {
		functions[name] = func(vm *VM) int { return vm.give(Number(fn(vm.numberArg(1)))) }
	}
	for name, fn := range map[string]func(x, y float64) float64{
		"atan2": math.Atan2, "fmod": math.Mod, "mod": math.Mod, "pow": math.Pow,
	} {
		functions[name] = func(vm *VM) int { return vm.give(Number(fn(vm.numberArg(1), vm.numberArg(2)))) }
	}
	return functions
}

// log10 is exact for powers of ten. Go's gives 2.9999999999999996 for 1000, which math.floor makes 2.
func log10(x float64) float64 {
	log := math.Log10(x)
	if whole := math.Round(log); math.Abs(whole) < 400 && math.Pow10(int(whole)) == x {
		return whole
	}
	return log
}

func mathFrexp(vm *VM) int {
	fraction, exponent := math.Frexp(vm.numberArg(1))
	return vm.give(Number(fraction), integer(exponent))
}

func mathModf(vm *VM) int {
	x := vm.numberArg(1)
	whole, fraction := math.Modf(x)
	if math.IsInf(x, 0) {
		fraction = math.Copysign(0, x)
	}
	return vm.give(Number(whole), Number(fraction))
}

// extreme returns the largest or the smallest argument, as direction says.
func (vm *VM) extreme(direction float64) int {
	best := vm.numberArg(1)
	for n := 2; n <= vm.L.GetTop(); n++ {
		if x := vm.numberArg(n); x*direction > best*direction {
			best = x
		}
	}
	return vm.give(Number(best))
}

func mathRandom(vm *VM) int {
	count := vm.L.GetTop()
	if count > 2 {
		vm.raise("wrong number of arguments")
	}
	draw := vm.random.Uint64()
	if count == 0 {
		return vm.give(Number(float64(draw>>11) / (1 << 53)))
	}
	low := int64(1)
	if count == 2 {
		low = toInt64(vm.numberArg(1))
	}
	high := toInt64(vm.numberArg(count))
	if low > high {
		vm.badArgument(count, "interval is empty")
	}
	offset, _ := bits.Mul64(draw, uint64(high-low)+1)
	return vm.give(Number(float64(low + int64(offset))))
}

func mathRandomSeed(vm *VM) int {
	vm.random.Seed(uint64(toInt64(vm.numberArg(1))), 0)
	return 0
}
