// Package station runs a live station: the engine on the real clock, between
// its ports, its scripts and its stored state, and reloaded when a file is saved.
package station

import (
	"context"
	"fmt"
	"time"

	"digid/core"
	"digid/internal/config"
	"digid/internal/replay/trial"
	"digid/internal/station/atlas"
	"digid/internal/station/mail"
	"digid/internal/station/watch"
	"digid/internal/store"
	"digid/internal/version"
	"digid/ports"
	"digid/rules"
)

const (
	// inboxSize is how many tasks wait for the engine, and how many frames of each kind. Beyond it the ports stop reading.
	inboxSize = 1024
	// source names the station itself in notices.
	source = "station"
)

// Service is something that runs beside the engine and follows it, such as a log or a server.
// Configure and Observe are called on the engine's goroutine and may not block.
type Service interface {
	// Configure is called at the start and after each reload.
	Configure(*Station, *config.Config)
	Observe(core.Event)
	// Close is called when the engine has stopped.
	Close()
}

// Options says which station to run.
type Options struct {
	// Path is the configuration, or its folder.
	Path     string
	Services []Service
	// Adapt, which may be nil, changes each configuration before it is used.
	Adapt func(*config.Config)
	// Clock is nil for the system's clock.
	Clock Clock
}

// Exit is the end of a station that a script asked for.
type Exit struct{ Status int }

func (e Exit) Error() string {
	return fmt.Sprintf("a script ended the station with status %d", e.Status)
}

// State is the running station, as a function passed to [Station.Do] may use it.
type State struct {
	Engine *core.Engine
	Host   *rules.Host
	Rules  *rules.Set
	Config *config.Config
	Atlas  *atlas.Atlas
	// ReadFile gives the files as the running scripts read them. Any goroutine may call it.
	ReadFile func(path string) ([]byte, error)
	// Loaded is the time of the last successful load, and Reloads counts those after the first.
	Loaded  time.Time
	Reloads uint64
	// LoadError is why the files on disk are not what is running, or nil.
	LoadError error
	// Changed is the time of the last load at which a file had changed. Change is what that did to the recent traffic, or nil.
	Changed time.Time
	Change  *trial.Change
}

// Station is a live station. Its methods may be called from any goroutine.
type Station struct {
	options Options
	clock   Clock
	store   *store.Store
	ports   *ports.Set
	mail    *mail.Box

	// These belong to the engine's goroutine.
	state   State
	exit    error
	heard   *heardKeeper
	traffic *recentTraffic
	// hashes are those of the files at the last load.
	hashes map[string]watch.Hash
	// runsFlawed is set while the station runs the very files that have a mistake, for want of older ones.
	runsFlawed bool
	repeats    repeatWatch
	radios     map[string]*radioWatch

	frames  frames
	inbox   chan func()
	reloads chan chan<- error
	stopped chan struct{}
}

// New returns a station that has opened nothing yet.
func New(options Options) *Station {
	clock := options.Clock
	if clock == nil {
		clock = newSystemClock()
	}
	return &Station{
		options: options,
		clock:   clock,
		frames:  frames{radio: make(chan frame, inboxSize), other: make(chan frame, inboxSize)},
		inbox:   make(chan func(), inboxSize),
		reloads: make(chan chan<- error, 1),
		stopped: make(chan struct{}),
	}
}

// Run loads the station and runs its engine, on the caller's goroutine, until ctx ends.
// It fails only if the station cannot start, or with [Exit]. It may be called once.
func (s *Station) Run(ctx context.Context) error {
	defer func() {
		for _, service := range s.options.Services {
			service.Close()
		}
	}()
	files := newFileLog()
	c, err := s.readConfig(files)
	if err != nil {
		return err
	}
	if err := s.openStore(c); err != nil {
		return err
	}
	defer func() { _ = s.store.Close() }() // the store reports its own failures

	engine := core.New(core.Environment{
		Clock:    func(time.Duration) time.Time { return s.clock.Now() },
		Transmit: func(t core.Transmission) error { return s.ports.Send(t) },
		Recall:   func(port string, spare func(core.Transmission) bool) { s.ports.Recall(port, spare) },
		Observe:  s.observe,
		Urgent:   func() bool { return s.radioWait() > patience },
		Problems: s.problems, ProblemChanged: s.problemChanged,
		Unanswered: func(q *core.Query) { s.mail.Receive(q) },
		LateAck:    func(from, id string, d core.Delivery) { s.mail.LateAck(from, id, d) },
	})
	host := rules.NewHost(engine, rules.HostOptions{
		Dir: c.Dir, Store: s.store, Post: s.Post, Reload: s.Reload, RadioWait: s.radioWait,
		Exit: func(status int) { s.exit = Exit{status} },
	})
	s.state = State{Engine: engine, Host: host}
	s.heard = restoreHeard(engine, s.store)
	s.traffic = restoreTraffic(engine, s.store)
	s.mail = mail.Open(engine, s.store)
	s.openAtlas()
	first, err := s.firstLoad(c, files)
	if err != nil {
		return err
	}
	s.ports = ports.NewSet(s.Hear, s.portEvent)
	s.options.Services = append(s.options.Services, s.newClients())
	engine.Every(problemInterval, problemInterval, engine.ReviewProblems)
	s.install(first)
	engine.Notify(core.LevelInfo, source, "digid %s runs as %s", version.Number, c.Settings.Call)

	stopReloading := s.startReloading(first.files.hashes)
	s.loop(ctx)
	s.guarded(engine.End)
	close(s.stopped)
	s.ports.Close()
	host.Close()
	stopReloading()
	s.storeLists()
	return s.exit
}

func (s *Station) observe(e core.Event) {
	if d := e.Decision; d != nil {
		s.traffic.observe(e)
		s.mail.Overhear(d)
		s.repeats.observe(d, s.state.Engine)
		if radio := s.radios[d.Port]; radio != nil && d.Packet != nil && !d.Resumed {
			radio.heard(e.Uptime)
		}
	}
	s.followAtlas(e)
	for _, service := range s.options.Services {
		service.Observe(e)
	}
}

// Notify publishes a notice from outside the engine's goroutine.
func (s *Station) Notify(level core.Level, from, format string, args ...any) {
	s.Post(func() { s.state.Engine.Notify(level, from, format, args...) })
}

// Ports returns the state of the devices. It may be called once a service has been configured.
func (s *Station) Ports() []ports.Status { return s.ports.Status() }

// Mail returns the sysop's messages. It may be called once a service has been configured.
func (s *Station) Mail() *mail.Box { return s.mail }

// SendMessage sends a message of the sysop's, and returns it as it begins to wait.
func (s *Station) SendMessage(ctx context.Context, d mail.Draft) (mail.Message, error) {
	var m mail.Message
	var refusal error
	if err := s.Do(ctx, func(*State) {
		if refusal = ctx.Err(); refusal == nil { // or else the caller has been told that it failed
			m, refusal = s.mail.Send(d)
		}
	}); err != nil {
		return mail.Message{}, err
	}
	return m, refusal
}

func (s *Station) portEvent(e ports.Event) {
	s.Post(func() {
		s.report(e)
		if e.Kind == ports.EventUp || e.Kind == ports.EventDown {
			s.state.Engine.SetUp(e.Port, e.Kind == ports.EventUp)
		}
	})
}

func (s *Station) report(e ports.Event) {
	level, prefix := core.LevelWarning, ""
	switch e.Kind {
	case ports.EventUp:
		level, prefix = core.LevelInfo, "up: "
	case ports.EventDown:
		prefix = "down, and being retried: "
	case ports.EventNote:
		level = core.LevelInfo
	case ports.EventDropped:
		prefix = "dropped: "
	}
	s.state.Engine.Notify(level, e.Port, "%s%s", prefix, e.Text)
}
