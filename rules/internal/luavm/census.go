package luavm

import (
	"reflect"

	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm/inner"
)

// Estimates in bytes, for a 64-bit machine. They are used on every machine, so that a script reaches the limit at
// the same point everywhere.
const (
	slotSize     = 16
	numberSize   = 8
	numberBlock  = 256 // the interpreter makes its numbers in such blocks, and one that is kept keeps its whole block
	stringSize   = 24
	tableSize    = 160
	hashSize     = 400 // the least extra cost of a table that has a key outside its list
	hashSlotSize = 96
	functionSize = 64
	upvalueSize  = 64
	userDataSize = 256
	sharedString = 64 // strings from this length are counted once, however many values refer to them
)

// Holder is the value of a userdata that takes much memory. Holds returns its size in bytes, and a Lua value
// that it refers to, or nil.
type Holder interface {
	Holds() (bytes int, value lua.LValue)
}

// census is a walk over all values that a state can reach.
type census struct {
	total int64
	// slack is the part of the total that depends on where the numbers happen to lie.
	slack   int64
	blocks  addressSet
	objects []object // in order of discovery, so each comes after its owner
	seen    addressSet
	strings map[*byte]int // the longest length counted at each address
}

// object is a table, a function or a userdata.
type object struct {
	value lua.LValue
	owner int // the object in which it was first found
	size  int64
}

// addressSet has a bit for each 16 bytes of the heap pages that it has met. A map with a key for every object
// would take most of the time of a census.
type addressSet map[uintptr]*[64]uint64

// add tells whether the address is new.
func (s addressSet) add(address uintptr) bool {
	page := s[address>>16]
	if page == nil {
		page = new([64]uint64)
		s[address>>16] = page
	}
	word, bit := &page[address>>10&63], uint64(1)<<(address>>4&63)
	isNew := *word&bit == 0
	*word |= bit
	return isNew
}

func (vm *VM) takeCensus() *census {
	const root = 0
	c := &census{objects: make([]object, root+1, vm.memory.objects*5/4+256), seen: addressSet{}, blocks: addressSet{}, strings: map[*byte]int{}}
	c.find(root, vm.L.G.Global, vm.L.G.Registry)
	c.find(root, vm.state.Reg.Array[:vm.state.Reg.Top]...)
	for _, module := range vm.modules {
		c.find(root, module)
	}
	for hook := range vm.memory.hooks {
		if fn := hook.Value(); fn != nil {
			c.find(root, fn)
		} else {
			delete(vm.memory.hooks, hook)
		}
	}
	for i := root + 1; i < len(c.objects); i++ {
		c.open(i)
	}
	vm.memory.objects = len(c.objects)
	return c
}

func (c *census) charge(owner, size int) {
	c.objects[owner].size += int64(size)
	c.total += int64(size)
}

func (c *census) find(owner int, values ...lua.LValue) {
	for _, value := range values {
		switch v := value.(type) {
		case lua.LNumber:
			c.slack -= numberSize
			if c.blocks.add(inner.NumberAddress(value) / numberBlock << 4) {
				c.charge(owner, numberBlock)
				c.slack += numberBlock
			}
		case lua.LString:
			c.charge(owner, stringSize+c.newBytes(v))
		case *lua.LTable, *lua.LFunction, *lua.LUserData:
			if c.seen.add(reflect.ValueOf(v).Pointer()) {
				c.objects = append(c.objects, object{value: v, owner: owner})
			}
		}
	}
}

func (c *census) newBytes(s lua.LString) int {
	if len(s) < sharedString {
		return len(s)
	}
	address := inner.StringAddress(s)
	more := max(len(s)-c.strings[address], 0)
	c.strings[address] += more
	return more
}

func (c *census) open(i int) {
	switch v := c.objects[i].value.(type) {
	case *lua.LTable:
		c.openTable(i, inner.TableOf(v))
	case *lua.LUserData:
		c.charge(i, userDataSize)
		c.find(i, v.Metatable)
		if holder, ok := v.Value.(Holder); ok {
			bytes, value := holder.Holds()
			c.charge(i, bytes)
			c.find(i, value)
		}
	case *lua.LFunction:
		c.charge(i, functionSize+upvalueSize*len(v.Upvalues))
		for _, upvalue := range v.Upvalues {
			if upvalue != nil && upvalue.IsClosed() { // an open one is on the stack
				c.find(i, upvalue.Value())
			}
		}
	}
}

func (c *census) openTable(i int, t *inner.Table) {
	c.charge(i, tableSize+slotSize*cap(t.Array))
	if len(t.Keys) > 0 {
		c.charge(i, hashSize+hashSlotSize*len(t.Keys))
	}
	c.find(i, t.Metatable)
	c.find(i, t.Array...)
	c.find(i, t.Keys...)
	for _, value := range t.StrDict {
		c.find(i, value)
	}
	for _, value := range t.Dict {
		c.find(i, value)
	}
}

// largeTables returns the tables that are large together with their contents. A large table inside another does
// not count toward the outer one.
func (c *census) largeTables() map[*lua.LTable]int {
	large := map[*lua.LTable]int{}
	for i := len(c.objects) - 1; i > 0; i-- {
		o := c.objects[i]
		if t, ok := o.value.(*lua.LTable); ok && o.size >= largeTable {
			large[t] = entries(t)
		} else {
			c.objects[o.owner].size += o.size
		}
	}
	return large
}
