package rules

import (
	"errors"
	"fmt"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
	"digid/rules/internal/luavm"
)

// An add-on that fails this often in a row is suspended for a while. It is not stopped permanently,
// because the cause may be temporary, and there may be nobody to restart it.
const (
	failuresToSuspend = 3
	suspension        = 10 * time.Minute
)

var (
	errSuspended = errors.New("the add-on is suspended")
	errResting   = errors.New("the function is paused, because it took too much time")
)

// hook is a function of a script, and where it was registered if it was.
type hook struct {
	script *script
	fn     *lua.LFunction
	rule   core.Rule
	// worked is only for a registered function. It is set once the function has given a verdict.
	worked *bool
}

// call runs the function. Every call into a running script goes through it. It hands the function's first
// result to use, which may be nil. A failure of either is logged and counted. The call's effects are
// carried out before it returns.
func (h hook) call(why occasion, use func(lua.LValue) error, args ...lua.LValue) error {
	sc := h.script
	if sc.suspended() {
		return errSuspended
	}
	limit, resting := sc.set.host.allowance(), h.restLeft(why) > 0
	hurried := limit < luavm.TimeLimit
	switch outer := sc.set.innermost(); {
	case resting && why != urgent:
		return errResting
	case resting:
		limit = 0
	case outer != nil:
		limit = min(limit, outer.script.vm.TimeLeft()/2)
		hurried = hurried || limit < luavm.TimeLimit/4
	}
	used, err := h.enter(why, limit, use, args)
	if sc.set.host.live() {
		sc.set.host.worked += sc.set.host.cost(timed, used)
	}
	stop := limitOf(err)
	outOfTime := stop != nil && stop.Time
	switch {
	case resting && outOfTime:
		return errResting // the sysop has been told
	case err == nil:
		sc.streak = 0
	default:
		sc.failed(err)
		if !outOfTime {
			sc.countTowardSuspension()
		}
	}
	// A call that got less time because a packet was waiting, or because of its caller's limit, may
	// not be at fault.
	h.charge(why, used, err, err != nil && (why == timed || stop != nil) && (!outOfTime || !hurried))
	sc.renewIfFull()
	sc.set.runActions()
	return err
}

// enter runs the function, and then commits or discards its effects.
func (h hook) enter(why occasion, limit time.Duration, use func(lua.LValue) error, args []lua.LValue) (used luavm.Usage, err error) {
	sc, s := h.script, h.script.set
	e, before := &s.calls[s.depth], sc.effects
	e.outer, e.script, sc.effects = s.innermost(), sc, e
	if why == urgent {
		e.why = urgent
	}
	s.depth++
	defer func() { s.depth, sc.effects = s.depth-1, before }()

	results, err := sc.vm.CallWithin(limit, h.fn, args...)
	if before == nil {
		used = sc.vm.Usage()
	}
	if err != nil {
		err = sc.explain(err)
	} else if use == nil {
		h.checkIgnored(results)
	} else {
		result := lua.LNil
		if len(results) > 0 {
			result = results[0]
		}
		if err = use(result); err != nil {
			err = fmt.Errorf("%s: %w", h.place(), err)
		}
	}
	if limitOf(err) != nil {
		e.discard()
	} else {
		e.commit()
	}
	return used, err
}

// innermost returns the effects of the call that is running, or nil.
func (s *Set) innermost() *effects {
	if s.depth == 0 {
		return nil
	}
	return &s.calls[s.depth-1]
}

// limitOf returns the limit for which a call was stopped, or nil.
func limitOf(err error) *luavm.Error {
	if err == nil {
		return nil
	}
	if stop, ok := errors.AsType[*luavm.Error](err); ok && stop.Limit {
		return stop
	}
	return nil
}

// place is where the function is written.
func (h hook) place() luavm.Place {
	if h.fn.Proto == nil {
		return luavm.Place{File: h.script.file, Line: h.rule.Line}
	}
	return luavm.Place{File: h.fn.Proto.SourceName, Line: h.fn.Proto.LineDefined}
}

func (sc *script) failed(err error) {
	sc.failures++
	sc.lastError = err.Error()
	sc.log(core.LevelError, sc.lastError)
}

func (sc *script) countTowardSuspension() {
	if sc.streak++; sc.addon != nil && sc.streak >= failuresToSuspend {
		sc.streak, sc.suspendedUntil = 0, sc.uptime()+suspension
		sc.engine().Notify(core.LevelError, sc.name, "suspended for %.0f minutes after %d failures in a row",
			suspension.Minutes(), failuresToSuspend)
	}
}

// explain changes the place of an error inside a built-in library to the line of the sysop's script
// that called the library.
func (sc *script) explain(err error) error {
	failure, ok := errors.AsType[*luavm.Error](err)
	if !ok {
		return err
	}
	if text, ok := strings.CutPrefix(failure.Message, placedMark); ok {
		return errors.New(text)
	}
	if place, ok := ownPlace(failure.Stack); ok && strings.HasPrefix(failure.File, builtinPrefix) {
		moved := *failure
		moved.File, moved.Line = place.File, place.Line
		return &moved
	}
	return err
}

// placedMark starts a Lua error whose text already names its place, which is not in the script.
const placedMark = "[placed] "

// ownPlace returns the innermost place that is in a file of the station.
func ownPlace(stack []luavm.Place) (luavm.Place, bool) {
	for _, place := range stack {
		if !strings.HasPrefix(place.File, builtinPrefix) {
			return place, true
		}
	}
	return luavm.Place{}, false
}
