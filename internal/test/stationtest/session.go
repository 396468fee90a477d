package stationtest

import (
	"strings"
	"testing"
	"time"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/replay"
	"digid/internal/text/textfile"
	"digid/rules"
)

// Session is a station on a virtual clock for what a transcript cannot say: reloads, and a clock that is set.
// A script's error fails the test.
type Session struct {
	// Sent holds the tx lines, and Notices the text of each notice, since they were last emptied.
	Sent, Notices []string
	Dir           string
	// MayFail lets scripts fail.
	MayFail bool

	t      testing.TB
	zero   time.Time
	engine *core.Engine
	host   *rules.Host
	set    *rules.Set
}

// Start runs the station in a folder from a time in RFC 3339.
func Start(t testing.TB, dir, start string) *Session {
	t.Helper()
	s := &Session{t: t, Dir: dir}
	s.engine = core.New(core.Environment{
		Clock:    func(uptime time.Duration) time.Time { return s.zero.Add(uptime) },
		Transmit: func(core.Transmission) error { return nil },
		Observe:  s.observe,
	})
	s.host = rules.NewHost(s.engine, rules.HostOptions{Dir: dir})
	t.Cleanup(s.host.Close)
	s.SetClock(start)
	s.Reload()
	return s
}

func (s *Session) observe(e core.Event) {
	if line, ok := replay.SentLine(e); ok {
		s.Sent = append(s.Sent, line.String())
	} else if e.Notice != nil {
		s.Notices = append(s.Notices, e.Notice.Text)
		if e.Notice.Level == core.LevelError && !s.MayFail {
			s.t.Error(e.Notice.Text)
		}
	}
}

// SetClock sets the time of day, and leaves the time since the start alone.
func (s *Session) SetClock(now string) {
	s.t.Helper()
	at, err := time.Parse(time.RFC3339, now)
	if err != nil {
		s.t.Fatal(err)
	}
	s.zero = at.Add(-s.engine.Uptime())
}

// Reload swaps in the files as they are now.
func (s *Session) Reload() {
	s.t.Helper()
	if err := s.TryReload(); err != nil {
		s.t.Fatal(err)
	}
}

// TryReload is Reload for scripts that may be refused.
func (s *Session) TryReload() error {
	s.t.Helper()
	c := Load(s.t, s.Dir)
	sources := c.Sources(textfile.Read)
	sources.Now, sources.Uptime = s.engine.Now(), s.engine.Uptime()
	set, err := s.host.Load(sources)
	if err != nil {
		return err
	}
	s.set = set
	s.engine.Configure(c.Settings, s.set)
	for _, port := range c.Settings.Ports {
		s.engine.SetUp(port.Name, true)
	}
	return nil
}

// RunTo lets the station run until so many seconds after its start.
func (s *Session) RunTo(seconds float64) {
	end := time.Duration(seconds * float64(time.Second))
	for due, ok := s.engine.Next(); ok && due < end; due, ok = s.engine.Next() {
		s.engine.Advance(due)
	}
	s.engine.Advance(end)
}

// Hear lets a port hear a packet in TNC-2 text.
func (s *Session) Hear(port, packet string) {
	s.t.Helper()
	data, err := ax25.ParseText(packet)
	if err != nil {
		s.t.Fatal(err)
	}
	s.engine.Hear(core.Reception{Port: port, Data: data})
}

// Status returns the JSON that an add-on has passed to digi.status.
func (s *Session) Status(addon string) string {
	for _, script := range s.set.Status() {
		if script.Name == addon {
			return script.JSON
		}
	}
	return ""
}

// ExpectSent empties Sent, and fails the test unless each line fitted its pattern: the whole seconds,
// a blank, and a part of the rest.
func (s *Session) ExpectSent(patterns ...string) {
	s.t.Helper()
	fits := len(patterns) == len(s.Sent)
	for i := 0; fits && i < len(patterns); i++ {
		seconds, part, _ := strings.Cut(patterns[i], " ")
		fits = s.Sent[i][:strings.IndexAny(s.Sent[i], ". ")] == seconds && strings.Contains(s.Sent[i], part)
	}
	if !fits {
		s.t.Errorf("sent:\n%s\nwant:\n%s", strings.Join(s.Sent, "\n"), strings.Join(patterns, "\n"))
	}
	s.Sent = nil
}

// Noticed counts the notices that hold this text.
func (s *Session) Noticed(part string) (n int) {
	for _, notice := range s.Notices {
		if strings.Contains(notice, part) {
			n++
		}
	}
	return n
}
