package station

import (
	"fmt"
	"slices"
	"time"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/replay/trial"
)

const (
	// missedRepeats is how many packets in a row must ask for an ordinary hop and get none.
	missedRepeats = 20
	// surgeWarning is how long the warning stands that a save repeats far more.
	surgeWarning = 24 * time.Hour

	changesAdvice = `"digid console changes" lists the packets.`
)

// repeatWatch notices a rules file that repeats nothing, or suddenly far more. What add-ons repeat does not count.
type repeatWatch struct {
	trial *trial.Result
	// stopped is set by a save that repeated nothing in its trial, until the rules file repeats a packet after all.
	stopped    bool
	missed     int
	lastSource ax25.Address
	surgeUntil time.Duration
	// earlier is the share of packets that was repeated before the last change. Going back to that is no surge.
	earlier float64
}

// loaded takes the trial of the scripts that run from now on, which may be nil.
func (w *repeatWatch) loaded(t *trial.Result, now time.Duration) {
	if t == nil {
		t = &trial.Result{Routes: true}
	}
	wasSilent := w.stopped || w.missed >= missedRepeats
	w.trial, w.surgeUntil = t, 0
	w.stopped = !t.Repeats && (t.Repeated || t.DropsAll || w.stopped && t.Routes)
	if t.Repeats && !t.Repeated || !t.Routes || t.Change != nil && t.Change.More > 0 {
		w.missed = 0
	}
	if c := t.Change; c != nil {
		if c.FarMore() && !wasSilent && float64(c.ByRulesFile[1]) > 2*w.earlier*float64(c.Packets) {
			w.surgeUntil = now + surgeWarning
		}
		w.earlier = float64(c.ByRulesFile[0]) / float64(c.Packets)
	}
}

func (w *repeatWatch) observe(d *core.Decision, engine *core.Engine) {
	if trial.ByRulesFile(d) {
		w.stopped, w.missed = false, 0
		return
	}
	if d.Resumed || d.Packet == nil || !w.trial.Routes || !w.repeatable(d.Packet) {
		return
	}
	i := slices.IndexFunc(d.Steps, func(s core.Step) bool { return s.Result != core.ResultPassed && s.Result != core.ResultFailed })
	if i < 0 || d.Steps[i].Guard != "" && d.Steps[i].Guard != core.GuardNoRule {
		return // the rules did not see it, or a guard kept them from repeating it
	}
	source := d.Packet.Frame.Source
	blocked := d.Steps[i].Guard == "" && source.Is(w.lastSource) // one nuisance on a quiet channel
	if port, _ := engine.Port(d.Port); !port.ReceiveOnly && !blocked {
		w.missed, w.lastSource = w.missed+1, source
	}
}

// repeatable reports whether a packet asks for what any digipeater of this kind gives.
func (w *repeatWatch) repeatable(p *core.Packet) bool {
	f := p.Frame
	if p.Medium != core.Radio || !f.IsUI() || f.Used() == len(f.Path) {
		return false
	}
	switch f.Path[f.Used()].String() {
	case "WIDE1-1":
		return p.Direct
	case "WIDE2-1", "WIDE2-2":
		return !w.trial.FillIn
	}
	return false
}

func (w *repeatWatch) problems(now time.Duration) (list []core.Problem) {
	nothing := core.Problem{
		Kind: "repeats-nothing", Title: "The rules repeat nothing", Unlogged: true,
		Advice: `"digid explain" shows what happens to a packet. If it is meant, add "repeats-nothing" to ignore under [problems].`,
	}
	if w.stopped {
		nothing.Text = "the rules file repeated none of the packets that it was tried on when it was loaded"
	} else if w.missed >= missedRepeats {
		nothing.Text = fmt.Sprintf("the last %d packets that asked for WIDE1 or WIDE2 were not repeated by the rules file", w.missed)
	}
	if nothing.Text != "" {
		list = append(list, nothing)
	}
	if now < w.surgeUntil {
		c := w.trial.Change
		list = append(list, core.Problem{
			Kind: "repeats-more", Title: "The rules repeat far more", Unlogged: true,
			Text:   fmt.Sprintf("since the last save the rules file repeats %d of %d recent packets, where it repeated %d", c.ByRulesFile[1], c.Packets, c.ByRulesFile[0]),
			Advice: changesAdvice + " This warning ends with the next change, or after a day.",
		})
	}
	return list
}
