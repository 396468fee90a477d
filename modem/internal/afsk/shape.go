package afsk

import (
	"math"
	"math/cmplx"
)

// shape is a guess at a transmitter that rounds its changes of tone.
type shape struct {
	blur   float64 // see roundedPulse
	offset float64 // of both tones, in radians a bit
	late   float64 // the bits' middles, in readings after the clock's
}

const (
	usualBlur = 0.4 // BT 0.33
	leastBlur = 0.1
)

// findOffset returns roughly how far a rounded signal is above the correlators, in radians a bit.
func (b *burst) findOffset() (offset float64) {
	const step, steps = 0.35, 4 // a short memory forgives half a step
	b.level()
	most := float32(math.Inf(-1))
	for i := -steps; i <= steps; i++ {
		s := shape{blur: usualBlur, offset: step * float64(i)}
		if fit := b.fit(s, scoutMemory); fit > most {
			offset, most = s.offset, fit
		}
	}
	return offset
}

// detectRounded fills in the decisions for a transmitter that rounds its changes of tone. Its bits
// cannot be guessed one at a time to learn from, as detect does. So this tries shapes, tunings and
// timings on the whole burst, in ever smaller steps, and keeps those under which some sequence fits best.
func (b *burst) detectRounded(lead int, a approach) {
	b.level()
	b.assume(shape{blur: usualBlur})
	b.measureByFit()
	b.clock(lead, a.steadiness)
	b.level()

	best := shape{blur: usualBlur}
	most := b.fit(best, a.memory)
	for _, size := range [...]float64{1, 0.5} {
		for _, by := range [...]shape{{offset: 0.12}, {blur: 0.16}, {late: 0.8}} {
			from := best
			for _, k := range [...]float64{size, -size} {
				s := shape{max(leastBlur, from.blur+k*by.blur), from.offset + k*by.offset, from.late + k*by.late}
				if fit := b.fit(s, a.memory); fit > most {
					best, most = s, fit
					break
				}
			}
		}
	}
	b.assume(best)
	b.search(a.memory)
}

// level takes the gain from the tones' strengths alone.
func (b *burst) level() {
	b.channel = b.ideal
	b.guess()
	b.followGain()
}

// measureByFit replaces the lines, which rounding all but wipes out. It takes symbols at a few fixed
// phases of a bit. Each stride's line points to the phase at which the best sequence gained most.
func (b *burst) measureByFit() {
	const phases = 4
	clear(b.lines)
	for phase := 0; phase < perBit; phase += perBit / phases {
		t := newTrellis(&b.pulse)
		t.expect(&b.channel, scoutMemory)
		vote := lineAt(float64(phase))
		near := 0 // the bit whose gain holds here
		for at := phase; at < len(b.lines)*stride; at += perBit {
			for near < len(b.bits)-1 && b.bits[near].at < float64(at) {
				near++
			}
			s := b.tones.symbolAt(b.readings, 0, float64(at)).times(b.scale / b.bits[near].gain)
			t.step(&s, 1, 1)
			b.lines[at/stride] += scale(vote, float64(t.survivors.Gained))
		}
	}
}

// assume sets the symbols, the pulse and the channel to suit s.
func (b *burst) assume(s shape) {
	if s.late != b.late {
		b.takeSymbols(s.late)
	}
	b.pulse = roundedPulse(b.tones, s.blur, s.offset)
	turn := cmplx.Rect(1, s.offset)
	for from := range 2 {
		for to := range 2 {
			b.channel.rotation[from][to] = b.ideal.rotation[from][to] * turn
		}
	}
}

// fit returns the metric of the best sequence.
func (b *burst) fit(s shape, m memory) (metric float32) {
	b.assume(s)
	t := newTrellis(&b.pulse)
	t.expect(&b.channel, m)
	for i := b.first; i < len(b.bits); i++ {
		t.step(&b.bits[i].symbol, b.bits[i].gain, b.bits[i].weight)
		metric += t.survivors.Gained
	}
	return metric
}
