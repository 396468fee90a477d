package fm

import (
	"bytes"
	"math"

	"digid/modem/internal/fec"
	"digid/modem/internal/hdlc"
	"digid/modem/internal/heard"
)

const (
	trials   = 4
	hopeless = 2.5 // expected errors, above which no repair is tried
	doubtful = 6   // and above which a right check sequence is not believed
	sure     = 0.3 // and below which it is believed of a frame that is not APRS
)

// framer finds the frames in a burst's tones.
type framer struct {
	deframer hdlc.Deframer
	codes    fec.Decoder
	repairer hdlc.Repairer
	data     [mostBits]byte
	doubts   [mostBits]hdlc.Doubt
}

// frames returns the frames, and the bits from the first one's flags to the last one's.
func (f *framer) frames(b *burst, repair bool) (frames []Frame, known Span) {
	found := func(data []byte, bits Span, repaired bool, code string) {
		frames = append(frames, describe(b, heard.Frame{Data: bytes.Clone(data), Repaired: repaired, FEC: code}, bits))
		if known.size() == 0 {
			known = bits
		}
		known = known.join(bits)
	}
	f.deframer.Reset()
	f.codes.Reset()
	opened := -1 // the first bit after the last flag
	for i := b.live.From; i < b.live.To; i++ {
		f.data[i] = byte(1 ^ b.bits[i].from ^ b.bits[i].tone)
		if block := f.codes.Push(byte(b.bits[i].tone), f.data[i]); block != nil {
			found(block.Frame, Span{i + 1 - block.Bits, i + 1}.within(b.live), false, block.Code)
		}
		event, bits := f.deframer.Push(f.data[i]), Span{opened, i - 7}
		switch {
		case event == hdlc.Nothing:
			continue
		case event == hdlc.Good && credible(f.deframer.Frame(), b.errors(bits)):
			found(f.deframer.Frame(), bits, false, "")
		case event == hdlc.Broken && repair && opened >= 0 && b.errors(bits) < hopeless:
			if data := f.repair(b, bits); data != nil {
				found(data, bits, true, "")
			}
		}
		opened = i + 1
	}
	if len(frames) > 0 {
		known = f.withFlags(known, b.live)
	}
	return frames, known
}

// credible guards against the one misreading in 32,768 that passes the check sequence. The less a
// frame looks like APRS, the surer its bits have to be.
func credible(data []byte, errors float64) bool {
	if hdlc.Plausible(data) {
		return errors < doubtful
	}
	for _, b := range data[:13] { // two addresses, whose bytes are even up to the last
		if b&1 == 1 {
			return false
		}
	}
	return errors < sure
}

// withFlags grows s over the flags on both sides. A few may be damaged.
func (f *framer) withFlags(s, limits Span) Span {
	const damaged = 3
	flag := func(at int) bool { return bytes.Equal(f.data[at:at+8], []byte{0, 1, 1, 1, 1, 1, 1, 0}) }
	for at := s.From - 8; at >= max(limits.From, s.From-8*damaged); at -= 8 {
		if flag(at) {
			s.From = at
		}
	}
	for s.To+8 <= limits.To && flag(s.To) {
		s.To += 8
	}
	return s
}

// repair tries the sequences that the search nearly chose.
func (f *framer) repair(b *burst, bits Span) []byte {
	const unlikely, longest = 8, 30
	doubts := f.doubts[:0]
	for i := bits.From + 1; i <= bits.To; i++ {
		odds := b.doubt(i)
		if odds > unlikely {
			continue
		}
		var levels uint64 // where the rival differs, with bit i-longest lowest
		tone, state := b.before(i, b.bits[i].tone, b.bits[i].state, true)
		for at := i - 1; at >= max(i-longest, bits.From) && (tone != b.bits[at].tone || state != b.bits[at].state); at-- {
			levels |= uint64(tone^b.bits[at].tone) << (at - i + longest)
			tone, state = b.before(at, tone, state, false)
		}
		doubts = append(doubts, hdlc.Doubt{At: i - longest - bits.From, Mask: levels ^ levels<<1, Cost: float32(odds)})
	}
	return f.repairer.Repair(f.data[bits.From:bits.To], doubts, trials)
}

// describe gives a frame the measurements that a discriminator's audio would.
func describe(b *burst, f heard.Frame, bits Span) Frame {
	var deviation [2]float64
	for tone := range deviation {
		series := &b.shape[3*tone].series
		energy := 0.0
		for k := margin; k < margin+perBit; k++ {
			energy += power(complex(float64(series[1][k+1]-series[1][k]), float64(series[2][k+1]-series[2][k]))) / perBit
		}
		deviation[tone] = math.Sqrt(energy)*perBit*baud/(2*math.Pi) + 1
	}
	f.Level = 10 * math.Log10((deviation[0]*deviation[0]+deviation[1]*deviation[1])/2/(FullScale*FullScale))
	f.Twist = 20 * math.Log10(deviation[0]/deviation[1])
	size := b.meanSize(bits)
	const worst, best = 7, 25 // dB of signal over everything else in a bit
	f.Quality = int(max(0, min(100, 100*(10*math.Log10(perBit*size*size/b.rest)-worst)/(best-worst))))
	return Frame{Frame: f, Span: b.samples(bits), Power: size * size, Offset: b.offset()}
}
