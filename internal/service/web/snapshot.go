package web

import (
	"context"
	"encoding/json"
	"maps"
	"net/http"
	"sync"
	"time"

	"digid/core"
	"digid/core/aprs"
	"digid/internal/config"
	"digid/internal/replay/trial"
	"digid/internal/station"
	"digid/internal/station/atlas"
	"digid/ports"
	"digid/rules"
)

const (
	// snapshotLife is how long one snapshot answers all requests.
	snapshotLife = 500 * time.Millisecond
	// engineLimit is how long the engine may take to get to a snapshot before it counts as stuck.
	engineLimit = 5 * time.Second
	// maxHeard is how much of the heard list a snapshot holds.
	maxHeard = 500
)

// snapshot is the station at one moment. The engine's goroutine only copies; what takes longer is done later, and once.
type snapshot struct {
	now    time.Time
	uptime time.Duration

	config    *config.Config
	readFile  func(path string) ([]byte, error)
	loaded    time.Time
	reloads   uint64
	loadError error
	problems  []core.Problem
	change    *trial.Change

	position   *aprs.Position
	ports      []portSnapshot
	heard      []core.Heard
	heardCount int
	atlas      atlas.View
	rules      []core.Rule
	scripts    []rules.ScriptStatus
	record     record

	// entries is the record's traffic as JSON, oldest first.
	entries []encodedEntry

	status                                                             func() *statusData
	statusJSON, heardJSON, hourJSON, dayJSON, changesJSON, metricsText func() ([]byte, error)
}

type portSnapshot struct {
	core.PortStatus
	device  ports.Status
	history portHistory
}

// timeAt gives the time of day at an uptime, by the clock as it is set now.
func (v *snapshot) timeAt(uptime time.Duration) instant { return instant(v.now.Add(uptime - v.uptime)) }

// snapshots shares the latest snapshot, or the failure to take one, among all requests.
type snapshots struct {
	take func(previous *snapshot) (*snapshot, error)

	lock   turnstile // guards the rest
	latest *snapshot
	err    error
	taken  time.Time
}

func (s *snapshots) get(ctx context.Context) (*snapshot, error) {
	if !s.lock.enter(ctx) {
		return nil, ctx.Err()
	}
	defer s.lock.leave()
	if time.Since(s.taken) >= snapshotLife {
		s.latest, s.err = s.take(s.latest)
		s.taken = time.Now()
	}
	return s.latest, s.err
}

func (s *site) takeSnapshot(previous *snapshot) (*snapshot, error) {
	ctx, cancel := context.WithTimeout(s.ctx, engineLimit)
	defer cancel()
	v := &snapshot{}
	if s.station.Do(ctx, func(state *station.State) { v.copy(state, s.station.Ports(), s.record) }) != nil {
		return nil, refuse(http.StatusServiceUnavailable, "the station does not answer")
	}
	v.status = sync.OnceValue(v.describeStatus)
	v.statusJSON = sync.OnceValues(func() ([]byte, error) { return json.Marshal(v.status()) })
	v.heardJSON = sync.OnceValues(v.encodeHeard)
	v.changesJSON = sync.OnceValues(v.encodeChanges)
	v.metricsText = sync.OnceValues(v.encodeMetrics)
	v.hourJSON = sync.OnceValues(func() ([]byte, error) {
		return v.encodeHistory(hourStep, func(h portHistory) series { return h.hour })
	})
	v.dayJSON = sync.OnceValues(func() ([]byte, error) {
		return v.encodeHistory(dayStep, func(h portHistory) series { return h.day })
	})
	if err := v.encodeEntries(previous); err != nil {
		return nil, err
	}
	return v, nil
}

// copy runs on the engine's goroutine.
func (v *snapshot) copy(state *station.State, devices []ports.Status, r *record) {
	engine := state.Engine
	v.now, v.uptime, v.position = engine.Now(), engine.Uptime(), engine.Position()
	v.config, v.readFile = state.Config, state.ReadFile
	v.loaded, v.reloads, v.loadError = state.Loaded, state.Reloads, state.LoadError
	v.problems, v.change = engine.Problems(), state.Change
	v.rules, v.scripts = state.Rules.Rules(), state.Rules.Status()

	v.record = *r
	v.record.guards, v.record.notices, v.record.rules = maps.Clone(r.guards), maps.Clone(r.notices), maps.Clone(r.rules)
	v.record.held, v.record.histories = nil, nil
	for _, device := range devices {
		if port, ok := engine.Port(device.Name); ok && r.histories[device.Name] != nil {
			v.ports = append(v.ports, portSnapshot{port, device, *r.histories[device.Name]})
		}
	}

	v.atlas = state.Atlas.View()
	v.heardCount = engine.HeardCount()
	v.heard = make([]core.Heard, 0, min(v.heardCount, maxHeard))
	for h := range engine.HeardList() {
		if len(v.heard) == maxHeard {
			break
		}
		v.heard = append(v.heard, h)
	}
}
