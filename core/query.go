package core

import (
	"fmt"
	"strings"
	"time"

	"digid/core/ax25"
)

// Asker says where a query came from.
type Asker string

// The askers.
const (
	// AskerRadio is any message that a port heard.
	AskerRadio Asker = "radio"
	// AskerStation is the station itself. Plain replies are shown, and all else is sent.
	AskerStation Asker = "station"
	// AskerConsole is the sysop. All replies are shown and none is sent.
	AskerConsole Asker = "console"
)

// Query is a message to the station. It may be kept and answered later, on the engine's goroutine.
type Query struct {
	// From is the sender, from inside the third-party header if there is one. To is the addressee.
	From, To string
	Text, ID string
	Port     string
	Asker    Asker
	// Packet is nil unless the query was heard.
	Packet     *Packet
	ThirdParty bool
	// Owner says that the sender has shown already that it is the sysop.
	Owner bool
	// The policy sets these. Handler is the rule that handles the query. Pending says that the rule is still
	// working, and may reply later.
	Handler Rule
	Pending bool

	engine  *Engine
	asked   time.Duration
	replies int // the reply slots taken, which are ReplySpacing apart
	packets int // all packets of the answer, also those that took no slot
	show    func(text string)
	failed  bool

	dest     ax25.Address // of the frame inside any third-party headers
	wholeID  string
	key      seenKey
	seen     *seenMessage
	ackTimer *Timer
}

// Ask runs a query that was not heard, as if it had come in on a port. The limits on incoming
// messages do not apply to it.
func (e *Engine) Ask(asker Asker, port, text string, show func(reply string)) {
	e.Submit(asker, port, text, show)
}

// Submit is [Engine.Ask] for a caller that wants to see what happens to the query.
func (e *Engine) Submit(asker Asker, port, text string, show func(reply string)) *Query {
	call := e.settings.Call.String()
	q := &Query{From: call, To: call, Text: text, Port: port, Asker: asker, engine: e, asked: e.uptime, show: show}
	e.policy.Query(q)
	return q
}

// Fail notes that what the query asked for was not done.
func (q *Query) Fail() { q.failed = true }

// Failed reports whether [Query.Fail] was called.
func (q *Query) Failed() bool { return q.failed }

// Replies is the number of reply slots that the answer has taken so far, one for each packet.
func (q *Query) Replies() int { return q.replies }

// Check returns how many packets a reply would make, or why [Query.Reply] would refuse it now.
func (q *Query) Check(m Message) (packets int, err error) {
	if m.To == "" && !m.Raw {
		m.To = q.From
	}
	parts, err := q.engine.prepare(&m)
	return len(parts), err
}

// Reply queues a message as the next part of the answer. With no addressee it goes to the sender.
func (q *Query) Reply(m Message) error {
	e, s := q.engine, q.engine.settings.Messages
	plain := m.To == "" && !m.Raw
	if plain {
		m.To = q.From
	}
	parts, err := e.prepare(&m)
	if err != nil {
		return err
	}
	hops := unknownHops
	if q.Packet != nil {
		hops = q.Packet.Hops()
	}
	done := m.tally(len(parts))
	for i, part := range parts {
		slot := m.Turn + i
		if m.Turn == 0 {
			q.replies++
			slot = q.replies
		}
		due := q.asked + s.ReplyDelay + time.Duration(slot-1)*s.ReplySpacing
		q.packets++
		switch {
		case q.Asker == AskerConsole, q.Asker == AskerStation && plain:
			q.show(part)
			continue
		case q.Asker == AskerRadio && q.show != nil: // it came over a connection
			q.show(part)
			e.After(answerTime, func() { done(DeliveryExpired) })
			continue
		case q.packets > s.MaxReplies:
			if q.packets == s.MaxReplies+1 {
				e.Notify(LevelWarning, q.Port, "the answer to %s was cut after %d packets; see max_replies", q.From, s.MaxReplies)
			}
			done(DeliveryExpired)
			continue
		case m.Now:
			due = e.uptime
		}
		out := &outgoing{Message: m, port: q.Port, hops: hops, answers: q.seen, done: done}
		out.Text = strings.Clone(part) // so that the rest of a long text can be freed
		if plain && s.ReplyAcks && q.wholeID != q.ID {
			out.replyAck = "}" + q.ID
		}
		e.enqueue(out, due-e.uptime)
	}
	return nil
}

// Withhold keeps the ack back until [Query.Ack] or [Query.Reject], for a handler that must first
// put the message on disk. It has an effect only before the policy's Query returns.
func (q *Query) Withhold() {
	if q.seen != nil {
		q.ackTimer.Stop()
		q.seen.withheld, q.seen.acked = true, moment{}
	}
}

// Ack sends an ack that was withheld.
func (q *Query) Ack() {
	if q.seen != nil && q.seen.withheld {
		q.seen.withheld = false
		q.respond("ack")
	}
}

// Reject sends a reject in place of the ack. The message is forgotten once its
// copies through digipeaters have passed, so that the sender may try again.
func (q *Query) Reject() {
	if q.seen != nil {
		q.Withhold()
		q.seen.until = min(q.seen.until, q.engine.uptime+q.engine.settings.Messages.AckWindow)
		q.respond("rej")
	}
}

// owesAck reports whether the query wants an ack and has had none. The copies that arrive through digipeaters share one
// ack.
func (q *Query) owesAck() bool {
	e, seen := q.engine, q.seen
	return q.wholeID != "" && (!seen.acked.set || seen.ackedID != q.wholeID || e.uptime >= seen.acked.at+e.settings.Messages.AckWindow)
}

// respond sends an ack or a reject, unless the port is muted meanwhile.
func (q *Query) respond(word string) {
	e, port := q.engine, q.engine.ports[q.Port]
	if !q.owesAck() || port == nil {
		return
	}
	mutes := port.mutes
	q.seen.ackedID, q.seen.acked = q.wholeID, moment{e.uptime, true}
	q.ackTimer = e.After(q.asked+e.settings.Messages.AckDelay-e.uptime, func() {
		if port.mutes == mutes {
			t := Transmission{Port: q.Port, Why: word + " to " + q.From, purpose: forAck, answers: q.seen}
			_ = e.sendOnPaths(t, e.messagePaths(q.Port, q.Packet.Hops()), fmt.Sprintf(":%-*s:%s%s", addresseeLen, q.From, word, q.wholeID))
		}
	})
}
