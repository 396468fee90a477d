package station

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"digid/core"
	"digid/internal/config"
	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
)

const standardRules = `digi.route(require("digi.wide").standard())` + "\n"

// site is a station's folder and its TNC, and the station that runs there.
type site struct {
	*Station
	t     *testing.T
	dir   string
	tnc   *fake.TNC
	clock *fake.Clock
	// onEvent, which may be nil, is called on the engine's goroutine.
	onEvent func(core.Event)
	adapt   func(*config.Config)
	// ownClock, which may be nil, is called on the engine's goroutine, and gives the clock to use.
	ownClock func(*fake.Clock) Clock
	cancel   context.CancelFunc
	ended    chan error

	mu      sync.Mutex
	notices []string
}

// newSite writes a station with one port, vhf. The tables are added to its configuration.
func newSite(t *testing.T, tables, rules string) *site {
	s := &site{t: t, tnc: fake.NewTCPTNC(t), clock: fake.NewClock()}
	s.dir = stationtest.Folder(t, map[string]string{"rules.lua": rules, "digid.toml": fmt.Sprintf(
		"callsign = 'N0DIG-1'\nrules = 'rules.lua'\n[ports.vhf]\ntype = 'kiss-tcp'\naddress = %q\n%s", s.tnc.Address, tables)})
	return s
}

// launch runs the station, and does not wait for it.
func (s *site) launch() {
	s.tnc.Unplug()
	s.tnc.Plug()
	s.clock, s.notices = s.clock.Restarted(), nil
	ctx, cancel := context.WithCancel(context.Background())
	made, ended := make(chan struct{}), make(chan error, 1)
	go func() {
		defer close(ended)
		options := Options{Path: s.dir, Clock: s.clock, Adapt: s.adapt, Services: []Service{s}}
		if s.ownClock != nil {
			options.Clock = s.ownClock(s.clock)
		}
		s.Station = New(options)
		close(made)
		ended <- s.Run(ctx)
	}()
	<-made
	s.ended, s.cancel = ended, cancel
	s.t.Cleanup(func() {
		cancel()
		if err := <-ended; err != nil {
			s.t.Error(err)
		}
	})
}

func (s *site) start() *site {
	s.t.Helper()
	s.launch()
	s.await("vhf: up")
	return s
}

func (s *site) stop() {
	s.t.Helper()
	s.cancel()
	if err := fake.Receive(s.t, s.ended, "the end"); err != nil {
		s.t.Fatal(err)
	}
}

func (s *site) Configure(*Station, *config.Config) {}
func (s *site) Close()                             {}

func (s *site) Observe(e core.Event) {
	if s.onEvent != nil {
		s.onEvent(e)
	}
	if e.Notice != nil {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.notices = append(s.notices, e.Notice.Source+": "+e.Notice.Text)
	}
}

// await waits for a notice with this text, and forgets it.
func (s *site) await(text string) {
	s.t.Helper()
	fake.Eventually(s.t, fmt.Sprintf("the notice %q", text), func() bool {
		s.mu.Lock()
		defer s.mu.Unlock()
		i := slices.IndexFunc(s.notices, func(n string) bool { return strings.Contains(n, text) })
		if i >= 0 {
			s.notices = slices.Delete(s.notices, i, i+1)
		}
		return i >= 0
	})
}

func (s *site) do(task func(*State)) {
	s.t.Helper()
	if err := s.Do(s.t.Context(), task); err != nil {
		s.t.Fatal(err)
	}
}

// repeats fails the test unless the next frame that the station sends is the repeat of a packet with this status.
func (s *site) repeats(status string) {
	s.t.Helper()
	s.tnc.Hear(0, "N0ABC>APRS,WIDE1-1:>"+status)
	s.tnc.Expect(0, "N0ABC>APRS,N0DIG-1*:>"+status)
}

func (s *site) write(name, text string) { stationtest.Write(s.t, s.dir, name, text) }
