package rules

import (
	"errors"
	"fmt"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
)

const (
	// maxJobs bounds the slow work of one script, such as reading a sensor, that runs on other
	// goroutines.
	maxJobs = 64
	// maxWaiting bounds the callbacks of one script that have been postponed.
	maxWaiting = 1000
)

var errBusy = errors.New("too much slow work is under way")

// waitingCall is a callback that has been postponed.
type waitingCall struct {
	timer        *core.Timer
	run, callOff func()
}

// keep returns a function that the host will call later. Until then, what it holds counts as the script's memory.
func (sc *script) keep(fn *lua.LFunction) hook {
	if fn != nil {
		sc.vm.Keep(fn)
	}
	return hook{script: sc, fn: fn}
}

// callback calls the function, if there is one, with plain Go values. If the function is paused or its add-on
// is suspended, the call waits. When the wait is over, finally is called unless it is nil, also if the call
// was cancelled.
func (h hook) callback(finally func(), args ...any) {
	if finally == nil {
		finally = func() {}
	}
	if h.fn == nil || h.script.broken {
		finally()
	} else if rest := h.restLeft(ordinary); rest > 0 {
		h.putOff(rest, func() { h.callback(finally, args...) }, finally)
	} else {
		finally()
		_ = h.call(ordinary, nil, h.script.values(args)...) // call has reported it
	}
}

// putOff runs a call after a delay. If such calls pile up, because each causes several more, all are cancelled.
func (h hook) putOff(delay time.Duration, run, callOff func()) {
	sc := h.script
	w := &waitingCall{run: run, callOff: callOff}
	entry := sc.waiting.PushBack(w)
	w.timer = sc.engine().After(delay, func() {
		sc.waiting.Remove(entry)
		run()
	})
	if sc.waiting.Len() > maxWaiting {
		sc.cancellations++
		sc.endWaiting(func(w *waitingCall) { w.callOff() })
		sc.failed(fmt.Errorf("%s: more than %d calls are waiting, and none is made; does the function trigger itself?", h.place(), maxWaiting))
		sc.countTowardSuspension()
	}
}

// endWaiting stops the timers of the waiting calls, and passes each call to end, in order.
func (sc *script) endWaiting(end func(*waitingCall)) {
	for range sc.waiting.Len() {
		if entry := sc.waiting.Front(); entry != nil {
			w := sc.waiting.Remove(entry).(*waitingCall)
			w.timer.Stop()
			end(w)
		}
	}
}

// deferred returns a Go function that calls the hook a moment later. It is for a result that comes while the engine is
// in the middle of other work.
func (h hook) deferred() func(result any) {
	cancelledBefore := h.script.cancellations
	return func(result any) {
		if h.fn != nil && cancelledBefore == h.script.cancellations {
			h.putOff(minDelay, func() { h.callback(nil, result) }, func() {})
		}
	}
}

// slowWork adds an action that runs work on another goroutine, and calls done, which may be nil, with its
// results.
func slowWork[T any](sc *script, done *lua.LFunction, work func() (T, error), results func(T, error) []any) {
	h := sc.keep(done)
	sc.action(func() {
		if sc.jobs >= maxJobs {
			var none T
			h.callback(nil, results(none, errBusy)...)
			return
		}
		sc.jobs++
		beside(sc.set.host, work, func(result T, err error) { h.callback(func() { sc.jobs-- }, results(result, err)...) })
	})
}
