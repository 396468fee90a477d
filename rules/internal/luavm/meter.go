package luavm

import (
	"fmt"
	"time"

	lua "github.com/yuin/gopher-lua"
)

// Work is counted in steps. A step is an instruction, or about as much work in a library function.
const (
	bytesPerStep = 32

	// The steps from one look at the clock to the next: few while steps are slow, more while they are quick.
	fewestSteps = 4
	firstSteps  = 32
	mostSteps   = 256

	// A call is over its limit once that much time has passed and it has been seen to work for a fifth of it.
	// One interval counts as a fiftieth at most, so it takes ten stalls of the process to end an innocent call.
	workedShare   = 5
	intervalShare = 50
)

// meter limits the time of a call.
type meter struct {
	fuel   int // steps left in this interval
	issued int // steps it began with

	limit   time.Duration
	started time.Time // zero until the first interval ends, so that a short call never reads the clock
	passed  time.Duration
	worked  time.Duration

	stopped *Error // the limit that was reached; nothing more runs until the outermost call returns
}

func (m *meter) refuel(steps int) { m.fuel, m.issued = steps, steps }

func (vm *VM) startMeter(limit time.Duration) {
	vm.meter = meter{limit: limit}
	if !vm.memory.pollIsDue() {
		vm.meter.refuel(firstSteps)
	}
}

func (vm *VM) finishMeter() {
	vm.memory.steps += vm.meter.issued - vm.meter.fuel + firstSteps
	vm.meter.stopped = nil
}

// spend counts work, and may end the call.
func (vm *VM) spend(steps int) {
	if vm.meter.fuel -= steps; vm.meter.fuel < 0 {
		vm.endInterval()
	}
}

func (vm *VM) spendOnBytes(n int) { vm.spend(n / bytesPerStep) }

func (vm *VM) endInterval() {
	m := &vm.meter
	vm.passOnStop()
	vm.memory.steps += m.issued - m.fuel
	m.refuel(min(max(2*m.issued, firstSteps), mostSteps))
	if vm.calls == 0 {
		return
	}
	var interval time.Duration
	if m.started.IsZero() {
		m.started = time.Now()
	} else {
		interval = time.Since(m.started) - m.passed
	}
	m.passed += interval
	m.worked += min(interval, m.limit/intervalShare)
	if m.passed > m.limit && m.worked >= m.limit/workedShare {
		vm.stop("the script ran for more than %v; is there an endless loop or a slow pattern?", m.limit)
	}
	slow := interval > time.Millisecond
	if slow {
		m.refuel(fewestSteps)
	}
	if slow || vm.memory.pollIsDue() {
		vm.pollMemory()
	}
	// The interpreter grows its stack by a fixed amount, which would make deep recursion quadratic.
	vm.state.Reg.GrowBy = len(vm.state.Reg.Array)
}

// stop ends the outermost call. No pcall can catch it.
func (vm *VM) stop(format string, args ...any) {
	vm.meter.stopped = newError(fmt.Sprintf(format, args...), vm.Stack(), nil)
	vm.meter.stopped.Limit = true
	vm.passOnStop()
}

// passOnStop throws again if a limit has been reached.
func (vm *VM) passOnStop() {
	if stopped := vm.meter.stopped; stopped != nil {
		vm.meter.refuel(0)
		throw(lua.LString(stopped.Error()))
	}
}
