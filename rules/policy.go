package rules

import (
	"errors"
	"fmt"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
)

// The events of the station that a script can hook.
const (
	eventHeard   = "heard"
	eventSend    = "send"
	eventSent    = "sent"
	eventMessage = "message"
	eventBeacon  = "beacon"
	eventPort    = "port"
	eventStart   = "start"
	eventStop    = "stop"
	eventDecided = "decided"
	eventProblem = "problem"
	eventClient  = "client"
)

// maxOutputs bounds the packets that one rule may return.
const maxOutputs = 128

// Route runs the rules in order until one decides. A rule that fails is skipped.
func (s *Set) Route(p *core.Packet) []core.Verdict {
	if p.Medium == core.Radio {
		s.awaitRenewals()
	}
	verdicts := make([]core.Verdict, 0, min(len(s.routes), 8))
	for _, r := range s.routes {
		if r.script.suspended() {
			continue
		}
		v := r.judge(occasionFor(p), r.script.newPacket(heardPacket(p)))
		if verdicts = append(verdicts, v); decides(v) {
			r.checkRepeats(p, v)
			break
		}
	}
	return verdicts
}

// Heard runs the "heard" hooks, and returns the verdicts of those that had one.
func (s *Set) Heard(p *core.Packet, fate core.Fate, by core.Step) (verdicts []core.Verdict) {
	for _, h := range s.hooks[eventHeard] {
		v := h.judge(occasionFor(p), h.script.newPacket(heardPacket(p)), lua.LString(fate), lua.LString(by.Guard))
		if decides(v) || v.Fate != "" || v.Err != nil && !errors.Is(v.Err, errSuspended) && !errors.Is(v.Err, errResting) {
			verdicts = append(verdicts, v)
		}
	}
	return verdicts
}

// Client runs the "client" hooks on a packet that a client has handed to the IGate, until one decides.
func (s *Set) Client(p *core.Packet) []core.Verdict {
	for _, h := range s.hooks[eventClient] {
		if v := h.judge(ordinary, h.script.newPacket(heardPacket(p))); decides(v) {
			return []core.Verdict{v}
		}
	}
	return nil
}

// Decided runs the "decided" hooks.
func (s *Set) Decided(d *core.Decision) {
	if hooks := s.hooks[eventDecided]; len(hooks) > 0 && d.Packet != nil {
		fate, by := d.Headline()
		for _, h := range hooks {
			args := h.script.values([]any{h.script.newPacket(heardPacket(d.Packet)), string(fate), by.Reason, by.By()})
			_ = h.call(ordinary, nil, args...) // call has reported it
		}
	}
}

// Send runs the "send" hooks until one drops the frame. Each sees it as the one before left it.
func (s *Set) Send(t core.Transmission) (verdict core.Verdict) {
	for _, h := range s.hooks[eventSend] {
		switch v := h.judge(urgent, h.script.sentPacket(t), lua.LString(t.Origin.String())); {
		case v.Drop:
			return v
		case len(v.Outputs) == 1:
			verdict, t.Frame.Body = v, v.Outputs[0].Frame.Body
		}
	}
	return verdict
}

// Sent runs the "sent" hooks.
func (s *Set) Sent(t core.Transmission) {
	for _, h := range s.hooks[eventSent] {
		_ = h.call(ordinary, nil, h.script.sentPacket(t), lua.LString(t.Origin.String())) // call has reported it
	}
}

// Message runs the "message" hooks until one drops the message.
func (s *Set) Message(q *core.Query) core.Verdict {
	for _, h := range s.hooks[eventMessage] {
		if v := h.judge(urgent, h.script.newQuery(newQueryValue(q))); v.Drop {
			return v
		}
	}
	return core.Verdict{}
}

// Beacon runs the "beacon" hooks.
func (s *Set) Beacon(port string) {
	if port == "" {
		notify(s.hooks[eventBeacon])
	} else {
		notify(s.hooks[eventBeacon], port)
	}
}

// PortChanged runs the "port" hooks.
func (s *Set) PortChanged(port string, up bool) { notify(s.hooks[eventPort], port, up) }

func notify(hooks []hook, args ...any) {
	for _, h := range hooks {
		_ = h.call(ordinary, nil, h.script.values(args)...) // call has reported it
	}
}

func decides(v core.Verdict) bool { return v.Drop || len(v.Outputs) > 0 }

func (h hook) judge(why occasion, args ...lua.LValue) core.Verdict {
	v := core.Verdict{Rule: h.rule}
	err := h.call(why, func(result lua.LValue) error { return readVerdict(&v, result) }, args...)
	if err != nil {
		return core.Verdict{Rule: h.rule, Err: err}
	}
	*h.worked = true
	return v
}

func readVerdict(v *core.Verdict, result lua.LValue) error {
	if lua.LVIsFalse(result) {
		return nil
	}
	if drop, ok := unwrap[*dropValue](result); ok {
		v.Drop, v.Reason, v.Remember = true, drop.reason, drop.remember
		if drop.rule != nil {
			v.Rule = *drop.rule
		}
		return nil
	}
	if later, ok := unwrap[*fateValue](result); ok {
		v.Fate, v.Reason = later.fate, later.reason
		return nil
	}
	list, isList := result.(*lua.LTable)
	if !isList {
		return addOutputs(v, result)
	}
	// A list may have holes where a rule for one port gave nil.
	for i, n := 1, list.MaxN(); i <= n; i++ {
		if item := list.RawGetInt(i); !lua.LVIsFalse(item) {
			if err := addOutputs(v, item); err != nil {
				return err
			}
		}
	}
	return nil
}

func addOutputs(v *core.Verdict, item lua.LValue) error {
	p, ok := unwrap[*packetValue](item)
	if !ok {
		return fmt.Errorf("the function returned a %s; it may return a packet, a list of packets, "+
			"digi.drop(reason) or nothing", item.Type())
	}
	out := core.Output{Frame: p.frame, Delay: p.delay, Viscous: p.viscous, Rule: v.Rule, Reason: p.reason}
	if p.rule != nil {
		out.Rule = *p.rule
	}
	for _, out.Port = range p.ports() {
		v.Outputs = append(v.Outputs, out)
	}
	if len(v.Outputs) > maxOutputs {
		return fmt.Errorf("the function returned more than %d packets", maxOutputs)
	}
	return nil
}
