package core

import (
	"regexp"
	"strings"

	"digid/core/aprs"
	"digid/core/ax25"
)

// Inner returns the packet that a third-party packet carries, or nil.
func (p *Packet) Inner() *Packet {
	inner := p.Content().Inner
	if inner == nil {
		return nil
	}
	return &Packet{Frame: inner.Frame, Port: p.Port, Medium: p.Medium, Signal: p.Signal}
}

// incoming is a message, an ack or a reject, from inside any third-party headers.
type incoming struct {
	aprs.Message
	from       string
	dest       ax25.Address
	outcome    Delivery // empty for a message
	thirdParty bool
}

func (p *Packet) message(loose bool) (m incoming, ok bool) {
	frame, content := p.Frame, p.Content()
	for content.Inner != nil {
		frame, content, m.thirdParty = content.Inner.Frame, &content.Inner.Content, true
	}
	if info := mendMessage(frame.Info(), loose); frame.IsAPRS() && info != frame.Info() {
		frame.Body = frame.Body[:len(frame.Body)-len(frame.Info())] + info
		mended := aprs.Decode(frame)
		content = &mended
	}
	switch content.Kind {
	case aprs.KindAck:
		m.outcome = DeliveryAcked
	case aprs.KindReject:
		m.outcome = DeliveryRejected
	case aprs.KindMessage:
	default:
		return m, false
	}
	m.Message, m.from, m.dest = *content.Message, frame.Source.String(), frame.Dest
	if loose && m.outcome == "" && m.ID == "" {
		if found := looseID.FindStringSubmatch(m.Text); found != nil {
			m.Text, m.ID = found[1], found[2]
		}
	}
	return m, validAddressee(m.from)
}

// looseID matches a message id of up to ten printable characters after the last "{". Other characters are not
// accepted, because the ack sends the id back.
var looseID = regexp.MustCompile(`(?s)^(.*)\{([ -z}]{1,10})$`)

// mendMessage corrects known mistakes in a message's information field, so that the decoder can
// read it.
func mendMessage(info string, loose bool) string {
	// Some old programs leave out the first colon of an ack.
	if len(info) > addresseeLen && strings.HasPrefix(info[addresseeLen:], ":ack") {
		info = ":" + info
	}
	if end := strings.LastIndexByte(info, '\r'); loose && end >= 0 && strings.HasPrefix(info, ":") {
		return info[:end]
	}
	return info
}
