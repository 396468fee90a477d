package rules

import (
	"errors"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
	"digid/rules/internal/luavm"
)

const (
	// An add-on that fails this often in a row rests for a while. It is not stopped for good,
	// because the cause may be a passing one and nobody may come by to restart it.
	failuresToSuspend = 3
	suspension        = 10 * time.Minute

	// maxLogLines is how many lines a script may log in a second.
	maxLogLines = 100
	maxLogText  = 2000
)

// script is the rules or one add-on, with its own Lua state.
type script struct {
	set        *Set
	name, file string
	addon      *Addon // nil for the rules
	vm         *luavm.VM

	requireFunction lua.LValue
	classes         map[*class]*boundClass
	classByMeta     map[*lua.LTable]*boundClass
	askedOptions    bool

	// open holds what must be closed when the set stops: timers, devices, connections.
	open        map[any]func()
	timerFaults map[*lua.FunctionProto]timerFaults
	// The calls that deferred has put off, and how often it has called them all off.
	deferredCalls, cancellations int

	broken    bool
	failures  uint64
	streak    int
	restUntil time.Duration
	lastError string
	published string // JSON, from digi.status

	logSecond time.Duration
	logLines  int
}

func (s *Set) newScript(name string, addon *Addon) *script {
	sc := &script{
		set: s, name: name, addon: addon,
		classes: map[*class]*boundClass{}, classByMeta: map[*lua.LTable]*boundClass{},
		open: map[any]func(){}, timerFaults: map[*lua.FunctionProto]timerFaults{},
	}
	seed := rand.Uint64()
	if !s.host.live() {
		sum := fnv.New64a()
		sum.Write([]byte(name))
		seed = sum.Sum64()
	}
	sc.vm = luavm.New(luavm.Options{
		Print:   func(text string) { sc.log(core.LevelInfo, strings.ReplaceAll(text, "\t", " ")) },
		Now:     sc.now,
		Seed:    seed,
		Require: sc.findModule,
		Member:  sc.member,
	})
	sc.requireFunction = sc.vm.L.GetGlobal("require")
	sc.vm.L.SetGlobal("digi", sc.newDigi())
	s.scripts = append(s.scripts, sc)
	return sc
}

func (sc *script) engine() *core.Engine { return sc.set.host.engine }

func (sc *script) settings() *core.Settings { return &sc.set.sources.Settings }

func (sc *script) loading() bool { return sc.set.phase == loading }

func (sc *script) now() time.Time {
	if sc.loading() {
		return sc.set.sources.Now
	}
	return sc.engine().Now()
}

func (sc *script) uptime() time.Duration {
	if sc.loading() {
		return sc.set.sources.Uptime
	}
	return sc.engine().Uptime()
}

func (sc *script) rank() int {
	if sc.addon == nil {
		return 1
	}
	return 0
}

func (sc *script) suspended() bool { return sc.broken || sc.uptime() < sc.restUntil }

var errSuspended = errors.New("the add-on is suspended")

// call runs a function of the script and hands its first result to use, which may be nil.
// A failure of either is logged and counted. Queued tasks run before call returns.
func (sc *script) call(fn *lua.LFunction, use func(lua.LValue) error, args ...lua.LValue) error {
	if sc.suspended() {
		return errSuspended
	}
	err := sc.enter(fn, use, args)
	if err != nil {
		sc.failed(err)
	} else {
		sc.streak = 0
	}
	sc.set.drain()
	return err
}

func (sc *script) enter(fn *lua.LFunction, use func(lua.LValue) error, args []lua.LValue) error {
	sc.set.depth++
	defer func() { sc.set.depth-- }()
	queued := len(sc.set.tasks)
	results, err := sc.vm.Call(fn, args...)
	if err != nil {
		sc.set.disown(queued, err)
		return sc.explain(err)
	}
	if use == nil {
		return nil
	}
	result := lua.LNil
	if len(results) > 0 {
		result = results[0]
	}
	if err := use(result); err != nil {
		return fmt.Errorf("%s: %w", sc.placeOf(fn), err)
	}
	return nil
}

func (sc *script) placeOf(fn *lua.LFunction) string {
	if fn.Proto == nil {
		return sc.file
	}
	return luavm.Place{File: fn.Proto.SourceName, Line: fn.Proto.LineDefined}.String()
}

// callback calls a function with plain Go values, and ignores its result. The function may be nil.
func (sc *script) callback(fn *lua.LFunction, args ...any) {
	if fn != nil {
		_ = sc.call(fn, nil, sc.values(args)...) // call has reported it
	}
}

func (sc *script) failed(err error) {
	sc.failures++
	sc.streak++
	sc.lastError = err.Error()
	sc.log(core.LevelError, sc.lastError)
	if renew := sc.set.host.options.Renew; renew != nil && sc.vm.Halted() && !sc.set.renewing {
		sc.set.renewing = true
		renew()
	}
	if sc.addon != nil && sc.streak >= failuresToSuspend {
		sc.streak, sc.restUntil = 0, sc.uptime()+suspension
		sc.engine().Notify(core.LevelError, sc.name, "suspended for %.0f minutes after %d failures in a row",
			suspension.Minutes(), failuresToSuspend)
	}
}

// explain moves the blame for an error inside a built-in library to the sysop's line that called it.
func (sc *script) explain(err error) error {
	var failure *luavm.Error
	if !errors.As(err, &failure) {
		return err
	}
	if text, ok := strings.CutPrefix(failure.Message, placedMark); ok {
		return errors.New(text)
	}
	if place, ok := ownPlace(failure.Stack); ok && strings.HasPrefix(failure.File, builtinPrefix) {
		return fmt.Errorf("%s: %s", place, failure.Message)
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

func (sc *script) release() {
	for _, closeIt := range sc.open {
		closeIt()
	}
	clear(sc.open)
}

func (sc *script) log(level core.Level, text string) {
	if second := sc.uptime().Truncate(time.Second); second != sc.logSecond {
		sc.logSecond, sc.logLines = second, 0
	}
	switch sc.logLines++; {
	case sc.logLines == maxLogLines:
		level, text = core.LevelWarning, "too many lines; the rest of this second is left out"
	case sc.logLines > maxLogLines && level != core.LevelError:
		return
	}
	text = text[:min(len(text), maxLogText)]
	sc.act(func() { sc.engine().Notify(level, sc.name, "%s", text) })
}
