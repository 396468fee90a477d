package mail

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/store"
)

// rig is a box and its engine on a virtual clock, with the ports vhf and uhf, which are radios, and is.
type rig struct {
	*Box
	t       testing.TB
	onQuery func(*core.Query)
	veto    string
	sent    []string
}

func newRig(t testing.TB, s *store.Store, change func(*core.Settings)) *rig {
	r := &rig{t: t, onQuery: func(*core.Query) {}}
	engine := core.New(core.Environment{
		Clock: time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC).Add,
		Transmit: func(t core.Transmission) error {
			r.sent = append(r.sent, t.Port+" "+t.Frame.Info())
			return nil
		},
		Observe: func(e core.Event) {
			if e.Decision != nil {
				r.Overhear(e.Decision)
			}
		},
		Unanswered: func(q *core.Query) { r.Receive(q) },
		LateAck:    func(from, id string, d core.Delivery) { r.LateAck(from, id, d) },
	})
	r.Box = Open(engine, s)
	settings, call := core.DefaultSettings(), ax25.Address{Call: "N0DIG", SSID: 1}
	settings.Call, settings.Messages.PerSender, settings.Messages.Overall = call, 1e6, 1e6
	settings.Ports = []core.Port{{Name: "vhf", Call: call}, {Name: "uhf", Call: call}, {Name: "is", Call: call, Medium: core.Internet}}
	if change != nil {
		change(&settings)
	}
	engine.Configure(settings, policy{r: r})
	for _, p := range settings.Ports {
		engine.SetUp(p.Name, true)
	}
	return r
}

type policy struct {
	core.BasePolicy
	r *rig
}

func (p policy) Query(q *core.Query) { p.r.onQuery(q) }

func (p policy) Send(core.Transmission) core.Verdict {
	return core.Verdict{Drop: p.r.veto != "", Reason: p.r.veto}
}

func (r *rig) pass(d time.Duration) {
	end := r.engine.Uptime() + d
	for due, ok := r.engine.Next(); ok && due <= end; due, ok = r.engine.Next() {
		r.engine.Advance(due)
	}
	r.engine.Advance(end)
}

func (r *rig) hear(port, format string, args ...any) {
	r.t.Helper()
	data, err := ax25.ParseText(fmt.Sprintf(format, args...))
	if err != nil {
		r.t.Fatal(err)
	}
	r.engine.Hear(core.Reception{Port: port, Data: data})
	r.pass(0)
}

func (r *rig) tell(from, text string) { r.hear("vhf", "%s>APRS::N0DIG-1  :%s", from, text) }

// send returns the message's number on the air.
func (r *rig) send(to, text string) string {
	r.t.Helper()
	if _, err := r.Send(Draft{To: to, Text: text}); err != nil {
		r.t.Fatal(err)
	}
	r.pass(0)
	return r.messages[len(r.messages)-1].Number
}

func (r *rig) expect(want ...string) {
	r.t.Helper()
	var got []string
	for _, m := range r.List() {
		line := fmt.Sprintf("%s>%s %s", m.From, m.To, m.Text)
		if m.Kind == Sent {
			line = strings.TrimSpace(fmt.Sprintf("%s: %s %d %s", m.Text, m.State, m.Tries, m.Note))
		}
		got = append(got, line)
	}
	if !slices.Equal(got, want) {
		r.t.Errorf("the box holds\n%q, want\n%q", got, want)
	}
}
