package luavm

import (
	"sort"

	lua "github.com/yuin/gopher-lua"
)

func tableLibrary() library {
	return library{
		"concat":   tableConcat,
		"foreach":  tableForEach,
		"foreachi": tableForEachItem,
		"getn":     func(vm *VM) int { return vm.give(integer(length(vm.tableArg(1)))) },
		"insert":   tableInsert,
		"maxn":     tableMaxN,
		"remove":   tableRemove,
		"sort":     tableSort,
	}
}

func tableConcat(vm *VM) int {
	separator, t := vm.stringArgOr(2, ""), vm.tableArg(1)
	first, last := vm.intArgOr(3, 1), vm.intArgOr(4, length(t))
	joined := builder{vm: vm}
	for i := first; i <= last; i++ {
		text, ok := asText(item(t, i))
		if !ok {
			vm.raise("invalid value (%s) at index %d in table for 'concat'", item(t, i).Type(), i)
		}
		joined.add(text)
		if i < last {
			joined.add(separator)
		}
	}
	return vm.give(joined.value())
}

func tableForEach(vm *VM) int {
	t, fn := vm.tableArg(1), vm.functionArg(2)
	for key, value := vm.next(t, lua.LNil); key != lua.LNil; key, value = vm.next(t, key) {
		if result := vm.apply(fn, key, value); result != lua.LNil {
			return vm.give(result)
		}
	}
	return 0
}

func tableForEachItem(vm *VM) int {
	t, fn := vm.tableArg(1), vm.functionArg(2)
	for i := range length(t) {
		if result := vm.apply(fn, integer(i+1), item(t, i+1)); result != lua.LNil {
			return vm.give(result)
		}
	}
	return 0
}

func tableInsert(vm *VM) int {
	t, count := vm.tableArg(1), vm.L.GetTop()
	if count != 2 && count != 3 {
		vm.raise("wrong number of arguments to 'insert'")
	}
	place := length(t) + 1
	if count == 3 {
		wanted := vm.intArg(2)
		for ; place > wanted; place-- {
			vm.Spend(1)
			vm.setItem(t, place, item(t, place-1))
		}
		place = wanted
	}
	vm.rawSet(t, integer(place), vm.L.Get(count))
	return 0
}

func tableRemove(vm *VM) int {
	t := vm.tableArg(1)
	last := length(t)
	place := vm.intArgOr(2, last)
	if place < 1 || place > last {
		return 0
	}
	removed := item(t, place)
	for ; place < last; place++ {
		vm.Spend(1)
		vm.setItem(t, place, item(t, place+1))
	}
	vm.setItem(t, last, lua.LNil)
	return vm.give(removed)
}

func tableMaxN(vm *VM) int {
	t, highest := vm.tableArg(1), lua.LNumber(0)
	for key, _ := vm.next(t, lua.LNil); key != lua.LNil; key, _ = vm.next(t, key) {
		vm.Spend(1)
		if n, ok := key.(lua.LNumber); ok {
			highest = max(highest, n)
		}
	}
	return vm.give(highest)
}

// tableSort is stable, and leaves the table as it was if a comparison fails.
func tableSort(vm *VM) int {
	t, less := vm.tableArg(1), vm.lessThan
	if !vm.omitted(2) {
		fn := vm.functionArg(2)
		less = func(a, b lua.LValue) bool { return lua.LVAsBool(vm.apply(fn, a, b)) }
	}
	items := make([]lua.LValue, length(t))
	for i := range items {
		items[i] = item(t, i+1)
	}
	sort.Stable(byLess{items, less})
	for i, value := range items {
		vm.setItem(t, i+1, value)
	}
	return 0
}

// byLess sorts with package sort, which like Lua asks only whether one item is less than another.
type byLess struct {
	items []lua.LValue
	less  func(a, b lua.LValue) bool
}

func (s byLess) Len() int           { return len(s.items) }
func (s byLess) Less(i, j int) bool { return s.less(s.items[i], s.items[j]) }
func (s byLess) Swap(i, j int)      { s.items[i], s.items[j] = s.items[j], s.items[i] }

func (vm *VM) lessThan(a, b lua.LValue) bool {
	vm.Spend(1)
	switch x := a.(type) {
	case lua.LNumber:
		if y, ok := b.(lua.LNumber); ok {
			return x < y
		}
	case lua.LString:
		if y, ok := b.(lua.LString); ok {
			return x < y
		}
	}
	handler := vm.L.GetMetaField(a, "__lt")
	if a.Type() != b.Type() || handler == lua.LNil || handler != vm.L.GetMetaField(b, "__lt") {
		throw(lua.LString(incomparable(a, b)))
	}
	return lua.LVAsBool(vm.apply(handler, a, b))
}
