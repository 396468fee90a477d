package rules

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"digid/core"
	"digid/core/aprs"
	"digid/rules/internal/luavm"
)

// Sources names the scripts of one configuration.
type Sources struct {
	Settings core.Settings
	// Rules is the rules file, or "" for the standard rules.
	Rules  string
	Addons []Addon
	// Devices gives the names in p.aprs.device. It may be nil.
	Devices *aprs.Devices
	// Secrets are files and folders that scripts may not read.
	Secrets []string
	// ReadFile reads all that scripts read while they load, so that the caller can watch it.
	ReadFile func(path string) ([]byte, error)
	// Now and Uptime are the engine's times, which loading scripts see.
	Now    time.Time
	Uptime time.Duration
	// AtAnyCost is for a station that has nothing else to run. Rules that fail are tried again without what they
	// have stored. If that fails too, the set runs without them.
	AtAnyCost bool
}

// Addon is an add-on and its options.
type Addon struct {
	Name    string
	Options map[string]any
	// Where returns the place of an option, or with "" that of the add-on, as in "digid.toml:12".
	Where func(key string) string
}

// Set is the loaded scripts of one configuration. It is a [core.Policy].
type Set struct {
	host    *Host
	sources Sources
	scripts []*script // the rules first
	// declared has the declarations of all scripts that loaded, in the order in which they are called.
	declared

	// calls has the effects of each nested call that is running. depth is how many there are.
	calls [maxEmitDepth + 1]effects
	depth int
	// actions have been committed and wait to run. While they run, chain is the chain position of the
	// current one.
	actions []action
	acting  bool
	chain   int
	stopped bool
}

// Load builds a set without touching the engine or the store, so it may run on any goroutine. The error has a line
// for each script that failed. If only add-ons did, the set is returned too, and can run without them.
func (h *Host) Load(sources Sources) (*Set, error) {
	if err := luavm.Check(); err != nil {
		return nil, err
	}
	s := &Set{host: h, sources: sources}
	load := s.load
	if sources.AtAnyCost {
		load = s.loadAtAnyCost
	}
	var errs []error
	add := func(name string, addon *Addon) {
		sc, err := load(origin{name: name, addon: addon, now: sources.Now, uptime: sources.Uptime, help: s.help(), read: sources.ReadFile})
		s.scripts, errs = append(s.scripts, sc), append(errs, err)
		s.index()
	}
	add("rules", nil)
	for _, addon := range sources.Addons {
		add(addon.Name, &addon)
	}
	s.checkQueries()
	if s.scripts[0].broken && !sources.AtAnyCost {
		return nil, errors.Join(errs...)
	}
	return s, errors.Join(errs...)
}

func (s *Set) index() {
	all := declared{hooks: map[string][]hook{}}
	for _, sc := range s.scripts {
		if !sc.broken {
			all.queries, all.rules = append(all.queries, sc.queries...), append(all.rules, sc.rules...)
			for event, hooks := range sc.hooks {
				all.hooks[event] = append(all.hooks[event], hooks...)
			}
		}
	}
	// An add-on's route comes first, since the rules usually end with one that takes everything.
	for _, sc := range slices.Concat(s.scripts[1:], s.scripts[:1]) {
		all.routes = append(all.routes, sc.routes...)
	}
	slices.SortStableFunc(all.queries, func(a, b queryHandler) int { return cmp.Compare(b.priority, a.priority) })
	s.declared = all
}

// Start puts into effect what the scripts asked for while they loaded.
func (s *Set) Start() {
	reloaded := s.host.started
	s.host.started, s.stopped = true, false
	s.host.restoreMutes()
	for _, sc := range s.scripts {
		sc.start()
	}
	s.runActions()
	notify(s.hooks[eventStart], reloaded)
}

// Stop cancels the set's timers and closes what it opened. Programs and messages that are under way still
// get their callbacks, so a reload loses no answer. Callbacks that wait for the end of a pause are called
// now.
func (s *Set) Stop() {
	if s.stopped {
		return
	}
	s.stopped = true
	notify(s.hooks[eventStop])
	for _, sc := range s.scripts {
		sc.retire()
		sc.suspendedUntil = 0
		clear(sc.accounts)
		sc.endWaiting(func(w *waitingCall) { sc.engine().After(0, w.run) })
	}
}

// Rules lists the rules that the scripts declared, in the order of declaration.
func (s *Set) Rules() []core.Rule { return slices.Clone(s.rules) }

// Worked reports whether a rule has run to its end on any packet.
func (s *Set) Worked(rule core.Rule) bool {
	return slices.ContainsFunc(s.routes, func(h hook) bool { return h.rule == rule && *h.worked })
}

// ScriptStatus is the health of the rules or of an add-on.
type ScriptStatus struct {
	Name, File string
	Suspended  bool
	Failures   uint64
	// LastError is empty if the script never failed.
	LastError string
	// JSON is the object that the script last passed to digi.status, or "".
	JSON string
}

// Status returns the health of each script, the rules first. It must be called on the engine's goroutine.
func (s *Set) Status() []ScriptStatus {
	list := make([]ScriptStatus, len(s.scripts))
	for i, sc := range s.scripts {
		list[i] = ScriptStatus{sc.name, sc.file, sc.suspended(), sc.failures, sc.lastError, sc.published}
	}
	return list
}
