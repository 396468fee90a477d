package core

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// headlines are the fates that are shown to the user, the most important first. If several apply to
// a packet, the first of them is its headline.
var headlines = [...]Fate{FateRepeated, FateAnswered, FateGated, FateHeld, FateDropped, FateHeard}

// Tally counts packets by their headline.
type Tally [len(headlines)]uint64

// All gives every headline with its count.
func (t Tally) All(yield func(Fate, uint64) bool) {
	for i, fate := range headlines {
		if !yield(fate, t[i]) {
			return
		}
	}
}

// Headline returns what happened to a packet, and the step that did it. [Decision.Outcome] says only whether it was passed on.
func (d *Decision) Headline() (Fate, Step) {
	rank, by := d.headline()
	return headlines[rank], by
}

func (d *Decision) headline() (best int, by Step) {
	best, by = len(headlines)-1, Step{Guard: GuardNoRule, Result: ResultDropped}
	for i := range d.Steps {
		s := &d.Steps[i]
		if s.Result == ResultPassed {
			continue
		}
		// If several steps say "only heard", use the last one, because its reason is the most useful.
		if rank := slices.Index(headlines[:], d.FateAt(*s)); rank >= 0 && (rank < best || rank == best && headlines[rank] == FateHeard) {
			best, by = rank, *s
		}
	}
	return best, by
}

// FateAt returns what one of the decision's steps did to the packet, or "" if it did nothing.
func (d *Decision) FateAt(s Step) Fate {
	fromRadio := d.Packet == nil || d.Packet.Medium == Radio
	switch s.Result {
	case ResultSent:
		switch {
		case s.Waits:
			return FateHeld
		case fromRadio && s.Medium == Radio:
			return FateRepeated
		}
		return FateGated
	case ResultHeld, ResultPending:
		return FateHeld
	case ResultAnswered:
		return FateAnswered
	case ResultGated:
		return FateGated
	case ResultTaken:
		return FateHeard
	case ResultIgnored:
		return FateDropped
	case ResultDropped:
		return d.dropAt(s, fromRadio)
	}
	return ""
}

// dropAt returns the fate for a step that dropped the packet: FateDropped if the packet asked this
// station for something, and FateHeard if it did not.
func (d *Decision) dropAt(s Step, fromRadio bool) Fate {
	switch {
	case d.Packet == nil:
		return FateDropped
	case !fromRadio:
		return FateHeard
	case s.Afterwards && s.Frame == nil: // a "heard" hook cannot drop a packet
		return ""
	case s.Guard == GuardNoRule && slices.ContainsFunc(d.Steps, func(s Step) bool { return s.Result == ResultFailed && !s.Afterwards }):
		if d.asksForHop() {
			return FateDropped
		}
		return FateHeard
	case s.Guard == GuardNoRule:
		return FateHeard
	case s.Frame == nil && !d.asksForHop() && (s.Guard == GuardOwnSource || s.Guard == GuardLoop || s.Guard == GuardDuplicate):
		return FateHeard
	}
	return FateDropped
}

func (d *Decision) asksForHop() bool { return d.Packet.Frame.Used() < len(d.Packet.Frame.Path) }

// Merge joins a packet's decision with the later decision in which its held copy was sent or dropped.
func (d *Decision) Merge(resumed *Decision) *Decision {
	whole := *d
	whole.Steps = slices.Concat(d.Steps, resumed.Steps)
	if i := slices.IndexFunc(whole.Steps, func(s Step) bool { return s.Result == ResultHeld && s.Port == resumed.Steps[0].Port }); i >= 0 {
		whole.Steps[i].Result = ResultPassed
	}
	return &whole
}

// noteCaused adds a step for each frame of the station's own that a script has sent on hearing the packet,
// and one for the first that was refused.
func (d *Decision) noteCaused(events []Event, refusals []Step) {
	if len(refusals) > 0 {
		s := refusals[0]
		d.add(Step{Guard: s.Guard, Rule: s.Rule, Result: ResultIgnored, Reason: "a script's packet for it was not sent: " + s.Reason, Afterwards: true})
	}
	for _, event := range events {
		t := event.Sent
		if t == nil || t.Origin != OriginStation || d.Packet == nil {
			continue
		}
		step := Step{Sender: t.Why, Result: ResultAnswered, Reason: "with a packet of the station's own", Afterwards: true}
		if info, heard := t.Frame.Info(), d.Packet.Frame; strings.HasPrefix(info, "}"+heard.Source.String()+">") {
			step.Result, step.Reason = ResultGated, "in third-party form on "+t.Port
		}
		if t.Waits {
			step.receipt, step.ifSent = t.receipt, step.Result
			step.Result, step.Reason = ResultPending, "a packet waits for port "+t.Port+", which is down"
		}
		d.add(step)
	}
}

// noteAnswer adds the step that says how the station answered a message, if it did.
func (e *Engine) noteAnswer(d *Decision, q *Query) {
	acked := q.ackTimer != nil && q.ackTimer.queue != nil
	step := Step{Rule: q.Handler, Result: ResultAnswered, Afterwards: true}
	switch port := e.ports[q.Port]; {
	case q.seen == nil:
		step = Step{Guard: GuardMessage, Result: ResultIgnored, Reason: d.Steps[len(d.Steps)-1].Reason}
	case q.packets == 0 && !acked && !q.Pending:
		return
	case q.Pending && q.packets == 0: // also on a muted port, which the handler may turn on
		step.Result, step.Reason, e.messages.pending = ResultPending, "the handler has more to do", q.seen
	case port.muted || len(e.messagePaths(q.Port, 0)) == 0:
		step = Step{Guard: GuardMessage, Result: ResultIgnored, Reason: "no answer can go out on port " + q.Port}
	case q.packets == 1:
		step.Reason = "with a reply"
	case q.packets > 1:
		step.Reason = fmt.Sprintf("with %d packets", min(q.packets, e.settings.Messages.MaxReplies))
	default:
		step = Step{Guard: GuardMessage, Result: ResultAnswered, Reason: "with an ack only"}
	}
	d.add(step)
}

// count adds a packet to the tally of the port that heard it. If a copy is still held, the packet is
// counted later.
func (e *Engine) count(d *Decision) {
	whole, waiting, pending := d, false, e.messages.pending
	e.messages.pending = nil
	if d.Resumed {
		whole = e.unfinished[d.Packet].Merge(d)
	}
	for _, h := range e.held {
		waiting = waiting || h.from.Packet == d.Packet
	}
	if waiting {
		if e.unfinished == nil {
			e.unfinished = map[*Packet]*Decision{}
		}
		e.unfinished[d.Packet] = whole
		return
	}
	if d.Resumed {
		delete(e.unfinished, d.Packet)
	}
	if port := e.ports[d.Port]; port != nil {
		if rank, _ := whole.headline(); pending != nil && headlines[rank] == FateHeld {
			e.countWhenAnswered(port, pending)
		} else if headlines[rank] == FateHeld && slices.ContainsFunc(whole.Steps, isQueued) {
			e.countWhenSettled(port, whole)
		} else {
			port.counters.Headlines[rank]++
		}
	}
}

// answerWait is how long the engine waits for a handler that answers later. After that the message
// is counted without an answer.
const answerWait = time.Minute

// countWhenAnswered counts a message as answered when a port takes its ack or a reply, or else as held.
func (e *Engine) countWhenAnswered(port *portState, message *seenMessage) {
	count := func(fate Fate) {
		message.onAnswer = nil
		port.counters.Headlines[slices.Index(headlines[:], fate)]++
	}
	timer := e.After(answerWait, func() { count(FateHeld) })
	message.onAnswer = func() {
		timer.Stop()
		count(FateAnswered)
	}
}
