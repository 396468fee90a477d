package luavm

import (
	"errors"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// baseRequire runs a module once and keeps what it returns. One that failed is tried again the next time.
func baseRequire(vm *VM) int {
	name := vm.stringArg(1)
	if module, ok := vm.modules[name]; ok {
		return vm.give(module)
	}
	if start := slices.Index(vm.loading, name); start >= 0 {
		vm.raise("modules require each other in a circle: %s -> %s", strings.Join(vm.loading[start:], " -> "), name)
	}
	script := vm.Load(vm.findModule(name))
	vm.loading = append(vm.loading, name)
	defer func() { vm.loading = vm.loading[:len(vm.loading)-1] }()
	module := vm.apply(script, lua.LString(name))
	if module == lua.LNil {
		module = lua.LTrue
	}
	vm.modules[name] = module
	return vm.give(module)
}

func (vm *VM) findModule(name string) *Chunk {
	var chunk *Chunk
	var err error
	if vm.options.Require != nil {
		chunk, err = vm.options.Require(name)
	}
	var inModule *Error
	switch {
	case errors.As(err, &inModule):
		vm.files[inModule.File] = true
		throw(lua.LString(inModule.Error()))
	case err != nil:
		vm.raise("%v", err)
	case chunk == nil:
		vm.raise("module '%s' not found", name)
	}
	return chunk
}
