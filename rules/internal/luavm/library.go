package luavm

import (
	"maps"
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"
)

// library holds functions that take their arguments from the stack and return how many results they pushed.
type library map[string]func(*VM) int

func (vm *VM) openLibraries() {
	globals := vm.L.G.Global
	vm.install(globals, baseLibrary(vm))
	globals.RawSetString("_G", globals)
	globals.RawSetString("_VERSION", lua.LString(lua.LuaVersion))
	vm.modules["_G"] = globals
	open := func(name string, functions library) *lua.LTable {
		t := vm.install(vm.L.CreateTable(0, len(functions)), functions)
		globals.RawSetString(name, t)
		vm.modules[name] = t
		return t
	}
	open("table", tableLibrary())
	open("os", osLibrary())
	open("bit", bitLibrary())
	numbers := open("math", mathLibrary())
	numbers.RawSetString("pi", lua.LNumber(math.Pi))
	numbers.RawSetString("huge", lua.LNumber(math.Inf(1)))
	ofStrings := vm.install(vm.L.CreateTable(0, 1), stringArithmetic())
	ofStrings.RawSetString("__index", open("string", stringLibrary()))
	vm.L.SetMetatable(lua.LString(""), ofStrings)
}

// install adds functions in the order of their names, so that pairs finds them in the same order in
// every run.
func (vm *VM) install(t *lua.LTable, functions library) *lua.LTable {
	for _, name := range slices.Sorted(maps.Keys(functions)) {
		t.RawSetString(name, vm.function(functions[name]))
	}
	return t
}

func (vm *VM) function(fn func(*VM) int) *lua.LFunction {
	return vm.L.NewFunction(func(*lua.LState) int { return fn(vm) })
}

// give pushes the results of a library function and returns their number.
func (vm *VM) give(results ...lua.LValue) int {
	for _, result := range results {
		vm.L.Push(result)
	}
	return len(results)
}

// checkResults is called before a library function returns a number of values that the script has
// chosen.
func (vm *VM) checkResults(first, last int, complaint string) {
	const most = 8000 // as in Lua 5.1
	if int64(last)-int64(first) >= most {
		vm.raise("%s", complaint)
	}
	vm.Spend((last - first) / 4)
}
