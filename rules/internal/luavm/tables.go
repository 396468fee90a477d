package luavm

import (
	"maps"
	"math"

	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm/inner"
)

// gopher-lua fills a table's array up to any index below MaxArrayIndex, which is one setting for the whole
// process. With its default, t[14439000] = 1 would take 800 MB. Larger indexes go to the hash part, where
// LTable.Len and LTable.RawGetInt do not look.
func init() { lua.MaxArrayIndex = 1 << 16 }

// arrayIndex tells whether a key belongs to the array part.
func arrayIndex(key lua.LValue) (int, bool) {
	n, ok := key.(lua.LNumber)
	if !ok || !(n >= 1 && n < lua.LNumber(lua.MaxArrayIndex)) {
		return 0, false
	}
	return int(n), lua.LNumber(int(n)) == n
}

// item returns t[i] without metamethods.
func item(t *lua.LTable, i int) lua.LValue {
	if 1 <= i && i < lua.MaxArrayIndex {
		return t.RawGetInt(i)
	}
	return t.RawGetH(lua.LNumber(i))
}

// setItem does t[i] = value without metamethods.
func (vm *VM) setItem(t *lua.LTable, i int, value lua.LValue) {
	switch in := inner.TableOf(t); {
	case i < 1 || i >= lua.MaxArrayIndex:
		vm.setKey(t, lua.LNumber(i), value)
	case i <= len(in.Array):
		in.Array[i-1] = value
	case value != lua.LNil:
		vm.admit(t)
		vm.Spend((i - len(in.Array)) / 2)
		if in.Array == nil {
			in.Array = make([]lua.LValue, 0, max(i, 4))
		}
		t.RawSetInt(i, value)
	}
}

// rawSet does t[key] = value without metamethods.
func (vm *VM) rawSet(t *lua.LTable, key, value lua.LValue) {
	if text, ok := value.(lua.LString); ok {
		vm.SpendOnBytes(len(text)) // it may come from a Go function, which counts no steps
	}
	if i, ok := arrayIndex(key); ok {
		vm.setItem(t, i, value)
		return
	}
	if key == lua.LNil {
		vm.raise("table index is nil")
	}
	if n, ok := key.(lua.LNumber); ok && math.IsNaN(float64(n)) {
		vm.raise("table index is NaN")
	}
	vm.setKey(t, key, value)
}

func (vm *VM) setKey(t *lua.LTable, key, value lua.LValue) {
	if t.RawGetH(key) == lua.LNil {
		if value == lua.LNil {
			return
		}
		vm.admit(t)
		in := inner.TableOf(t)
		sweep(in)
		if in.StrDict == nil && key.Type() == lua.LTString {
			in.StrDict = map[string]lua.LValue{} // or it would get room for 32
		}
	}
	t.RawSetH(key, value)
}

// sweep forgets deleted keys once they are the majority. gopher-lua keeps them for ever, so a table of recently
// heard stations would leak. It runs only when a key is added, which Lua forbids during a traversal.
func sweep(t *inner.Table) {
	live := len(t.Dict) + len(t.StrDict)
	if len(t.Keys) < 2*live+16 {
		return
	}
	keys, places := make([]lua.LValue, 0, live+1), make(map[lua.LValue]int, live+1)
	for _, key := range t.Keys {
		if text, ok := key.(lua.LString); ok && t.StrDict[string(text)] != nil || t.Dict[key] != nil {
			places[key] = len(keys)
			keys = append(keys, key)
		}
	}
	t.Keys, t.K2I = keys, places
	t.Dict, t.StrDict = maps.Collect(maps.All(t.Dict)), maps.Collect(maps.All(t.StrDict)) // a map never shrinks
}

// trim drops the nils at the end of the array part.
func trim(t *inner.Table) {
	for n := len(t.Array); n > 0 && t.Array[n-1] == lua.LNil; n-- {
		t.Array = t.Array[:n-1]
	}
}

// length returns a border of t: an index that holds a value while the next holds none, or 0.
func length(t *lua.LTable) int {
	in := inner.TableOf(t)
	trim(in)
	present := len(in.Array)
	if present < lua.MaxArrayIndex-1 {
		return present
	}
	absent := present + len(in.Dict) + 1
	for item(t, absent) != lua.LNil {
		absent++
	}
	for absent-present > 1 {
		if middle := (present + absent) / 2; item(t, middle) != lua.LNil {
			present = middle
		} else {
			absent = middle
		}
	}
	return present
}

// next returns the entry after key: first the array part, then the other keys in order of arrival.
func (vm *VM) next(t *lua.LTable, key lua.LValue) (lua.LValue, lua.LValue) {
	in := inner.TableOf(t)
	rest := in.Keys
	if after, ok := arrayIndex(key); ok || key == lua.LNil {
		for i := after; i < len(in.Array); i++ {
			if in.Array[i] != lua.LNil {
				vm.Spend((i - after) / 8)
				return integer(i + 1), in.Array[i]
			}
		}
	} else if place, known := in.K2I[key]; known {
		rest = rest[place+1:]
	} else {
		vm.raise("invalid key to 'next'; was a key added during the loop?")
	}
	for _, key := range rest {
		if value := t.RawGetH(key); value != lua.LNil {
			return key, value
		}
		vm.Spend(1)
	}
	return lua.LNil, lua.LNil
}
