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

	// A call is over its limit when that much time has passed and it has worked for at least a fifth of that time. An
	// interval longer than longestWork is taken as a stall of the process, and counts only as longestWork. So it takes
	// ten stalls to stop a call that is not at fault.
	workedShare = 5
	longestWork = TimeLimit / 50
	// quickestStep is the least time that a step takes, so a long interval with very many steps is not
	// taken as a stall.
	quickestStep = 10 * time.Nanosecond

	// sureSteps are granted to a call however short its limit is, unless they are slow. A usual rule takes some hundreds.
	sureSteps = 20_000
)

// Usage is what a call has taken.
type Usage struct {
	Steps int
	// Worked is the time of the call, without stalls of the process and without Waited. Waited is the time that a
	// Go function spent waiting.
	Worked, Waited time.Duration
	OutOfTime      bool
}

// Usage returns what the last outermost call took.
func (vm *VM) Usage() Usage { return vm.meter.Usage }

// TimeLeft is what remains of the running call's limit.
func (vm *VM) TimeLeft() time.Duration {
	m := &vm.meter
	if m.started.IsZero() {
		return max(0, m.limit-m.Waited)
	}
	return max(0, m.limit-time.Since(m.started))
}

// SpendOnBytes is Spend for going through a string.
func (vm *VM) SpendOnBytes(n int) { vm.Spend(n / bytesPerStep) }

// Wait lets a Go function wait for done, until the call has waited for limit in total. It reports whether done
// came.
func (vm *VM) Wait(done <-chan struct{}, limit time.Duration) bool {
	m, began := &vm.meter, time.Now()
	timer := time.NewTimer(limit - m.Waited)
	defer timer.Stop()
	select {
	case <-done:
	case <-timer.C:
	}
	m.Waited = min(limit, m.Waited+time.Since(began))
	select {
	case <-done:
		return true
	default:
		return false
	}
}

// meter limits the time of a call.
type meter struct {
	fuel   int // steps left in this interval
	issued int // steps it began with

	limit   time.Duration
	started time.Time // zero until the first interval ends, so that a short call never reads the clock
	passed  time.Duration
	Usage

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
	vm.meter.Steps += vm.meter.issued - vm.meter.fuel
	vm.meter.stopped = nil
}

// Spend counts work, and may end the call.
func (vm *VM) Spend(steps int) {
	if vm.meter.fuel -= steps; vm.meter.fuel < 0 {
		vm.endInterval()
	}
}

func (vm *VM) endInterval() {
	m := &vm.meter
	vm.passOnStop()
	steps := m.issued - m.fuel
	vm.memory.steps += steps
	m.Steps += steps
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
	m.Worked += min(interval, max(longestWork, time.Duration(steps)*quickestStep))
	if m.passed > m.limit && m.Worked >= m.limit/workedShare && (m.Steps >= sureSteps || m.Worked >= TimeLimit/workedShare) {
		if m.limit < longestWork {
			vm.StopForTime("the script ran for too long while other work waited; is there an endless loop or a slow pattern?")
		}
		vm.StopForTime("the script ran for more than %v; is there an endless loop or a slow pattern?", m.limit.Round(time.Millisecond))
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

// Stop ends the outermost call, from a Go function that it has called. No pcall can catch it.
func (vm *VM) Stop(format string, args ...any) {
	vm.meter.stopped = vm.limitError(format, args...)
	vm.passOnStop()
}

// StopForTime is Stop for a call that has taken too long.
func (vm *VM) StopForTime(format string, args ...any) {
	vm.meter.OutOfTime = true
	vm.Stop(format, args...)
}

func (vm *VM) limitError(format string, args ...any) *Error {
	err := newError(fmt.Sprintf(format, args...), vm.Stack(), nil)
	err.Limit, err.Time = true, vm.meter.OutOfTime
	return err
}

// passOnStop throws again if a limit has been reached.
func (vm *VM) passOnStop() {
	if stopped := vm.meter.stopped; stopped != nil {
		vm.meter.refuel(0)
		throw(lua.LString(stopped.Error()))
	}
}
