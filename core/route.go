package core

import (
	"errors"
	"slices"
	"strings"

	"digid/core/ax25"
)

// maxCopies is the most copies of one packet that one port sends.
const maxCopies = 16

// Hear takes a frame through the guards and the policy, at the time of the last [Engine.Advance].
func (e *Engine) Hear(r Reception) {
	d := &Decision{Reception: r, Steps: e.stepRoom}
	e.stepRoom = nil
	e.decide(d, func() {
		defer func() { e.stepRoom, d.Steps = d.Steps[:0], slices.Clone(d.Steps) }()
		port := e.ports[r.Port]
		if port == nil {
			d.add(refusal(GuardPort, "there is no port %q", r.Port))
			return
		}
		p, err := e.read(r, port)
		port.countHeard(e.uptime, len(r.Data), p)
		if err != nil {
			port.counters.Invalid++
			d.add(refusal(GuardInvalid, "%v", err))
			return
		}
		d.Packet, e.hearing = p, p
		e.cancelViscous(p)
		e.route(d)
		e.takeMessage(d)
		e.takeConnection(d)
		fate, by := d.Outcome()
		decided := len(d.Steps)
		e.apply(d, e.policy.Heard(p, fate, by))
		for i := decided; i < len(d.Steps); i++ {
			d.Steps[i].Afterwards = true
		}
		e.noteHeard(p, port)
	})
	e.Advance(e.uptime)
}

func (e *Engine) read(r Reception, port *portState) (*Packet, error) {
	var f ax25.Frame
	var err error
	switch {
	case r.Text && port.Medium == Radio && port.Text == nil:
		err = errors.New("the addresses do not fit an AX.25 frame")
	case r.Text:
		f, err = ax25.ParseInternet(string(r.Data))
	default:
		if f, err = ax25.Parse(r.Data); err == nil {
			err = f.Validate()
		}
	}
	if err != nil {
		return nil, err
	}
	return &Packet{
		Frame: f, Port: r.Port, Medium: port.Medium, Signal: r.Signal,
		Direct: port.Medium == Radio && e.heardDirect(f),
		sum:    e.settings.Duplicates.digest(f),
	}, nil
}

func (e *Engine) route(d *Decision) {
	p := d.Packet
	if !d.guard(GuardOwnSource, e.ownSource(p)) ||
		!d.guard(GuardLoop, e.looped(p)) ||
		!d.guard(GuardDuplicate, e.duplicateEverywhere(p)) {
		return
	}
	if !e.apply(d, e.policy.Route(p)) {
		reason := unrouted(p)
		if i := slices.IndexFunc(d.Steps, func(s Step) bool { return s.Result == ResultFailed }); i >= 0 {
			reason += ", and " + d.Steps[i].By() + " failed"
		}
		d.add(Step{Guard: GuardNoRule, Result: ResultDropped, Reason: reason})
	}
}

func (e *Engine) ownSource(p *Packet) string {
	if e.settings.AllowOwnSource || !e.isOwn(p.Frame.Source) {
		return ""
	}
	return "this station sent it"
}

func (e *Engine) looped(p *Packet) string {
	if e.settings.AllowOwnPath || !e.cameThroughHere(p.Frame) {
		return ""
	}
	return "it has been through this station"
}

func (e *Engine) cameThroughHere(f ax25.Frame) bool {
	return slices.ContainsFunc(f.Path[:f.Used()], e.isOwn)
}

func unrouted(p *Packet) string {
	switch f, used := p.Frame, p.Frame.Used(); {
	case p.Medium != Radio:
		return "it was not heard on the air"
	case len(f.Path) == 0:
		return "it has no path"
	case used == len(f.Path):
		return "its path is used up"
	default:
		return "no rule takes " + f.Path[used].String()
	}
}

// apply carries out verdicts, and reports whether one of them decided.
func (e *Engine) apply(d *Decision, verdicts []Verdict) (decided bool) {
	for _, v := range verdicts {
		switch {
		case v.Err != nil:
			d.add(Step{Rule: v.Rule, Result: ResultFailed, Reason: v.Err.Error()})
		case v.Drop:
			d.add(Step{Rule: v.Rule, Result: ResultDropped, Reason: v.Reason})
			if v.Remember {
				e.remember(d.Packet.Frame, d.Packet.sum, d.Port)
			}
			decided = true
		case v.Fate == FateAnswered:
			d.add(Step{Rule: v.Rule, Result: ResultAnswered, Reason: v.Reason})
		case v.Fate != "":
			d.add(Step{Rule: v.Rule, Result: ResultPending, Reason: v.Reason})
		case len(v.Outputs) > 0:
			e.repeat(d, v.Outputs)
			decided = true
		default:
			d.add(Step{Rule: v.Rule, Result: ResultPassed})
		}
	}
	return decided
}

// repeat sends the outputs of one verdict. They enter the duplicate table only after all are sent,
// so that they are not taken for copies of one another.
func (e *Engine) repeat(d *Decision, outputs []Output) {
	p, earlier := d.Packet, d.Steps
	accepted := make([]Output, 0, 2)
	for _, out := range outputs {
		copies := 0
		for _, other := range accepted {
			if other.Port == out.Port {
				copies++
			}
		}
		for i := range earlier {
			if s := &earlier[i]; s.Port == out.Port && (s.Result == ResultSent || s.Result == ResultHeld) {
				copies++
			}
		}
		step, ok := e.admit(p, out, accepted, copies)
		if ok {
			accepted = append(accepted, out)
			if out.Delay > 0 {
				step = e.hold(d, out, copies > 0)
			} else {
				step = e.sendRepeat(d, out, copies > 0)
			}
		}
		d.add(e.about(step, out))
	}
	for _, out := range accepted {
		e.rememberOutput(p, out)
	}
}

// admit applies the guards that come after the rules to one output.
func (e *Engine) admit(p *Packet, out Output, accepted []Output, copies int) (refused Step, ok bool) {
	port := e.ports[out.Port]
	switch {
	case port == nil:
		return refusal(GuardPort, "there is no port %q", out.Port), false
	case !isCopy(out.Frame, p, port.Medium == Internet):
		return refusal(GuardAltered, "a repeat must keep the source and the content"), false
	case copies >= maxCopies:
		return refusal(GuardFlood, "more than %d copies for one port", maxCopies), false
	case slices.ContainsFunc(accepted, out.same):
		return refusal(GuardDuplicate, "another rule sends the same packet"), false
	case port.Medium != Radio && p.Medium == Internet:
		return refusal(GuardLoop, "it came from the internet"), false
	case port.Medium != Radio:
		return Step{}, true // APRS-IS wants every copy, and has its own duplicate check
	}
	// The first guards are applied again, because the policy's Heard hook also sees packets that they
	// dropped.
	if reason := e.ownSource(p); reason != "" {
		return refusal(GuardOwnSource, "%s", reason), false
	}
	if reason := e.looped(p); reason != "" {
		return refusal(GuardLoop, "%s", reason), false
	}
	if reason := e.duplicateOn(p, out.Port); reason != "" {
		return refusal(GuardDuplicate, "%s", reason), false
	}
	// The copy is unchanged and goes out on the port that heard it. Only the duplicate table keeps two
	// stations from sending such a copy back and forth for ever.
	if out.Port == p.Port && out.Frame.Used() == p.Frame.Used() && out.same(Output{Port: p.Port, Frame: p.Frame}) {
		if e.settings.Duplicates.window(p.Frame) == 0 {
			return refusal(GuardLoop, "it is unchanged and has no duplicate check; the rule must mark an address as used"), false
		}
		if reason := e.handledOn(p, out.Port); reason != "" {
			return refusal(GuardDuplicate, "%s", reason), false
		}
	}
	return Step{}, true
}

// isCopy reports whether a frame is the packet, perhaps shortened. With unwrap it may also be one that the packet carries.
func isCopy(f ax25.Frame, p *Packet, unwrap bool) bool {
	if f.Source.Is(p.Frame.Source) && strings.HasPrefix(p.Frame.Body, f.Body) {
		return true
	}
	inner := p.Inner()
	return unwrap && inner != nil && isCopy(f, inner, true)
}

func (o Output) same(other Output) bool {
	return o.Port == other.Port && o.Frame.Body == other.Frame.Body && o.Frame.Header() == other.Frame.Header()
}

func (e *Engine) about(s Step, out Output) Step {
	if port := e.ports[out.Port]; port != nil {
		s.Medium, s.Waits = port.Medium, s.Result == ResultSent && !port.alive
	}
	s.Port = out.Port
	if s.Frame == nil {
		frame := out.Frame // a pointer into out would move all of it to the heap, on every call
		s.Frame = &frame
	}
	return s
}

func (e *Engine) sendRepeat(d *Decision, out Output, extra bool) Step {
	step := e.transmit(Transmission{
		Port: out.Port, Frame: out.Frame, Origin: OriginRepeat, Why: out.Rule.String(), Age: d.Age,
		Class: e.classOfRepeat(d.Packet, out.Port, extra),
	})
	if step.Result == ResultSent {
		step.Rule, step.Reason = out.Rule, out.Reason
	}
	return step
}

// rememberOutput adds the packet to the duplicate table as it was heard. If a rule shortened it or
// changed its destination, the changed frame is added too.
func (e *Engine) rememberOutput(p *Packet, out Output) {
	if port := e.ports[out.Port]; port == nil || port.Medium != Radio {
		return
	}
	e.remember(p.Frame, p.sum, out.Port)
	if len(out.Frame.Body) != len(p.Frame.Body) || out.Frame.Dest.Call != p.Frame.Dest.Call {
		e.remember(out.Frame, e.settings.Duplicates.digest(out.Frame), out.Port)
	}
}
