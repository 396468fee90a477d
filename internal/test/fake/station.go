package fake

import (
	"strings"
	"testing"

	"digid/core"
	"digid/core/ax25"
	"digid/ports"
)

// Station is a set of ports with no engine behind it. It is closed when the test ends.
type Station struct {
	*ports.Set
	Heard  chan core.Reception
	Events chan ports.Event

	t testing.TB
}

// NewStation opens the ports.
func NewStation(t testing.TB, specs ...ports.Spec) *Station {
	s := &Station{t: t, Heard: make(chan core.Reception, 1<<12), Events: make(chan ports.Event, 1<<10)}
	s.Set = ports.NewSet(func(r core.Reception) { s.Heard <- r }, func(e ports.Event) { s.Events <- e })
	t.Cleanup(s.Close)
	s.Apply(specs)
	return s
}

// Queue hands a port a packet in TNC-2 text, and fails the test if it is refused.
func (s *Station) Queue(port string, origin core.Origin, packet string) {
	s.t.Helper()
	check(s.t, s.Send(core.Transmission{Port: port, Origin: origin, Frame: Frame(s.t, packet)}))
}

// ExpectHeard fails the test unless this is the next packet heard.
func (s *Station) ExpectHeard(port, packet string) {
	s.t.Helper()
	r := Receive(s.t, s.Heard, packet)
	got := string(r.Data)
	if !r.Text {
		got = ax25.Format(r.Data)
	}
	if r.Port != port || got != packet {
		s.t.Fatalf("port %s heard %q, want %q on port %s", r.Port, got, packet, port)
	}
}

// Await skips events up to one of this kind whose text contains part.
func (s *Station) Await(kind ports.EventKind, part string) ports.Event {
	s.t.Helper()
	return AwaitEvent(s.t, s.Events, kind, part)
}

// AwaitEvent is [Station.Await] for any channel.
func AwaitEvent(t testing.TB, events <-chan ports.Event, kind ports.EventKind, part string) ports.Event {
	t.Helper()
	for {
		e := Receive(t, events, "the event "+kind.String()+" "+part)
		if e.Kind == kind && strings.Contains(e.Text, part) {
			return e
		}
		t.Logf("skipped %s %s: %s", e.Port, e.Kind, e.Text)
	}
}
