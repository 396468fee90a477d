package core

import (
	"fmt"
	"slices"
)

// maxHeld bounds the repeats that wait for their time.
const maxHeld = 256

type heldRepeat struct {
	from  *Decision
	out   Output
	timer *Timer
}

func (e *Engine) hold(d *Decision, out Output, extra bool) Step {
	if len(e.held) >= maxHeld {
		return refusal(GuardFlood, "%d repeats are waiting already", maxHeld)
	}
	h := &heldRepeat{from: d, out: out}
	h.timer = e.After(out.Delay, func() {
		e.resume(h, func() Step {
			e.rememberOutput(d.Packet, out)
			return e.sendRepeat(d, out, extra)
		})
	})
	e.held = append(e.held, h)
	reason := fmt.Sprintf("waits %g s", out.Delay.Seconds())
	if out.Reason != "" {
		reason = out.Reason + "; " + reason
	}
	return Step{Rule: out.Rule, Result: ResultHeld, Reason: reason}
}

// cancelViscous cancels the viscous repeats of which p is another copy. A copy on a third port does
// not count: it says nothing about the channel where the repeat would go.
func (e *Engine) cancelViscous(p *Packet) {
	for _, h := range e.held {
		if !h.out.Viscous || h.from.Packet.sum != p.sum || p.Port != h.out.Port && p.Port != h.from.Port {
			continue
		}
		e.callOff(h, refusal(GuardViscous, "heard again as %s", p.Frame.Header()))
	}
}

func (e *Engine) callOff(h *heldRepeat, why Step) {
	h.timer.Stop()
	h.timer = e.After(0, func() { e.resume(h, func() Step { return why }) })
}

func (e *Engine) resume(h *heldRepeat, finish func() Step) {
	e.held = slices.DeleteFunc(e.held, func(other *heldRepeat) bool { return other == h })
	d := &Decision{Reception: h.from.Reception, Packet: h.from.Packet, Resumed: true}
	e.decide(d, func() { d.add(e.about(finish(), h.out)) })
}
