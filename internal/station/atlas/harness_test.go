package atlas

import (
	"fmt"
	"testing"
	"time"

	"digid/core"
	"digid/core/aprs"
	"digid/core/ax25"
	"digid/internal/store"
)

var morning = time.Date(2026, 1, 1, 8, 0, 0, 0, time.UTC)

type fataler interface{ Fatal(...any) }

// rig is an atlas and its engine at 48° N 16° E, with the radio vhf and the internet port is.
type rig struct {
	*Atlas
	t      fataler
	engine *core.Engine
	zero   time.Time
}

// repeatWide repeats what asks for WIDE1-1 first.
type repeatWide struct{ core.BasePolicy }

func (repeatWide) Route(p *core.Packet) []core.Verdict {
	f := p.Frame
	if p.Medium != core.Radio || f.Used() > 0 || len(f.Path) == 0 || f.Path[0].String() != "WIDE1-1" {
		return nil
	}
	f.Path = nil
	return []core.Verdict{{Outputs: []core.Output{{Port: p.Port, Frame: f}}}}
}

func newRig(t fataler, s *store.Store, zero time.Time) *rig {
	r := &rig{t: t, zero: zero}
	r.engine = core.New(core.Environment{
		Clock:    func(uptime time.Duration) time.Time { return r.zero.Add(uptime) },
		Transmit: func(core.Transmission) error { return nil },
		Observe:  func(e core.Event) { r.Observe(e) },
	})
	r.Atlas = Open(r.engine, s)
	settings, call := core.DefaultSettings(), ax25.Address{Call: "N0DIG", SSID: 1}
	settings.Call, settings.Position = call, &aprs.Position{Latitude: 48, Longitude: 16}
	settings.Ports = []core.Port{{Name: "vhf", Call: call}, {Name: "is", Call: call, Medium: core.Internet}}
	r.engine.Configure(settings, repeatWide{})
	r.engine.SetUp("vhf", true)
	return r
}

func fresh(t *testing.T) *rig { return newRig(t, store.Memory(), morning) }

func (r *rig) hear(packets ...string) {
	for _, packet := range packets {
		data, err := ax25.ParseText(packet)
		if err != nil {
			r.t.Fatal(err)
		}
		r.engine.Hear(core.Reception{Port: "vhf", Data: data})
	}
}

func (r *rig) hearInternet(packet string) {
	r.engine.Hear(core.Reception{Port: "is", Data: []byte(packet), Text: true})
}

func (r *rig) pass(d time.Duration) { r.engine.Advance(r.engine.Uptime() + d) }

func (r *rig) save() {
	if err := r.Save(); err != nil {
		r.t.Fatal(err)
	}
}

// mark returns nil if there is none.
func (r *rig) mark(id string) *Mark {
	if e := r.marks[id]; e != nil {
		return e.Value.(*Mark)
	}
	return nil
}

// north is the report of a car so many hundredths of a minute, or 18.5 m, north of the station.
func north(hundredths int) string {
	return fmt.Sprintf("!%02d%05.2fN/01600.00E>", 48+hundredths/6000, float64(hundredths%6000)/100)
}
