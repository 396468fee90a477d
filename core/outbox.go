package core

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"digid/core/ax25"
)

const (
	// maxOutbox bounds the messages that wait for their turn or for an ack. When the outbox is full,
	// the oldest message is removed.
	maxOutbox = 256
	// unknownHops is the number of hops for a message to a station that has not been heard.
	unknownHops = 2
	// minAckWait is the shortest time that the engine waits for an ack after the last transmission.
	minAckWait = 30 * time.Second

	// maxDepth stops an endless chain, in which a policy makes a new message each time that it sees one
	// sent. No time passes in such a chain, so nothing else would stop it.
	maxDepth = 2

	// Ids have two characters, which is all that the reply-ack form allows.
	idDigits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	idCount  = len(idDigits) * len(idDigits)
)

// outgoing is one packet of a Message.
type outgoing struct {
	Message
	port     string
	hops     int
	id       string
	replyAck string
	sent     int
	depth    int
	answers  *seenMessage // nil unless it is a reply to a query that was heard
	timer    *Timer
	done     func(Delivery)
	// withdrawn is set when the message is cancelled, and only waits for the timer that ends it.
	withdrawn bool
}

// SendMessage sends a message that answers no query. With no port it takes the one
// that last heard the addressee, or else the first that can transmit.
func (e *Engine) SendMessage(port string, m Message) error {
	parts, err := e.prepare(&m)
	if err != nil {
		return err
	}
	if len(parts) > maxOutbox {
		return fmt.Errorf("the text makes %d messages, and only %d can wait", len(parts), maxOutbox)
	}
	port, hops := e.MessageWay(port, m.To)
	done := m.tally(len(parts))
	for i, part := range parts {
		out := &outgoing{Message: m, port: port, hops: hops, done: done}
		out.Text = part
		e.enqueue(out, time.Duration(i)*e.settings.Messages.ReplySpacing)
	}
	return nil
}

// MessageWay returns the port that [Engine.SendMessage] takes, or "" if none transmits, and the hops to the addressee.
func (e *Engine) MessageWay(port, to string) (string, int) {
	hops := unknownHops
	heard := e.FindHeard(to)
	if p := e.hearing; p != nil && p.Medium != Internet && p.Frame.Source.String() == to { // the heard list does not have this packet yet
		heard = slices.Insert(heard, 0, Heard{Port: p.Port, Hops: p.Hops()})
	}
	for _, h := range heard {
		if h.Port == port || port == "" && !e.ports[h.Port].ReceiveOnly {
			port, hops = h.Port, h.Hops
			break
		}
	}
	for _, p := range e.settings.Ports {
		if port == "" && !p.ReceiveOnly {
			port = p.Name
		}
	}
	return port, hops
}

// prepare returns the texts of a message's packets, or says why it may not be sent.
func (e *Engine) prepare(m *Message) ([]string, error) {
	if e.messages.depth >= maxDepth {
		return nil, errors.New("each message that is sent makes another; does a hook trigger itself?")
	}
	return m.split()
}

// Resend sends all that waits for an addressee at once, in addition to the planned transmissions, and
// returns how many.
func (e *Engine) Resend(to string) (count int) {
	for _, out := range slices.Clone(e.messages.outbox) {
		if strings.EqualFold(out.To, to) && !out.withdrawn {
			e.sendOutgoing(out)
			count++
		}
	}
	return count
}

func (e *Engine) enqueue(out *outgoing, delay time.Duration) {
	m := &e.messages
	if len(m.outbox) >= maxOutbox {
		e.finish(m.outbox[0], DeliveryExpired)
	}
	if !out.NoID {
		out.id = e.newID()
		if out.Repeats == nil {
			out.Repeats = e.settings.Messages.Retries
		}
	}
	out.depth = m.depth
	m.outbox = append(m.outbox, out)
	out.timer = e.After(delay, func() { e.sendOnSchedule(out) })
}

// newID returns the next free id. The first id depends on the clock, so that after a restart the
// station does not reuse ids that a radio has just seen.
func (e *Engine) newID() string {
	m := &e.messages
	if m.lastID == 0 {
		m.lastID = int(uint64(e.Now().Unix())%uint64(idCount)) + 1
	}
	for {
		m.lastID = m.lastID%idCount + 1
		id := string([]byte{idDigits[(m.lastID-1)/len(idDigits)], idDigits[(m.lastID-1)%len(idDigits)]})
		if !slices.ContainsFunc(m.outbox, func(out *outgoing) bool { return out.id == id }) {
			return id
		}
	}
}

func (e *Engine) sendOnSchedule(out *outgoing) {
	if e.sendOutgoing(out); out.withdrawn {
		return
	}
	// at is the time of transmission n, counted from the first.
	at := func(n int) time.Duration {
		if n <= 0 {
			return 0
		}
		return out.Repeats[n-1]
	}
	n := out.sent
	out.sent++
	switch {
	case n < len(out.Repeats):
		out.timer = e.After(at(n+1)-at(n), func() { e.sendOnSchedule(out) })
	case out.NoID:
		e.finish(out, DeliveryExpired)
	default:
		out.timer = e.After(max(2*(at(n)-at(n-1)), minAckWait), func() { e.finish(out, DeliveryExpired) })
	}
}

func (e *Engine) sendOutgoing(out *outgoing) {
	defer func(outer int) { e.messages.depth = outer }(e.messages.depth)
	e.messages.depth = out.depth + 1
	info, why := out.Text, "answer"
	if !out.Raw {
		info, why = fmt.Sprintf(":%-*s:%s", addresseeLen, out.To, out.Text), "message to "+out.To
	}
	if out.id != "" {
		info += "{" + out.id + out.replyAck
	}
	if e.settings.Messages.CarriageReturn {
		info += "\r"
	}
	paths := e.messagePaths(out.port, out.hops)
	if out.Paths != nil && len(paths) > 0 {
		paths = out.Paths
	}
	e.messages.noteSent(out, e.uptime)
	refusal := e.sendOnPaths(Transmission{Port: out.port, Why: why, answers: out.answers}, paths, info)
	if out.Tried != nil {
		out.Tried(Attempt{ID: out.id, Refusal: refusal})
	}
}

// messagePaths returns the configured paths of a port, or else a path that suits the number of hops.
func (e *Engine) messagePaths(name string, hops int) [][]ax25.Address {
	switch port := e.ports[name]; {
	case port == nil || port.ReceiveOnly:
		return nil
	case port.MessagePaths != nil:
		return port.MessagePaths
	case hops == 0 || port.Medium != Radio:
		return [][]ax25.Address{nil}
	case hops == 1:
		return [][]ax25.Address{{{Call: "WIDE1", SSID: 1}}}
	default:
		return [][]ax25.Address{{{Call: "WIDE2", SSID: 2}}}
	}
}

// settle ends the message that an ack or reject is for, and says what it did. The ack or reject must come
// from the addressee.
func (e *Engine) settle(from, id string, d Delivery) string {
	for _, out := range e.messages.outbox {
		if id != "" && strings.EqualFold(out.id, id) && strings.EqualFold(out.To, from) {
			e.messages.noteAcked(out)
			e.finish(out, d)
			return fmt.Sprintf("message %s was %s", out.id, d)
		}
	}
	if e.env.LateAck != nil && id != "" {
		e.env.LateAck(from, id, d)
	}
	return "it answers no message that is waiting"
}

// withdraw cancels a message. A timer reports its end later, because the policy may be running now
// and must not be called.
func (e *Engine) withdraw(out *outgoing) {
	out.timer.Stop()
	out.withdrawn, out.timer = true, e.After(0, func() { e.finish(out, DeliveryExpired) })
}

func (e *Engine) finish(out *outgoing, d Delivery) {
	i := slices.Index(e.messages.outbox, out)
	if i < 0 {
		return
	}
	out.timer.Stop()
	e.messages.outbox = slices.Delete(e.messages.outbox, i, i+1)
	out.done(d)
}
