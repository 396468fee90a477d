package ax25

import "unicode/utf8"

// Control is what follows the addresses of a frame, as a listener reads it.
type Control struct {
	// Extended says that the control field has two bytes, and counts modulo 128.
	Extended bool
	// Sent is N(S), which an I frame has, and Received is N(R), which supervisory frames have too. They are -1 in other frames.
	Sent, Received int
	PollFinal      bool
	PID            byte
	HasPID         bool
	Info           string
}

// Control reads the frame for display. Unlike [Frame.PID] and [Frame.Info] it recognises modulo 128.
// Only the two ends of a link know their modulus, so for an I frame that is a guess, from where the PID stands.
func (f Frame) Control() Control {
	c := Control{Sent: -1, Received: -1, Info: f.Info()}
	c.PID, c.HasPID = f.PID()
	if f.Body == "" {
		return c
	}
	first := f.Body[0]
	c.PollFinal = first&pollFinal != 0
	switch {
	case first&3 == 3:
		return c
	case first&1 == 1:
		// A supervisory frame has no information field, but for the list of a modulo-128 SREJ.
		if c.Extended = len(f.Body) > 1 && first>>4 == 0; c.Extended {
			c.Info = f.Body[2:]
		}
	case isExtendedI(f.Body):
		c.Extended, c.Sent, c.PID, c.Info = true, int(first>>1), f.Body[2], f.Body[3:]
	default:
		c.Sent = int(first >> 1 & 7)
	}
	if c.Received = int(first >> 5); c.Extended {
		c.Received, c.PollFinal = int(f.Body[1]>>1), f.Body[1]&1 != 0
	}
	return c
}

func isExtendedI(body string) bool {
	if len(body) < 3 {
		return false
	}
	if body[1] == aprsPrefix[1] && body[2] == aprsPrefix[1] {
		// N(R) is 120, unless this is text that starts with a four-byte character.
		_, size := utf8.DecodeRuneInString(body[2:])
		return size == 1
	}
	return pidRank(body[2]) > pidRank(body[1])
}

// pidRank is higher for a byte that is more likely to be a PID.
func pidRank(pid byte) int {
	switch pid {
	case 0xf0: // no layer 3
		return 3
	case 0xcc, 0xcd, 0xcf: // IP, ARP, NET/ROM
		return 2
	case 0x01, 0x06, 0x07, 0x08, 0xc3, 0xc4, 0xca, 0xcb, 0xce, 0xff: // the others that version 2.2 lists
		return 1
	}
	return 0
}
