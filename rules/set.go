package rules

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"digid/core"
	"digid/rules/internal/luavm"
)

// Sources names the scripts of one configuration.
type Sources struct {
	Settings core.Settings
	// Rules is the rules file, or "" for the standard rules.
	Rules  string
	Addons []Addon
	// Secrets are files and folders that scripts may not read.
	Secrets []string
	// ReadFile reads all that scripts read while they load, so that the caller can watch it.
	ReadFile func(path string) ([]byte, error)
	// Now and Uptime are the engine's times, which loading scripts see.
	Now    time.Time
	Uptime time.Duration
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
	phase   phase
	// renewing is set once the set has asked to be replaced.
	renewing bool
	// When the set was started and stopped, and the actions that it has asked for since.
	startedAt, retiredAt time.Duration
	lateActions          int

	routes  []hook
	hooks   map[string][]hook
	queries []queryHandler
	rules   []core.Rule

	// What would enter Lua again, or must wait for the start, is queued until no script runs.
	tasks    []func()
	depth    int
	draining bool
	chain    int // the place of the running task among those that queued one another
}

type phase int

const (
	loading phase = iota
	running
	retired
)

// Load builds a set without touching the engine, so it may run on any goroutine. The error has a line
// for each script that failed. If only add-ons did, the set is returned too, and can run without them.
func (h *Host) Load(sources Sources) (*Set, error) {
	if err := luavm.Check(); err != nil {
		return nil, err
	}
	s := &Set{host: h, sources: sources, hooks: map[string][]hook{}}
	rulesErr := s.loadRules()
	errs := []error{rulesErr}
	for _, addon := range sources.Addons {
		errs = append(errs, s.loadAddon(addon))
	}
	if rulesErr != nil {
		return nil, errors.Join(errs...)
	}
	// An add-on's route comes first, since the rules usually end with one that takes everything.
	slices.SortStableFunc(s.routes, func(a, b hook) int { return cmp.Compare(a.script.rank(), b.script.rank()) })
	slices.SortStableFunc(s.queries, func(a, b queryHandler) int { return cmp.Compare(b.priority, a.priority) })
	return s, errors.Join(errs...)
}

// Start puts into effect what the scripts asked for while they loaded.
func (s *Set) Start() {
	reloaded := s.host.started
	s.host.started, s.phase, s.startedAt = true, running, s.host.engine.Uptime()
	s.host.restoreMutes()
	s.drain()
	s.notifyHooks(eventStart, reloaded)
}

// Stop cancels the set's timers and closes what it opened. Programs and messages
// that are under way still get their callbacks, so a reload loses no answer.
func (s *Set) Stop() {
	s.notifyHooks(eventStop)
	s.phase, s.retiredAt = retired, s.host.engine.Uptime()
	for _, sc := range s.scripts {
		sc.release()
	}
}

// Rules lists the rules that the scripts declared, in the order of declaration.
func (s *Set) Rules() []core.Rule { return slices.Clone(s.rules) }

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
