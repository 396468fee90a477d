package rules

import (
	"fmt"
	"strings"
	"time"

	"digid/core"
	"digid/rules/internal/luavm"
)

const (
	// radioDeadline is the time that all scripts together have, from when a radio packet is heard until it is decided.
	// digid promises one second; the remainder is for the last few steps of each call, and for the engine.
	radioDeadline = 700 * time.Millisecond

	// The first freeSteps of a call for a packet or an event are not counted, so that a flood of packets cannot
	// get an ordinary rule paused.
	freeSteps = 5000
	// stepTime is what a step costs on a virtual clock, where two runs must give the same result. A
	// live station counts real time, but at most slowestStep for a step, which is what the slowest
	// computer needs.
	stepTime, slowestStep = 70 * time.Nanosecond, 3 * time.Microsecond
	// burst is how much time a function may take beyond its share. After that it "rests": it is paused
	// for a while.
	burst = 2 * time.Second

	// A function that has failed recentFailures times recently is reported as a problem, even if other
	// calls succeeded in between.
	recentFailures = 10
)

// occasion says why a function is called. A function has a separate time budget for each occasion.
type occasion int

const (
	// ordinary is a packet from the internet or a feed, an event or a callback.
	ordinary occasion = iota
	timed
	// urgent is a verdict on a radio packet, a message or a transmission. A paused function is still
	// called for these, but gets only a few steps: it may loop on one packet and still work for the
	// next.
	urgent
)

var budgets = [...]struct {
	noun  string
	share float64
	rest  time.Duration
}{
	ordinary: {"function", 0.1, time.Minute},
	timed:    {"timer", 0.1, time.Minute},
	urgent:   {"function", 0.5, 10 * time.Second},
}

func occasionFor(p *core.Packet) occasion {
	if p.Medium == core.Radio {
		return urgent
	}
	return ordinary
}

// allowance is how long the next call may run: half of what is left for the radio
// packet that has waited longest, so that any number of slow calls leave some for the next.
func (h *Host) allowance() time.Duration {
	if h.options.RadioWait == nil {
		return luavm.TimeLimit
	}
	return max(0, min(luavm.TimeLimit, (radioDeadline-h.options.RadioWait())/2))
}

// accountKey identifies a function by its place in the source. So closures from the same line share an
// account, and the account is kept when the script gets a new Lua state.
type accountKey struct {
	place luavm.Place
	rule  core.Rule
	why   occasion
}

// account is the record of a function that has recently been slow or has failed.
type account struct {
	// debt is how much time the function had taken beyond its share, as of the uptime at.
	debt, at  time.Duration
	restUntil time.Duration
	// streak counts the failures in a row that can get the function paused, and failures those of any
	// kind.
	streak, failures int
	// cutShort counts the calls in a row that ran out of time, also those that had less of it than usual.
	cutShort int
	// lately also counts failures, but goes down by recentFailures each hour.
	lately    float64
	lastError string
}

// keepsFailing reports whether the function fails every time, or often.
func (a account) keepsFailing(now time.Duration) bool {
	return a.failures >= failuresToSuspend || a.lately-(now-a.at).Hours()*recentFailures >= recentFailures
}

// blamed is the place of the function or, if that is in a built-in library, where it was registered.
func (k accountKey) blamed() luavm.Place {
	if strings.HasPrefix(k.place.File, builtinPrefix) && k.rule.File != "" {
		return luavm.Place{File: k.rule.File, Line: k.rule.Line}
	}
	return k.place
}

// restLeft is how much longer the function is paused, or its add-on is suspended.
func (h hook) restLeft(why occasion) time.Duration {
	sc := h.script
	until := sc.suspendedUntil
	if len(sc.accounts) > 0 {
		until = max(until, sc.accounts[accountKey{h.place(), h.rule, why}].restUntil)
	}
	return until - sc.uptime()
}

func (h *Host) cost(why occasion, used luavm.Usage) time.Duration {
	steps := time.Duration(used.Steps)
	if why != timed {
		steps = max(0, steps-freeSteps)
	}
	switch {
	case h.live():
		return min(used.Worked, steps*slowestStep) + used.Waited
	case used.OutOfTime: // the number of steps until then depends on the machine
		return luavm.TimeLimit
	}
	return steps * stepTime
}

// charge adds the cost of a call to its function's account, and pauses the function if it has taken
// too much time or failed too often.
func (h hook) charge(why occasion, used luavm.Usage, err error, towardRest bool) {
	sc := h.script
	cost := sc.set.host.cost(why, used)
	if cost == 0 && err == nil && len(sc.accounts) == 0 {
		return
	}
	key, now, budget := accountKey{h.place(), h.rule, why}, sc.uptime(), budgets[why]
	a := sc.accounts[key]
	if now < a.restUntil {
		return
	}
	a.debt = max(0, a.debt-time.Duration(budget.share*float64(now-a.at))) + cost
	a.lately, a.at = max(0, a.lately-(now-a.at).Hours()*recentFailures), now
	if a.streak++; !towardRest {
		a.streak = 0
	}
	if a.cutShort++; !used.OutOfTime {
		a.cutShort = 0
	}
	if a.failures++; err == nil {
		a.failures = 0
	} else {
		a.lately, a.lastError = min(a.lately+1, 2*recentFailures), err.Error()
	}
	rest := func(length time.Duration, words string, args ...any) {
		a.restUntil = now + length
		sc.engine().Notify(core.LevelError, sc.name, "%s: the %s is paused for %s", key.blamed(), budget.noun, fmt.Sprintf(words, args...))
	}
	switch {
	case a.streak >= failuresToSuspend && !sc.suspended():
		rest(suspension, "%.0f minutes after %d failures in a row", suspension.Minutes(), a.streak)
	case a.cutShort >= failuresToSuspend:
		rest(budget.rest, "%.0f s, as it keeps other work waiting", budget.rest.Seconds())
	case a.debt > burst:
		rest(budget.rest, "%.0f s, as it takes more than %.0f%% of the station's time", budget.rest.Seconds(), 100*budget.share)
	}
	if a.debt == 0 && a.lately == 0 && a.failures == 0 {
		delete(sc.accounts, key)
	} else {
		sc.accounts[key] = a
	}
}
