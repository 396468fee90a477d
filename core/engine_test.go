package core

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"digid/core/ax25"
)

// bench is an engine between a policy of plain functions and a list of what it sent.
type bench struct {
	*Engine
	t       testing.TB
	wall    time.Time
	refuse  error
	sent    []string
	last    *Decision
	onSent  func(Event)
	route   func(*Packet) []Output
	onQuery func(*Query)
}

func (*bench) Start()                              {}
func (*bench) Stop()                               {}
func (*bench) Heard(*Packet, Fate, Step) []Verdict { return nil }
func (*bench) Send(Transmission) Verdict           { return Verdict{} }
func (*bench) Sent(Transmission)                   {}
func (*bench) Message(*Query) Verdict              { return Verdict{} }
func (*bench) Beacon(string)                       {}
func (*bench) PortChanged(string, bool)            {}
func (b *bench) Query(q *Query)                    { b.onQuery(q) }
func (b *bench) Route(p *Packet) []Verdict         { return []Verdict{{Outputs: b.route(p)}} }

var ownCall = ax25.Address{Call: "N0DIG", SSID: 1}

// newBench has the radio ports 1 and 2, and repeats everything unchanged where it was heard.
func newBench(t testing.TB, change func(*Settings)) *bench {
	b := &bench{t: t, wall: time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)}
	b.route = func(p *Packet) []Output { return []Output{{Port: p.Port, Frame: p.Frame}} }
	b.Engine = New(Environment{
		Clock: func(uptime time.Duration) time.Time { return b.wall.Add(uptime) },
		Transmit: func(t Transmission) error {
			if b.refuse == nil {
				b.sent = append(b.sent, fmt.Sprintf("%g %s %s", b.Uptime().Seconds(), t.Port, t.Frame))
			}
			return b.refuse
		},
		Observe: func(e Event) {
			if e.Decision != nil {
				b.last = e.Decision
			} else if e.Sent != nil && b.onSent != nil {
				b.onSent(e)
			}
		},
	})
	s := DefaultSettings()
	s.Call, s.Ports = ownCall, []Port{{Name: "1", Call: ownCall, Baud: 1200}, {Name: "2", Call: ownCall, Baud: 1200}}
	if change != nil {
		change(&s)
	}
	b.Configure(s, b)
	return b
}

// RunUntil moves a virtual clock on to uptime, and stops at every timer on the way.
func (b *bench) RunUntil(uptime time.Duration) {
	for due, ok := b.Next(); ok && due < uptime; due, ok = b.Next() {
		b.Advance(due)
	}
	b.Advance(uptime)
}

func (b *bench) hear(second float64, port, packet string) {
	b.t.Helper()
	data, err := ax25.ParseText(packet)
	if err != nil {
		b.t.Fatal(err)
	}
	b.RunUntil(time.Duration(second * float64(time.Second)))
	b.Hear(Reception{Port: port, Data: data})
}

// expect checks what was sent since the last call.
func (b *bench) expect(lines ...string) {
	b.t.Helper()
	if !slices.Equal(b.sent, lines) {
		b.t.Errorf("sent:\n  %s\nwant:\n  %s", strings.Join(b.sent, "\n  "), strings.Join(lines, "\n  "))
	}
	b.sent = nil
}

func (b *bench) expectDrop(g Guard) {
	b.t.Helper()
	if fate, by := b.last.Outcome(); fate != FateDropped || by.Guard != g || by.Reason == "" {
		b.t.Errorf("%s was %s by %+v; want guard %s", b.last.Text(), fate, by, g)
	}
}

func TestGuardsHoldAgainstAPolicyThatRepeatsEverything(t *testing.T) {
	b := newBench(t, nil)
	for packet, guard := range map[string]Guard{
		"N0DIG-1>APRS,WIDE2-2:>own":              GuardOwnSource,
		"N0ABC>APRS,N0DIG-1,N0ONE*,WIDE2-1:>ran": GuardLoop,
		"hex:0102":                               GuardInvalid,
		"hex:82a0a4a64040e0dc60828486406103f0":   GuardInvalid,
	} {
		b.hear(0, "1", packet)
		b.expectDrop(guard)
	}
	b.route = func(p *Packet) []Output {
		return []Output{{Port: "1", Frame: ax25.NewUI(p.Frame.Source, p.Frame.Dest, nil, "other")}}
	}
	b.hear(0, "1", "N0ABC>APRS:>text")
	b.expectDrop(GuardAltered)
	b.expect()
}

func TestDuplicatesAreKeptForEachPort(t *testing.T) {
	b := newBench(t, nil)
	b.hear(0, "1", "N0ABC>APRS:>x")
	b.hear(1, "2", "N0ABC>APRS:>x")
	b.hear(29.9, "1", "N0ABC>APRS-3,N0ONE*:>x <0x0d>")
	b.expectDrop(GuardDuplicate)
	b.wall = b.wall.AddDate(-20, 0, 0) // the duplicate table does not use the time of day
	b.hear(30, "1", "N0ABC>APRS:>x")
	b.expect("0 1 N0ABC>APRS:>x", "1 2 N0ABC>APRS:>x", "30 1 N0ABC>APRS:>x")
}

func TestTunedDuplicates(t *testing.T) {
	b := newBench(t, func(s *Settings) {
		s.Duplicates = DuplicateSettings{
			Key: KeySourceInfo, Window: 300 * time.Second, ShortWindow: 10 * time.Second, ShortPrefixes: ":", Shared: true, PassDirect: true,
		}
	})
	b.hear(0, "1", "N0ABC>APRS:>x")
	b.hear(0, "1", "N0ABC>APRS::x")
	b.hear(20, "2", "N0ABC>OTHER,N0ONE*:>x")
	b.hear(21, "1", "N0ABC>APRS,N0ONE*::x")
	b.hear(22, "1", "N0ABC>APRS:>x")
	b.expectDrop(GuardDuplicate) // unchanged, so it may be another station's copy
	b.route = crossOver
	b.hear(23, "1", "N0ABC>APRS:>x")
	b.expect("0 1 N0ABC>APRS:>x", "0 1 N0ABC>APRS::x", "21 1 N0ABC>APRS,N0ONE*::x", "23 2 N0ABC>APRS:>x")
}

func TestConnectedModeRetriesAreNoDuplicates(t *testing.T) {
	const sabm = "hex:82a0a4a64040e09c6082848640613f"
	b := newBench(t, nil)
	b.route = crossOver
	b.hear(0, "1", sabm)
	b.hear(3, "1", sabm)
	b.expect("0 2 "+sabm, "3 2 "+sabm)
}

func crossOver(p *Packet) []Output { return []Output{{Port: "2", Frame: p.Frame}} }

func TestAFrameWithNoDuplicateCheckDoesNotLeaveAsItCame(t *testing.T) {
	for packet, duplicates := range map[string]DuplicateSettings{
		"hex:82a0a4a64040e09c6082848640613f": {Window: time.Minute, Key: KeySourceInfo},
		"N0ABC>APRS,WIDE1-1:>no window":      {},
		"N0ABC>APRS::no short window":        {Window: time.Minute, ShortPrefixes: ":"},
	} {
		b := newBench(t, func(s *Settings) { s.Duplicates = duplicates })
		b.hear(0, "1", packet)
		b.expectDrop(GuardLoop)
		b.expect()
	}
}

func TestTablesAreBoundedAndTellAllPacketsApart(t *testing.T) {
	b := newBench(t, nil)
	const count = maxDuplicates + 1000
	for i := range count {
		b.hear(0, "1", fmt.Sprintf("N%05d>APRS:>x", i))
	}
	if len(b.sent) != count || len(b.Duplicates()) != maxDuplicates || b.HeardCount() != b.settings.Heard.Size {
		t.Errorf("%d sent, %d duplicates, %d heard", len(b.sent), len(b.Duplicates()), b.HeardCount())
	}
	b.hear(31, "1", "N0ABC>APRS:>x")
	if n := b.duplicates.len(); n != 1 {
		t.Errorf("%d entries are left after the window", n)
	}
}

func TestViscousRepeat(t *testing.T) {
	b := newBench(t, nil)
	b.route = func(p *Packet) []Output {
		return []Output{{Port: p.Port, Frame: p.Frame, Delay: 5 * time.Second, Viscous: true}}
	}
	b.hear(0, "1", "N0ABC>APRS,WIDE1-1:>alone")
	b.hear(1, "1", "N0ABC>APRS,WIDE1-1:>taken")
	b.hear(3, "1", "N0ABC>APRS,N0ONE*:>taken")
	b.expectDrop(GuardViscous)
	b.Configure(b.settings, b)
	b.RunUntil(time.Minute)
	b.expect("5 1 N0ABC>APRS,WIDE1-1:>alone")
}

func TestPortsThatMayNotSend(t *testing.T) {
	b := newBench(t, func(s *Settings) { s.Ports[1].ReceiveOnly = true })
	b.hear(0, "2", "N0ABC>APRS:>a")
	b.expectDrop(GuardReceiveOnly)
	b.Mute("1", true)
	b.Configure(b.settings, b)
	b.hear(0, "1", "N0ABC>APRS:>b")
	b.expectDrop(GuardMuted)
	b.Mute("1", false)
	b.refuse = errors.New("the queue is full")
	b.hear(0, "1", "N0ABC>APRS:>c")
	b.expectDrop(GuardPort)
	b.expect()

	b = newBench(t, func(s *Settings) { s.Ports[0].Call = ax25.Address{Call: "N0CALL", SSID: 3} })
	b.hear(0, "1", "N0ABC>APRS:>d")
	b.expectDrop(GuardInvalid)
}

func TestAirtimeCapShedsOwnTrafficFirst(t *testing.T) {
	// Each frame takes a little over a second, and the cap is 30 s.
	b := newBench(t, func(s *Settings) { s.Ports[0].AirtimeCap, s.Ports[0].KeyUp = 0.1, 880*time.Millisecond })
	own := Transmission{Port: "1", Frame: ax25.NewUI(ownCall, ownCall, nil, ">"), Origin: OriginStation}
	for i := range 100 {
		_ = b.Engine.Send(own)
		b.hear(0, "1", fmt.Sprintf("N%05d>APRS:>", i))
	}
	b.expectDrop(GuardAirtime)
	if p, _ := b.Port("1"); p.Own != 11 || p.Repeated != 18 || p.TransmitLoad > 0.1 {
		t.Errorf("%d own and %d repeats, load %g", p.Own, p.Repeated, p.TransmitLoad)
	}
	b.RunUntil(5 * time.Minute)
	if err := b.Engine.Send(own); err != nil {
		t.Errorf("five minutes later: %v", err)
	}
}

func TestAPolicyCannotMultiplyAPacketWithoutEnd(t *testing.T) {
	b := newBench(t, nil)
	b.route = func(p *Packet) (outputs []Output) {
		for i := range 100 {
			f := p.Frame
			f.Path = []ax25.Address{{Call: fmt.Sprint("P", i/2)}}
			outputs = append(outputs, Output{Port: "1", Frame: f})
		}
		return outputs
	}
	b.hear(0, "1", "N0ABC>APRS:>x")
	if len(slices.Compact(b.sent)) != maxCopies || len(b.sent) != maxCopies {
		t.Errorf("sent %q", b.sent)
	}
}

func TestDelayedCopiesCountAsOwnTraffic(t *testing.T) {
	b := newBench(t, func(s *Settings) { s.Ports[0].OwnAirtimeCap = 0.0001 })
	b.route = func(p *Packet) []Output {
		other := p.Frame
		other.Path = []ax25.Address{{Call: "MORE"}}
		return []Output{{Port: "1", Frame: p.Frame, Delay: time.Second}, {Port: "1", Frame: other, Delay: time.Second}}
	}
	b.hear(0, "1", "N0ABC>APRS:>x")
	b.RunUntil(time.Second)
	b.expect("1 1 N0ABC>APRS:>x")
	b.expectDrop(GuardAirtime)
}

func TestBeaconsKeepTheirBeat(t *testing.T) {
	b := newBench(t, func(s *Settings) {
		s.Beacons = []Beacon{{Ports: []string{"2"}, Dest: s.Dest, Info: ">b", Interval: time.Minute}}
	})
	b.RunUntil(time.Minute)
	b.Configure(b.settings, b)
	b.RunUntil(90 * time.Second)
	b.wall = b.wall.AddDate(30, 0, 0)
	b.Configure(b.settings, b)
	b.RunUntil(2 * time.Minute)
	b.Advance(time.Hour + time.Second) // a stall
	b.RunUntil(61 * time.Minute)
	const beacon = " 2 N0DIG-1>APZDGD:>b"
	b.expect("0"+beacon, "60"+beacon, "120"+beacon, "3601"+beacon, "3660"+beacon)
}

func TestHeardDirect(t *testing.T) {
	for header, want := range map[string][3]any{ // direct, strictly direct, hops
		"APRS": {true, true, 0}, "APRS,WIDE2-1": {true, true, 0}, "APRS,WIDE3-3": {true, true, 0}, "APRS,SP12-12": {true, true, 0},
		"APRS,WIDE3-2": {false, false, 1}, "APRS,WIDE2": {false, false, 1}, "APRS,N0DIG-1": {true, true, 0},
		"APRS-2,WIDE1-1": {true, false, 0}, "APRS,Q2A-3": {true, false, 0},
		"APRS,N0ONE,WIDE1*,WIDE2-1": {false, false, 1}, "APRS,N0ONE,WIDE1,N0TWO,WIDE2*": {false, false, 2},
	} {
		native, strict := newBench(t, nil), newBench(t, func(s *Settings) { s.Heard.StrictDirect = true })
		native.hear(0, "1", "N0ABC>"+header+":>")
		strict.hear(0, "1", "N0ABC>"+header+":>")
		if got := [3]any{native.last.Packet.Direct, strict.last.Packet.Direct, native.last.Packet.Hops()}; got != want {
			t.Errorf("%s: got %v, want %v", header, got, want)
		}
	}
}

func TestHeardList(t *testing.T) {
	b := newBench(t, nil)
	b.hear(0, "1", "N0ABC>APRS:!4903.50N/07201.75W>")
	b.hear(3600, "1", "N0ABC>APRS,N0ONE*:;OBJECT   *111111z1000.00N/01000.00E-")
	b.hear(3601, "1", "N0DIG-1>APRS,N0ONE*:>an echo")
	b.wall = b.wall.AddDate(5, 0, 0)
	h := b.FindHeard("N0ABC")[0]
	if b.HeardCount() != 1 || h.Hops != 1 || h.Hourly != [HeardHours]int{1, 1} || int(h.Position.Latitude) != 49 ||
		b.Now().Sub(h.Last) != time.Second || h.Last.Sub(h.LastDirect) != time.Hour {
		t.Errorf("got %+v", h)
	}
	if p, _ := b.Port("1"); !p.LastEcho.Equal(b.Now()) {
		t.Errorf("last echo %v", p.LastEcho)
	}
}
