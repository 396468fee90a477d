package afsk

import (
	"math"

	"digid/modem/internal/hdlc"
)

// conventional is the classic demodulator: it compares the two tones' strengths and nudges a clock
// at each crossing. It needs a stronger signal than the trellis, but it assumes nothing about phase
// or exact frequencies and has nothing to learn, so it hears the transmitters that fit no model.
type conventional struct {
	tones    *correlator
	readings [stride]reading
	peak     [2]float32 // each tone is measured against its own, which takes out twist
	slicers  []slicer
}

// slicer decides bits at one balance between the tones.
type slicer struct {
	balance float32
	phase   float32 // in bits; a crossing is due at 0 and a decision at 0.5
	last    float32
	framer  framer
	flags   int   // in a row
	flagged int64 // the last stride in which they were enough for a preamble
}

func newConventional(c Config, report func(foundFrame)) *conventional {
	balances := balancesFor(c)
	v := &conventional{tones: newCorrelator(c, c.tones(), smooth), slicers: make([]slicer, len(balances))}
	for i, balance := range balances {
		v.slicers[i].balance, v.slicers[i].framer.report = balance, report
	}
	return v
}

// advance takes the audio of stride now, and reports whether it closed something the size of a frame
// that was not one.
func (v *conventional) advance(audio []float32, now int64) (broken bool) {
	const peakKeep = 0.94 // halves in 45 bits: slow enough for flags, which have one tone for seven bits in eight
	v.tones.read(v.readings[:], audio)
	var spaces, marks [stride]float32
	spacePeak, markPeak := v.peak[0]*peakKeep+1e-12, v.peak[1]*peakKeep+1e-12
	for i := range v.readings {
		if spaces[i], marks[i] = strengths(&v.readings[i]); spaces[i] > spacePeak {
			spacePeak = spaces[i]
		}
		if marks[i] > markPeak {
			markPeak = marks[i]
		}
	}
	v.peak = [2]float32{spacePeak, markPeak}
	for i := range v.slicers {
		broken = v.slicers[i].slice(&spaces, &marks, markPeak/spacePeak, now) || broken
	}
	return broken
}

func (s *slicer) slice(spaces, marks *[stride]float32, twist float32, now int64) (broken bool) {
	const pull = 0.25 // of the clock's error, at each crossing
	weight, phase, last := s.balance*twist, s.phase, s.last
	for i := range stride {
		x := spaces[i]*weight - marks[i]
		if phase += 1.0 / perBit; phase >= 0.5 {
			phase--
			if event := s.framer.push(byte(math.Float32bits(x)>>31), now); event != hdlc.Nothing {
				broken = broken || event == hdlc.Broken
				s.countFlag(now)
			}
		}
		if x*last < 0 {
			phase -= pull * (phase - x/(x-last)/perBit)
		}
		last = x
	}
	s.phase, s.last = phase, last
	return broken
}

func (s *slicer) countFlag(now int64) {
	const preambleFlags = 3 // noise makes two every few seconds
	if s.framer.hdlc.Span() != 0 {
		s.flags = 0
	}
	if s.flags = min(s.flags+1, preambleFlags); s.flags == preambleFlags {
		s.flagged = now
	}
}

// preamble reports whether a slicer has seen a run of flags since that stride. A slicer has nothing
// to learn, so it knows of a transmission some 15 bits before a scout does.
func (v *conventional) preamble(since int64) bool {
	for i := range v.slicers {
		if v.slicers[i].flagged > since {
			return true
		}
	}
	return false
}
