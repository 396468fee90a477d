package rules

import (
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
)

const (
	maxLocks       = 64
	maxLockWaiters = 16
	lockTimeout    = time.Minute
)

// locks has, for each lock that is taken, a list of callbacks: first the holder's, then those that
// wait. It belongs to the host, because a program that an old script started may still run after a
// reload.
type locks map[string][]func()

// Keys in the notes of a call that has asked for locks. lockKey counts its requests for one lock. newLocks counts
// the locks that nobody had asked for before.
type (
	lockKey  string
	newLocks struct{}
)

func digiLock(sc *script, L *lua.LState) int {
	sc.mustBeRunning(L, "digi.lock")
	name, fn, h := L.CheckString(1), sc.keep(L.CheckFunction(2)), sc.set.host
	timeout := readFields(L, "digi.lock", L.Get(3), "timeout").seconds("timeout", lockTimeout)
	asked, _ := noted[int](sc.effects, lockKey(name))
	others, _ := noted[int](sc.effects, newLocks{})
	before := len(h.locks[name]) + asked
	if before > maxLockWaiters || before == 0 && len(h.locks)+others >= maxLocks || !sc.mayAct() {
		return sc.results(L, false)
	}
	sc.reserve(len(name))
	if sc.effects.note(lockKey(name), asked+1); before == 0 {
		sc.effects.note(newLocks{}, others+1)
	}
	sc.change(func() { fn.awaitLock(name, timeout) })
	return sc.results(L, true)
}

func (h hook) awaitLock(name string, timeout time.Duration) {
	host := h.script.set.host
	if host.locks[name] = append(host.locks[name], func() { h.holdLock(name, timeout) }); len(host.locks[name]) == 1 {
		host.engine.After(0, host.locks[name][0])
	}
}

func (h hook) holdLock(name string, timeout time.Duration) {
	sc := h.script
	var expiry *core.Timer
	release := func() {
		if expiry != nil {
			expiry.Stop()
			expiry = nil
			sc.set.host.passLock(name)
		}
	}
	expiry = sc.engine().After(timeout, release)
	if rest := h.restLeft(ordinary); rest > 0 && !sc.broken { // the others need not wait until this script's pause ends
		release()
		h.putOff(rest, func() { h.awaitLock(name, timeout) }, func() {})
		return
	}
	err := h.call(ordinary, nil, sc.function(func(*script, *lua.LState) int {
		sc.change(release)
		return 0
	}))
	if err != nil { // call has reported it
		release()
	}
}

// passLock gives the lock to the next that waits. It does so after a short delay. Otherwise a script
// that asks again each time that it releases the lock would loop for ever.
func (h *Host) passLock(name string) {
	h.engine.After(minDelay, func() {
		if h.locks[name] = h.locks[name][1:]; len(h.locks[name]) == 0 {
			delete(h.locks, name)
		} else {
			h.locks[name][0]()
		}
	})
}
