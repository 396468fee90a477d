package core

import (
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"digid/core/ax25"
)

const (
	addresseeLen   = 9
	maxMessageText = 67
	maxRawInfo     = 255 // leaves one byte for a carriage return
)

// Delivery is how a message ended.
type Delivery string

// The ways in which a message can end.
const (
	DeliveryAcked    Delivery = "acked"
	DeliveryRejected Delivery = "rejected"
	// DeliveryExpired is a message that nobody acknowledged, also one that had no id to acknowledge.
	DeliveryExpired Delivery = "expired"
)

// Message is an APRS message that the station sends, or another packet on a message's schedule.
type Message struct {
	To string
	// Text is split into messages of up to 67 bytes. With Raw it is a whole information field instead.
	Text string
	Raw  bool
	// NoID sends it without an id, so that no ack is expected. Bulletins never have one.
	NoID bool
	// Now sends a reply at once, without waiting for its time slot (see
	// [MessageSettings.ReplySpacing]).
	Now bool
	// Turn, unless 0, is the time slot of the answer in which this reply is sent, counted from 1. With 2, it goes
	// out together with the second packet of the answer, and does not delay later replies.
	Turn int
	// Repeats, unless nil, are the times after the first transmission at which it is sent again.
	Repeats []time.Duration
	// Paths, if not nil, replaces the port's message paths. It has no effect on a port that sends no
	// messages at all.
	Paths [][]ax25.Address
	// Done, which may be nil, is called once, when all parts have ended.
	Done func(Delivery)
	// Tried, which may be nil, is called each time that a part was due to go out.
	Tried func(Attempt)
}

// Attempt is one try to transmit a message.
type Attempt struct {
	// ID is empty if the message has none.
	ID string
	// Refusal is why the port did not get it, or nil.
	Refusal error
}

// split checks the message and returns the texts of its packets.
func (m *Message) split() ([]string, error) {
	if m.Raw {
		if m.Text == "" || len(m.Text) > maxRawInfo {
			return nil, fmt.Errorf("an information field must have 1 to %d bytes, not %d", maxRawInfo, len(m.Text))
		}
		m.NoID = true
		return []string{m.Text}, nil
	}
	m.To = strings.TrimRight(m.To, " ")
	if m.To == "" {
		return nil, errors.New("a message needs an addressee")
	}
	if !validAddressee(m.To) {
		return nil, fmt.Errorf("addressee %q is not up to %d printable characters", m.To, addresseeLen)
	}
	m.NoID = m.NoID || strings.HasPrefix(m.To, "BLN")
	return splitText(cleanText(m.Text)), nil
}

func validAddressee(name string) bool {
	return len(name) <= addresseeLen && !strings.ContainsFunc(name, func(r rune) bool { return r < ' ' || r > '~' || r == ':' })
}

// tally returns the function that each part calls when it ends. The message counts as acked only if
// every part is acked.
func (m *Message) tally(parts int) func(Delivery) {
	done, whole := m.Done, DeliveryAcked
	return func(d Delivery) {
		if whole == DeliveryAcked {
			whole = d
		}
		if parts--; parts == 0 && done != nil {
			done(whole)
		}
	}
}

// cleanText replaces what a message may not hold: a brace would start the id, a TNC takes
// the bar and the tilde for commands, and a control byte can end the line at an IGate.
func cleanText(text string) string {
	clean := []byte(text)
	for i, c := range clean {
		if n := strings.IndexByte("{|~", c); n >= 0 {
			clean[i] = "(/-"[n]
		} else if c < ' ' || c == 0x7f {
			clean[i] = ' '
		}
	}
	return string(clean)
}

// splitText cuts at a space in the second half of a part if there is one, and never inside a UTF-8 character.
func splitText(text string) (parts []string) {
	if len(text) > maxMessageText {
		text = strings.TrimRight(text, " ")
	}
	for len(text) > maxMessageText {
		cut := strings.LastIndexByte(text[:maxMessageText+1], ' ')
		if cut < maxMessageText/2 {
			for cut = maxMessageText; cut > maxMessageText-utf8.UTFMax && !utf8.RuneStart(text[cut]); {
				cut--
			}
		}
		parts = append(parts, strings.TrimRight(text[:cut], " "))
		text = strings.TrimLeft(text[cut:], " ")
	}
	return append(parts, text)
}
