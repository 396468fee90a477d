package luavm

import (
	"fmt"
	"runtime/metrics"
	"slices"
	"weak"

	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm/inner"
)

const (
	// MaxString is the longest string that a script can build, in bytes.
	MaxString = 4 << 20

	maxMemory      = 32 << 20          // what a state may hold
	spareMemory    = maxMemory / 8     // what a call may add to a state that is already over that
	largeTable     = maxMemory / 16    // such a table gets the blame if it grows while the state is over it
	hopelessMemory = 3 * maxMemory / 2 // a state that holds this much refuses all calls
	stepsPerPoll   = 4096
)

// memory limits what a state holds. Go does not count allocations by owner, but a state cannot have grown by more
// than the whole process has allocated. That figure is cheap to read, so it is polled. Only when it shows that
// the state could be too large does a census walk the values of the state.
type memory struct {
	steps    int // since the last poll
	sample   [1]metrics.Sample
	censusAt uint64 // the allocations of the process at which the state could be too large
	objects  int    // found by the last census

	// Hooks are held by Go, where a census cannot see them. So each is noted here.
	hooks map[weak.Pointer[lua.LFunction]]bool
	// lately has the hooks that were added last. They are not added again, because a weak pointer is
	// slow to make.
	lately [16]*lua.LFunction

	exceeded bool                // during the running call
	held     int64               // the size of the state then, or 0 while it is within maxMemory
	large    map[*lua.LTable]int // the large tables then, with their number of entries
	full     *Error              // where it has grown since
}

func (m *memory) start() {
	m.sample[0].Name = "/gc/heap/allocs:bytes"
	m.hooks = map[weak.Pointer[lua.LFunction]]bool{}
	m.plan(0)
}

// Keep counts the memory that a function refers to, for as long as Go holds the function. Every
// function that is called is kept in this way.
func (vm *VM) Keep(v lua.LValue) {
	m := &vm.memory
	if fn, ok := v.(*lua.LFunction); ok && len(fn.Upvalues) > 0 && !slices.Contains(m.lately[:], fn) {
		copy(m.lately[1:], m.lately[:])
		m.lately[0] = fn
		m.hooks[weak.Make(fn)] = true
	}
}

func (m *memory) pollIsDue() bool { return m.steps >= stepsPerPoll }

func (m *memory) allocated() uint64 {
	metrics.Read(m.sample[:])
	return m.sample[0].Value.Uint64()
}

func (m *memory) ceiling() int64 { return max(maxMemory, m.held+spareMemory) }

// plan sets the next census for a state of the given size.
func (m *memory) plan(size int64) {
	if size <= maxMemory {
		m.held, m.large = 0, nil
	}
	m.censusAt = m.allocated() + uint64(max(m.ceiling()-size, spareMemory))
}

// Full returns nil, or where the state has grown while it was too large. It should then be replaced.
func (vm *VM) Full() error {
	if vm.memory.full == nil {
		return nil
	}
	return vm.memory.full
}

// pollMemory does not blame the call that happens to run when the state first turns out too large, because it may
// not be the cause. The next line that adds to a large table gets the blame, and still succeeds, so that the
// script works until it is replaced. Only if the state grows much further is the running call ended.
func (vm *VM) pollMemory() {
	m := &vm.memory
	m.steps = 0
	if m.allocated() < m.censusAt {
		return
	}
	switch census := vm.takeCensus(); {
	case census.total <= m.ceiling():
		m.plan(census.total)
	case m.held == 0:
		m.exceeded = true
		m.restrict(census)
	default:
		m.exceeded = true
		vm.Stop("out of memory: the script holds more than %d MB", maxMemory>>20)
	}
}

func (m *memory) restrict(c *census) {
	m.held, m.large = c.total, c.largeTables()
	m.plan(c.total)
}

// tidyMemory runs after an outermost call. The state may have been too large only because of that
// call's locals.
func (vm *VM) tidyMemory(failure *Error, fn lua.LValue) {
	if reg := vm.state.Reg; len(reg.Array) > 8*firstRegisters && reg.Top == 0 {
		reg.Array, reg.GrowBy = make([]lua.LValue, firstRegisters), firstRegisters
	}
	m := &vm.memory
	if !m.exceeded {
		return
	}
	m.exceeded = false
	switch m.restrict(vm.takeCensus()); {
	case m.held == 0:
		m.full = nil
	case m.full == nil && (len(m.large) == 0 || failure != nil && failure.Limit || m.held > maxMemory+spareMemory):
		m.full = newError(fmt.Sprintf("out of memory: the script holds more than %d MB", maxMemory>>20), nil, fn)
	}
}

// admit is called before t gets another entry.
func (vm *VM) admit(t *lua.LTable) {
	if had, large := vm.memory.large[t]; large && vm.memory.full == nil && entries(t) >= had {
		vm.memory.full = vm.limitError("out of memory: the script holds more than %d MB, and this table of %d entries keeps growing",
			maxMemory>>20, had)
	}
}

func entries(t *lua.LTable) int {
	in := inner.TableOf(t)
	trim(in)
	return len(in.Array) + len(in.Dict) + len(in.StrDict)
}

// checkString is called before a string of the given size is built.
func (vm *VM) checkString(size int) {
	if size > MaxString {
		vm.Stop("out of memory: a string would be longer than %d MB", MaxString>>20)
	}
}
