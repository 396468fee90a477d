// Package luavm runs Lua 5.1 on gopher-lua, with right results and within limits of time and memory.
//
// Values, tables and the interpreter are gopher-lua's. The compiler (packages syntax and codegen), protected calls,
// the libraries and a few operators are ours. docs/reference/lua-language.md describes the result for authors of scripts.
package luavm

import (
	"math/rand/v2"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm/inner"
	"digid/rules/internal/luavm/pattern"
)

const (
	maxFrames      = 16000   // Lua and Go functions running at once
	firstRegisters = 256     // the stack of values when no call runs
	maxRegisters   = 1 << 18 // and at its largest
)

// Options is what a state knows of the world. Every field may be left out.
type Options struct {
	Print   func(string)                      // gets each line of print
	Now     func() time.Time                  // the clock and time zone of os.time, os.date and os.clock
	Seed    uint64                            // starts math.random
	Require func(name string) (*Chunk, error) // finds a module; not asked again once the module has loaded
	// Member gives what the __index of a userdata would give for a name, or a Go nil to have __index called.
	Member func(data *lua.LUserData, name string) lua.LValue
}

// VM is one Lua state. It belongs to one goroutine at a time, and has no goroutine or timer of its own.
type VM struct {
	// L is for making values and for use inside Go functions. Enter Lua through Call, never through L.PCall,
	// and leave the context of L alone: it carries the limits.
	L *lua.LState

	options Options
	state   *inner.State
	frames  inner.CallStack
	files   map[string]bool // the names that may start an error message

	calls   int          // of Call, within each other
	nesting int          // calls from Go to Lua, within each other
	results []lua.LValue // unused room for what Call returns
	meter   meter
	memory  memory

	modules     map[string]lua.LValue
	loading     []string // the modules being required, outermost first
	patterns    map[string]*pattern.Pattern
	patternTick func() // counts the work of the matcher
	random      *rand.PCG
	clockStart  time.Time
	printed     int // what print has cost in this call
}

// Check returns why no script can run in this build, or nil. Call it before New or Compile.
func Check() error { return inner.Check() }

// New returns a fresh state.
func New(options Options) *VM {
	if options.Now == nil {
		options.Now = time.Now
	}
	L := lua.NewState(lua.Options{
		SkipOpenLibs:        true,
		CallStackSize:       maxFrames,
		MinimizeStackMemory: true,
		RegistrySize:        firstRegisters,
		RegistryGrowStep:    firstRegisters,
		RegistryMaxSize:     maxRegisters,
	})
	vm := &VM{
		L:        L,
		options:  options,
		state:    inner.StateOf(L),
		frames:   inner.CallStackOf(L),
		files:    map[string]bool{},
		modules:  map[string]lua.LValue{},
		patterns: map[string]*pattern.Pattern{},
		random:   rand.NewPCG(options.Seed, 0),
	}
	vm.patternTick = func() { vm.Spend(mostSteps / 4) }
	vm.memory.start()
	L.Panic = vm.interpreterError
	L.SetContext((*hook)(vm))
	vm.openLibraries()
	return vm
}

// Close ends the state, and frees its values even if Go still holds some of its functions.
// Calls fail from then on. It must not be used while a call runs.
func (vm *VM) Close() {
	if vm.L.IsClosed() {
		return
	}
	for hook := range vm.memory.hooks {
		if fn := hook.Value(); fn != nil {
			fn.Upvalues = nil
		}
	}
	*vm.L.G.Global, *vm.L.G.Registry = lua.LTable{}, lua.LTable{}
	vm.modules, vm.results, vm.memory = nil, nil, memory{}
	vm.L.Close()
}

// Load returns the script as a function of this state, without running it.
func (vm *VM) Load(c *Chunk) *lua.LFunction {
	vm.files[c.proto.SourceName] = true
	return vm.L.NewFunctionFromProto(c.proto)
}
