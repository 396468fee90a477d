package mail

import (
	"slices"
	"strings"
	"time"

	"digid/core"
	"digid/core/aprs"
)

// retryWindow is how long a radio may go on sending a message whose ack it has missed, and how late an ack may come.
const retryWindow = time.Hour

func (b *Box) isRecent(m *Message) bool { return b.engine.Now().Sub(m.Time).Abs() < retryWindow }

// Receive keeps a message that no script has answered.
func (b *Box) Receive(q *core.Query) {
	if q.ID != "" && b.latest(func(m *Message) bool {
		return m.Kind == Received && m.From == q.From && m.Number == q.ID && m.Text == q.Text && b.isRecent(m)
	}) != nil {
		return
	}
	b.add(&Message{
		Kind: Received, Time: b.engine.Now(), From: q.From, To: q.To, Text: q.Text, Port: q.Port, Number: q.ID,
		Internet: q.ThirdParty || q.Packet.Medium != core.Radio,
	})
}

// Overhear keeps a packet if it is a bulletin. It replaces the sender's last one of the same name, as chapter 14
// of the APRS specification has it.
func (b *Box) Overhear(d *core.Decision) {
	p := d.Packet
	if p == nil || d.Resumed {
		return
	}
	if info := p.Frame.Info(); !strings.HasPrefix(info, ":") && !strings.HasPrefix(info, "}") {
		return // most packets need not be decoded
	}
	internet := p.Medium != core.Radio
	for inner := p.Inner(); inner != nil; inner = p.Inner() {
		p, internet = inner, true
	}
	content, from := p.Content(), p.Frame.Source.String()
	if content.Kind != aprs.KindBulletin || b.isOwn(from) {
		return
	}
	m := &Message{
		Kind: Bulletin, Time: b.engine.Now(), From: from, To: content.Message.Addressee, Text: content.Message.Text,
		Port: d.Port, Internet: internet,
	}
	switch old := b.latest(func(old *Message) bool { return old.Kind == Bulletin && old.From == m.From && old.To == m.To }); {
	case old == nil:
	case old.Text == m.Text && m.Internet && !old.Internet: // an IGate's copy of what was heard on the air
		m.Port, m.Internet = old.Port, false
		fallthrough
	default:
		b.remove(old)
	}
	b.add(m)
}

func (b *Box) isOwn(call string) bool {
	s := b.engine.Settings()
	return call == s.Call.String() || slices.ContainsFunc(s.Ports, func(p core.Port) bool {
		return call == p.Call.String() || strings.EqualFold(call, p.Login)
	})
}
