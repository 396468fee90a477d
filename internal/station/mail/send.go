package mail

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"digid/core"
	"digid/internal/text/suggest"
)

// maxWaiting bounds the sysop's messages that wait for an ack.
const maxWaiting = 10

// State is what has become of a sent message.
type State string

// The states.
const (
	Waiting  State = "waiting"
	Acked    State = State(core.DeliveryAcked)
	Rejected State = State(core.DeliveryRejected)
	// Expired got no ack. It may have arrived all the same.
	Expired State = State(core.DeliveryExpired)
	// NotSent was kept from its port at every attempt.
	NotSent State = "not sent"
	// Announced is a bulletin that its port has taken. Nobody acknowledges those.
	Announced State = "announced"
)

// Send checks a draft and queues it. It refuses what could not go out now, so that nothing is sent long after it was typed.
func (b *Box) Send(d Draft) (Message, error) {
	d, bulletin, err := d.check()
	if err != nil {
		return Message{}, err
	}
	port, err := b.portFor(d)
	if err != nil {
		return Message{}, err
	}
	waiting := 0
	for _, m := range b.messages {
		if m.State == Waiting {
			waiting++
		}
	}
	switch {
	case !b.engine.Settings().Messages.Enabled:
		return Message{}, errors.New("[messages] has enabled = false, so the station would take no ack and no answer")
	case b.isOwn(d.To):
		return Message{}, fmt.Errorf("%s is this station", d.To)
	case waiting >= maxWaiting:
		return Message{}, fmt.Errorf("%d messages wait for an ack; try again when one has ended", waiting)
	}
	m := &Message{Kind: Sent, Time: b.engine.Now(), From: port.Call.String(), To: d.To, Text: d.Text, Port: port.Name, State: Waiting}
	if err := b.engine.SendMessage(port.Name, core.Message{
		To: d.To, Text: d.Text, NoID: bulletin,
		Tried: func(a core.Attempt) { b.tried(m, a) },
		Done:  func(end core.Delivery) { b.ended(m, end) },
	}); err != nil {
		return Message{}, err
	}
	b.add(m)
	return *m, nil
}

func (b *Box) portFor(d Draft) (core.PortStatus, error) {
	name, _ := b.engine.MessageWay(d.Port, d.To)
	port, known := b.engine.Port(name)
	switch {
	case name == "":
		return port, errors.New("no port of this station transmits")
	case !known:
		var names []string
		for _, p := range b.engine.Settings().Ports {
			names = append(names, p.Name)
		}
		return port, fmt.Errorf("there is no port %.40q%s", name, suggest.Hint(name[:min(len(name), 40)], names))
	case port.ReceiveOnly:
		return port, fmt.Errorf("port %s does not transmit", name)
	case port.MessagePaths != nil && len(port.MessagePaths) == 0:
		return port, fmt.Errorf("port %s sends no messages, as it has message_paths = []", name)
	}
	if trouble := b.trouble(name); trouble != "" {
		return port, errors.New(trouble)
	}
	return port, nil
}

// trouble says why a port puts nothing on the air now.
func (b *Box) trouble(name string) string {
	switch port, _ := b.engine.Port(name); {
	case port.Muted:
		return "port " + name + " is muted"
	case !port.Up:
		return "port " + name + " is down"
	}
	return ""
}

// tried does not count what a port that is down has only queued.
func (b *Box) tried(m *Message, a core.Attempt) {
	note := b.trouble(m.Port)
	if a.Refusal != nil {
		note = a.Refusal.Error()
	}
	b.update(m, func() {
		if m.Number, m.Note = a.ID, note; note == "" {
			m.Tries++
		}
	})
}

func (b *Box) ended(m *Message, end core.Delivery) {
	state, note := State(end), ""
	switch {
	case state != Expired:
	case m.Tries == 0:
		state, note = NotSent, cmp.Or(m.Note, b.trouble(m.Port))
	case m.Number == "":
		state = Announced
	default:
		note = cmp.Or(m.Note, b.trouble(m.Port))
	}
	b.update(m, func() { m.State, m.Note = state, note })
}

// LateAck settles a message that had been given up.
func (b *Box) LateAck(from, number string, end core.Delivery) {
	m := b.latest(func(m *Message) bool {
		return m.Kind == Sent && strings.EqualFold(m.To, from) && strings.EqualFold(m.Number, number) && b.isRecent(m)
	})
	if m != nil && (m.State == Expired || m.State == NotSent) {
		b.ended(m, end)
	}
}
