package afsk

import (
	"digid/modem/internal/fec"
	"digid/modem/internal/hdlc"
)

// foundFrame is a frame as a detector reports it.
type foundFrame struct {
	data     []byte // valid during the report
	end      int64  // the stride in which it ended
	bits     int    // its length on the air
	repaired bool
	code     string // of error correction
}

// framer finds plain, FX.25 and IL2P frames in one detector's levels.
type framer struct {
	level  byte
	hdlc   hdlc.Deframer
	codes  fec.Decoder
	report func(foundFrame)
}

// push takes a level that was on the air in stride now.
func (f *framer) push(level byte, now int64) hdlc.Event {
	bit := 1 ^ level ^ f.level
	f.level = level
	if block := f.codes.Push(level, bit); block != nil {
		f.report(foundFrame{data: block.Frame, end: now, bits: block.Bits, code: block.Code})
	}
	event := f.hdlc.Push(bit)
	if event == hdlc.Good {
		f.report(foundFrame{data: f.hdlc.Frame(), end: now, bits: f.hdlc.Span()})
	}
	return event
}

func (f *framer) reset() {
	f.hdlc.Reset()
	f.codes.Reset()
}
