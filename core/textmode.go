package core

import (
	"time"

	"digid/core/ax25"
)

// TextMode describes a radio port that carries packets as TNC-2 text and not as AX.25, as PSK63 does.
// Such a port also hears names that AX.25 cannot hold, such as N0ABC-63.
type TextMode struct {
	// Bit is the time of one bit.
	Bit time.Duration
	// Bits is how many bits each byte of the text takes, and Extra how many each packet takes besides.
	Bits  [256]int
	Extra int
}

// Airtime is how long a packet is on the air in this mode.
func (m *TextMode) Airtime(f ax25.Frame) time.Duration {
	bits := m.Extra
	for _, b := range []byte(f.Header() + ":" + f.Info()) {
		bits += m.Bits[b]
	}
	return time.Duration(bits) * m.Bit
}

// AirtimeOf is how long a frame keeps the channel busy, also on a port with a [TextMode].
func (p Port) AirtimeOf(f ax25.Frame) time.Duration {
	if p.Text != nil {
		return p.KeyUp + p.Text.Airtime(f)
	}
	return p.Airtime(f.Len())
}
