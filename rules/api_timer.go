package rules

import (
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
)

const (
	// minDelay makes sure that time passes between the calls of a timer that sets itself again.
	minDelay  = 50 * time.Millisecond
	minPeriod = time.Second
	maxOpen   = 256
)

var timerClass = &class{name: "a timer", methods: map[string]function{
	"stop": func(sc *script, L *lua.LState) int {
		sc.letGo(receiver[*timerValue](L))
		return 0
	},
	"start": func(_ *script, L *lua.LState) int {
		receiver[*timerValue](L).start(L)
		return 0
	},
}}

type timerValue struct {
	hook
	arm   func() *core.Timer
	timer *core.Timer
}

// Holds reports the memory that the value takes. See [luavm.Holder].
func (t *timerValue) Holds() (int, lua.LValue) { return 0, t.fn }

// keepOpen notes something that must be closed when the script retires. It reports
// false if it has retired already, and then nothing may be opened.
func (sc *script) keepOpen(L *lua.LState, key any, closeIt func()) bool {
	if sc.phase == retired {
		return false
	}
	if len(sc.open) >= maxOpen {
		L.RaiseError("a script may have at most %d timers and devices", maxOpen)
	}
	sc.onDiscard(func() { delete(sc.open, key) })
	sc.open[key] = closeIt
	return true
}

// letGo adds an effect that closes something that keepOpen has noted.
func (sc *script) letGo(key any) {
	if closeIt := sc.open[key]; closeIt != nil {
		sc.change(closeIt)
		sc.onDiscard(func() { sc.open[key] = closeIt })
		delete(sc.open, key)
	}
}

func (t *timerValue) start(L *lua.LState) {
	sc := t.script
	if sc.letGo(t); sc.keepOpen(L, t, func() { t.timer.Stop() }) {
		sc.change(func() { t.timer = t.arm() })
	}
}

// once runs the timer one time. If the function is paused then, the timer waits for the end of the pause and is
// not skipped. Otherwise a script that sets each timer from the one before would never run again.
func (t *timerValue) once(delay time.Duration) *core.Timer {
	return t.script.engine().After(delay, func() {
		if rest := t.restLeft(timed); rest > 0 {
			t.timer = t.once(rest)
			return
		}
		delete(t.script.open, t)
		t.tick()
	})
}

func (t *timerValue) tick() { _ = t.call(timed, nil) } // call has reported a failure

func digiNow(sc *script, L *lua.LState) int { return sc.results(L, sc.now()) }

func digiUptime(sc *script, L *lua.LState) int { return sc.results(L, sc.uptime()) }

func digiAfter(sc *script, L *lua.LState) int {
	delay, fn := toDuration(L, "a delay", max(0, float64(L.CheckNumber(1)))), L.CheckFunction(2)
	t := &timerValue{hook: sc.keep(fn)}
	t.arm = func() *core.Timer { return t.once(max(delay, minDelay)) }
	t.start(L)
	return sc.results(L, sc.wrap(timerClass, t))
}

func digiEvery(sc *script, L *lua.LState) int {
	period, fn := toDuration(L, "an interval", float64(L.CheckNumber(1))), L.CheckFunction(2)
	if period < minPeriod {
		L.RaiseError("an interval must be at least %g second", minPeriod.Seconds())
	}
	offset := readFields(L, "digi.every", L.Get(3), "offset").seconds("offset", period)
	t := &timerValue{hook: sc.keep(fn)}
	t.arm = func() *core.Timer { return sc.engine().Every(period, offset, t.tick) }
	t.start(L)
	return sc.results(L, sc.wrap(timerClass, t))
}
