package core

import (
	"fmt"
	"strings"
	"time"

	"digid/core/ax25"
)

// maxCorrespondents bounds the tables of senders and of messages seen.
const maxCorrespondents = 1024

// messenger is the state of APRS messaging, as chapter 14 of the APRS specification
// and its reply-ack addendum describe it.
type messenger struct {
	seen    recent[seenKey, *seenMessage]
	senders recent[string, *allowance]
	overall allowance
	outbox  []*outgoing
	lastID  int
	// depth is that of a message made now: 0, or one more than that of the message being sent.
	depth int
}

type seenKey struct{ from, text, id string }

type seenMessage struct {
	at, until time.Duration
	ackedID   string
	acked     moment
	// withheld is set while a handler keeps the ack back.
	withheld bool
	// gated is set until a copy has come by another way than the internet.
	gated bool
}

// allowance is a token bucket that holds an hour's worth.
type allowance struct {
	spent float64
	at    time.Duration
}

func (a *allowance) has(now time.Duration, perHour int) bool {
	a.spent, a.at = max(0, a.spent-(now-a.at).Hours()*float64(perHour)), now
	return a.spent+1 <= float64(perHour)
}

// takeMessage acknowledges and answers a packet if it is a message to the station.
func (e *Engine) takeMessage(d *Decision) {
	if !e.settings.Messages.Enabled {
		return
	}
	m, ok := d.Packet.message(e.settings.Messages.Loose)
	if !ok || !e.isOwnName(m.Addressee) || e.isOwnName(m.from) {
		return
	}
	q := &Query{
		From: m.from, To: m.Addressee, Text: m.Text, ID: m.ID, Port: d.Port, Packet: d.Packet, ThirdParty: m.thirdParty,
		Asker: AskerRadio, engine: e, asked: e.uptime, wholeID: m.AckID(),
	}
	if used := d.Packet.Frame.Used(); used > e.settings.Messages.MaxHops && d.Packet.Medium == Radio {
		d.add(refusal(GuardMessage, "a message over %d hops is ignored", used))
		return
	}
	if v := e.policy.Message(q); v.Drop {
		d.add(Step{Rule: v.Rule, Result: ResultDropped, Reason: v.Reason})
		return
	}
	reason := ""
	if m.outcome != "" {
		reason = e.settle(m.from, m.ID, m.outcome)
	} else {
		if m.ReplyAck != "" && e.settings.Messages.ReplyAcks {
			e.settle(m.from, m.ReplyAck, DeliveryAcked)
		}
		reason = e.answer(q)
	}
	d.add(Step{Guard: GuardMessage, Result: ResultTaken, Reason: reason})
	if m.outcome == "" {
		e.noteAnswer(d, q)
	}
}

func (e *Engine) isOwnName(name string) bool {
	a, err := ax25.ParseAddress(name)
	return err == nil && e.isOwn(a)
}

// answer passes a new query to the policy, and says what became of it.
func (e *Engine) answer(q *Query) string {
	s, m := e.settings.Messages, &e.messages
	q.key = seenKey{from: q.From, text: strings.ToLower(strings.TrimRight(q.Text, " \t"))}
	window := s.RepeatWindow
	if !s.RepeatByText {
		if q.key.id = q.ID; q.ID == "" { // with no id, only time tells a copy from a new question
			window = min(window, e.settings.Duplicates.Window)
		}
	}
	if seen, ok := m.seen.get(q.key); ok && e.uptime < seen.until {
		if q.seen = seen; seen.gated && q.Packet.Medium == Radio {
			e.backOnAir(q)
		}
		if !seen.withheld {
			q.respond("ack")
		}
		return fmt.Sprintf("the same message was taken %.0f s ago", (e.uptime - seen.at).Seconds())
	}
	if reason := m.ration(q.From, e.uptime, s); reason != "" {
		return reason
	}
	q.seen = &seenMessage{at: e.uptime, until: e.uptime + window, gated: q.Packet.Medium == Internet}
	q.respond("ack")
	if e.cameThroughHere(q.Packet.Frame) {
		return "a message that has been through this station is not answered again"
	}
	m.seen.put(q.key, q.seen)
	m.seen.trim(maxCorrespondents, nil)
	e.policy.Query(q)
	return "a message for this station"
}

// backOnAir is for a query that another IGate passed on before its copy through a digipeater arrived.
// That IGate may not transmit, so the ack is due again, and the replies that still wait go on the air.
func (e *Engine) backOnAir(q *Query) {
	if e.ports[q.Port].ReceiveOnly {
		return
	}
	q.seen.gated, q.seen.acked = false, moment{}
	for _, out := range e.messages.outbox {
		if out.answers == q.seen {
			out.port, out.hops = q.Port, q.Packet.Hops()
		}
	}
}

// ration counts a query against its sender's allowance and the station's, or says which is used up.
// Two robots that answer each other fall silent at the first query that goes unanswered.
func (m *messenger) ration(from string, now time.Duration, s MessageSettings) string {
	sender, ok := m.senders.get(from)
	if !ok {
		sender = &allowance{}
	}
	switch {
	case !sender.has(now, s.PerSender):
		return fmt.Sprintf("ignored: more than %d messages an hour from this sender", s.PerSender)
	case !m.overall.has(now, s.Overall):
		return fmt.Sprintf("ignored: more than %d messages an hour from all senders", s.Overall)
	}
	sender.spent++
	m.overall.spent++
	m.senders.put(from, sender)
	m.senders.trim(maxCorrespondents, nil)
	return ""
}
