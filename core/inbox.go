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
	senders recent[senderKey, *correspondent]
	// overall has two allowances: one for all senders on the air together, and one for all other
	// senders.
	overall struct{ onAir, others allowance }
	outbox  []*outgoing
	lastID  int
	// depth is the depth that a new message gets: 0, or, while a message is being sent, one more than
	// that message's. See maxDepth.
	depth int
	// pending is the message being heard, if its handler has more to do.
	pending *seenMessage
}

type seenKey struct{ from, text, id string }

type seenMessage struct {
	at, until time.Duration
	ackedID   string
	acked     moment
	// withheld is set while a handler keeps the ack back.
	withheld bool
	// gated is set while all copies of the message have come from the internet.
	gated bool
	// toLogin says that it is addressed to the port's login.
	toLogin bool
	// onAnswer, which may be nil, is called when a port takes its ack or a reply.
	onAnswer func()
}

// takeMessage acknowledges and answers a packet if it is a message to the station.
func (e *Engine) takeMessage(d *Decision) {
	if !e.settings.Messages.Enabled {
		return
	}
	m, ok := d.Packet.message(e.settings.Messages.Loose)
	if !ok || !e.isOwnName(m.Addressee) && !e.isLogin(m.Addressee, d.Port) || e.isOwnName(m.from) {
		return
	}
	q := &Query{
		From: m.from, To: m.Addressee, Text: m.Text, ID: m.ID, Port: d.Port, Packet: d.Packet, ThirdParty: m.thirdParty,
		Asker: AskerRadio, engine: e, asked: e.uptime, dest: m.dest, wholeID: m.AckID(),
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

func (e *Engine) isLogin(name, port string) bool {
	login := e.ports[port].Login
	return login != "" && strings.EqualFold(name, login)
}

// answer passes a new query to the policy, and says what happened to it.
func (e *Engine) answer(q *Query) string {
	s, m := e.settings.Messages, &e.messages
	q.key = seenKey{from: q.From, text: strings.ToLower(strings.TrimRight(q.Text, " \t"))}
	window := s.RepeatWindow
	if !s.RepeatByText {
		if q.key.id = q.ID; q.ID == "" { // without an id, only the time shows whether it is a copy or a new query
			window = min(window, e.settings.Duplicates.Window)
		}
	}
	if seen, ok := m.seen.get(q.key); ok && e.uptime < seen.until {
		if q.seen = seen; seen.gated && q.Packet.Medium == Radio {
			e.backOnAir(q)
		}
		taken := fmt.Sprintf("the same message was taken %.0f s ago", (e.uptime - seen.at).Seconds())
		if !seen.withheld && q.owesAck() {
			if reason := m.ration(q, copiesPart); reason != "" {
				q.seen = nil
				return reason + "; " + taken
			}
			q.respond("ack")
		}
		return taken
	}
	if reason := m.ration(q, 1); reason != "" {
		return reason
	}
	q.seen = &seenMessage{at: e.uptime, until: e.uptime + window, gated: q.Packet.Medium == Internet, toLogin: e.isLogin(q.To, q.Port)}
	q.respond("ack")
	if e.cameThroughHere(q.Packet.Frame) {
		return "a message that has been through this station is not answered again"
	}
	m.seen.put(q.key, q.seen)
	m.seen.trim(maxCorrespondents, nil)
	defer e.awaitReply(q)
	if m.answersAnswer(q) {
		return "not answered: it seems to be a program's answer to the station's answers"
	}
	e.policy.Query(q)
	return "a message for this station"
}

// awaitReply reports a message that gets no reply. A handler that has more to do gets time for it.
func (e *Engine) awaitReply(q *Query) {
	report := func() {
		if q.packets == 0 && !q.seen.withheld {
			e.env.Unanswered(q)
		}
	}
	switch {
	case e.env.Unanswered == nil || q.packets > 0:
	case q.Pending || q.seen.withheld:
		e.afterOrAtEnd(answerWait, report)
	default:
		report()
	}
}

// backOnAir handles a query that came first from the internet, through another IGate, and now arrives
// by radio. That IGate may be unable to transmit. So the ack is sent again, and the replies that still
// wait go by radio.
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
