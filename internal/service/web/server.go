// Package web serves the station's page, its data as JSON, and its metrics. With a password
// it can send messages. It can change nothing else.
//
// On the engine's goroutine it only records events. Requests are answered from one snapshot
// that all share, so the engine's work does not grow with the number of browsers.
package web

import (
	"context"
	"sync"

	"digid/core"
	"digid/internal/config"
	"digid/internal/station"
	"digid/ports"
)

// source names the server in notices.
const source = "web"

// Server is a [station.Service] that follows the configuration's [web].
type Server struct {
	// site belongs to the engine's goroutine, and is nil while there is no [web].
	site    *site
	running sync.WaitGroup
}

// NewServer returns a server that does nothing until a configuration asks for it.
func NewServer() *Server { return &Server{} }

// Configure starts, moves or stops the server.
func (s *Server) Configure(st *station.Station, c *config.Config) {
	if c.Web.Listen == "" {
		s.stop()
		return
	}
	if s.site == nil {
		started := newSite(st)
		s.running.Go(started.run)
		s.site = started
	}
	s.site.record.reloaded(c.Settings.Ports)
	s.site.desk.configure(c.Web)
	listener := c.Web
	listener.Password = nil // a new one is no reason to open it again
	s.site.supervisor.Apply([]ports.Spec{{Name: source, Driver: driver{listener, s.site}}})
}

// Observe records an event.
func (s *Server) Observe(e core.Event) {
	if s.site != nil {
		s.site.record.add(e)
	}
}

// Close stops listening and ends all requests.
func (s *Server) Close() {
	s.stop()
	s.running.Wait()
}

func (s *Server) stop() {
	if s.site != nil {
		s.site.cancel()
		s.site = nil
	}
}

// site is all that exists while the station has a [web], wherever it listens.
type site struct {
	station *station.Station
	ctx     context.Context
	cancel  context.CancelFunc
	// The listener is opened, retried and reloaded just like the device of a port.
	supervisor *ports.Set

	record    *record // belongs to the engine's goroutine
	snapshots snapshots
	desk      *desk
	// Requests take turns, and so do explanations.
	requests, explanations turnstile
}

func newSite(st *station.Station) *site {
	s := &site{station: st, record: newRecord(), requests: newTurnstile(), explanations: newTurnstile()}
	s.desk = newDesk(st)
	s.ctx, s.cancel = context.WithCancel(context.Background())
	s.snapshots = snapshots{take: s.takeSnapshot, lock: newTurnstile()}
	s.supervisor = ports.NewSet(nil, func(e ports.Event) {
		if e.Kind == ports.EventDown {
			st.Notify(core.LevelWarning, source, "there is no page: %s; the station keeps running and tries again", e.Text)
		}
	})
	return s
}

func (s *site) run() {
	defer s.supervisor.Close()
	s.keepHistory()
}
