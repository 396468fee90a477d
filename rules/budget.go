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
	// What is left of the second that digid promises is for the last few steps of each call, and for the engine.
	radioDeadline = 700 * time.Millisecond

	// freeSteps of a call for a packet or an event are not counted, so that no flood makes an ordinary rule rest.
	freeSteps = 5000
	// stepTime is what a step costs on a virtual clock, where two runs must give the same result.
	// A live station counts real time, but no more for a step than the slowest board takes.
	stepTime, slowestStep = 70 * time.Nanosecond, 3 * time.Microsecond
	// burst is how far a function may go beyond its share before it rests.
	burst = 2 * time.Second

	// recentFailures are a problem even with successes between them.
	recentFailures = 10
)

// occasion says why a function is called. It has a budget of its own for each.
type occasion int

const (
	// ordinary is a packet from the internet or a feed, an event or a callback.
	ordinary occasion = iota
	timed
	// urgent is a verdict on a radio packet, a message or a transmission. A function that rests is still
	// asked for one, but gets only a few steps: it may loop on one packet and be right about the next.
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

// accountKey goes by places, so that closures of one line share an account, and a fresh state takes it over.
type accountKey struct {
	place luavm.Place
	rule  core.Rule
	why   occasion
}

// account is the record of a function that has lately been slow or has failed.
type account struct {
	// debt is the time that it had taken beyond its share, at that uptime.
	debt, at  time.Duration
	restUntil time.Duration
	// streak counts the failures in a row that lead to a rest, and failures those of any kind.
	streak, failures int
	// cutShort counts the calls in a row that ran out of time, also those that had less of it than usual.
	cutShort int
	// lately counts failures too, less recentFailures for each hour.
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

// restLeft is how long the function still rests, or its add-on is suspended.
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
	case used.OutOfTime: // after how many steps depends on the machine
		return luavm.TimeLimit
	}
	return steps * stepTime
}

// charge enters a call in its function's account, and sends the function to rest if it is due.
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
