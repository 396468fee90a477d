package rules

import (
	"container/list"
	"hash/fnv"
	"maps"
	"math/rand/v2"
	"reflect"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
	"digid/rules/internal/luavm"
	"digid/rules/internal/request"
	"digid/rules/internal/slips"
)

const (
	// maxLogLines is how many lines a script may log in a second.
	maxLogLines = 100
	maxLogText  = 2000
)

type phase int

const (
	loading phase = iota
	running
	retired
)

// origin is what a script is loaded from, and what it sees of the station while it loads.
type origin struct {
	name   string
	addon  *Addon // nil for the rules
	now    time.Time
	uptime time.Duration
	// help lists the queries of the other scripts.
	help []string
	// files holds what the script has read while it loaded, by path. A fresh state reads the same.
	files map[string]fileContent
	// read, unless nil, reads the files that are not in files.
	read func(path string) ([]byte, error)
	// portLog gets the log lines of a type of port, and is nil for any other script.
	portLog func(core.Level, string)
}

// script is the rules or one add-on, with its own Lua state.
type script struct {
	set    *Set
	origin origin
	name   string
	addon  *Addon
	file   string
	// folder is the add-on's own folder, if it has one, relative to the station's folder.
	folder string
	vm     *luavm.VM
	declared

	requireFunction lua.LValue
	classes         map[*class]*boundClass
	classByMeta     map[*lua.LTable]*boundClass
	// options has the name of each option that the add-on has declared, with its default if that is a simple value.
	// It is nil until digi.options is called.
	options  map[string]string
	requests request.Client

	slips        slips.Script
	fieldWatches map[reflect.Type]*lua.LTable

	phase phase
	// When it was started and retired, and the actions that it has asked for since.
	startedAt, retiredAt time.Duration
	lateActions          int
	// renewal is nil unless the state uses too much memory.
	renewal *renewal

	// effects belongs to the script's innermost call or to its loading, and is nil at any other time.
	effects      *effects
	disk, memory *shelf
	// open holds what must be closed when it retires: timers, devices, connections.
	open map[any]func()
	jobs int
	// The callbacks that have been postponed, and how many times all of them were cancelled.
	waiting       list.List
	cancellations int

	// broken is set for a script that did not load, or whose state is gone.
	broken         bool
	failures       uint64
	streak         int
	suspendedUntil time.Duration
	accounts       map[accountKey]account
	lastError      string
	// leak says why the script last needed a fresh state.
	leak      string
	raised    map[string]core.Problem // by title
	published string                  // JSON, from digi.status

	logSecond time.Duration
	logLines  int
}

// declared is what scripts register while they load.
type declared struct {
	routes  []hook
	hooks   map[string][]hook
	queries []queryHandler
	rules   []core.Rule
}

func (s *Set) newScript(o origin) *script {
	o.files = maps.Collect(maps.All(o.files))
	sc := &script{
		set: s, origin: o, name: o.name, addon: o.addon, declared: declared{hooks: map[string][]hook{}},
		classes: map[*class]*boundClass{}, classByMeta: map[*lua.LTable]*boundClass{},
		open: map[any]func(){}, accounts: map[accountKey]account{}, raised: map[string]core.Problem{},
	}
	sc.effects, sc.requests = &effects{script: sc}, request.NewClient()
	sc.disk, sc.memory = sc.newShelf(s.host.options.Store), sc.newShelf(s.host.memory)
	seed := rand.Uint64()
	if !s.host.live() {
		sum := fnv.New64a()
		sum.Write([]byte(o.name))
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
	return sc
}

// start commits what the script asked for while it loaded.
func (sc *script) start() {
	loaded := sc.effects
	sc.phase, sc.effects, sc.startedAt = running, nil, sc.engine().Uptime()
	if !sc.broken {
		loaded.commit()
	}
}

// retire cancels the script's timers and closes what it opened.
func (sc *script) retire() {
	sc.phase, sc.retiredAt = retired, sc.uptime()
	for _, closeIt := range sc.open {
		closeIt()
	}
	clear(sc.open)
}

func (sc *script) engine() *core.Engine { return sc.set.host.engine }

func (sc *script) settings() *core.Settings { return &sc.set.sources.Settings }

func (sc *script) loading() bool { return sc.phase == loading }

func (sc *script) now() time.Time {
	if sc.loading() {
		return sc.origin.now
	}
	return sc.engine().Now()
}

func (sc *script) uptime() time.Duration {
	if sc.loading() {
		return sc.origin.uptime
	}
	return sc.engine().Uptime()
}

func (sc *script) suspended() bool { return sc.broken || sc.uptime() < sc.suspendedUntil }

// log writes at once, so that a call that is stopped can be debugged. What a script says as it loads waits for its start.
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
	text = shorten(text)
	if sc.isPort() {
		sc.origin.portLog(level, text)
	} else if notify := func() { sc.engine().Notify(level, sc.name, "%s", text) }; sc.loading() {
		sc.change(notify)
	} else {
		notify()
	}
}

// shorten cuts a text to the length that the log allows. It copies that part, so that the rest can
// be freed.
func shorten(text string) string {
	if len(text) <= maxLogText {
		return text
	}
	return strings.Clone(text[:maxLogText])
}
