package afsk

import "digid/modem/internal/dsp"

// A transmitter carries its phase from one bit to the next, so a wrong bit also misfits the
// bits after it. The trellis uses that: it is a Viterbi detector in which each surviving
// sequence keeps its own phase reference, the fading sum of the symbols it has claimed. A symbol
// counts for a sequence by how much it lengthens that sum. This is worth about 4 dB over deciding
// each bit alone, and needs no lock to the carrier.

const (
	states = dsp.States // a state is three levels in a row; twice as many gain under 0.1 dB
	depth  = 10         // bits from a symbol to its decision
	kept   = 16         // steps remembered, more than depth
)

// memory is how much of the phase reference outlives a bit. Longer hears weaker signals, and
// shorter forgives worse transmitters.
type memory struct {
	steady float64 // when the tone stays
	change float64 // when it changes
}

// decision is one bit of the best sequence.
type decision struct {
	level  byte
	rival  uint32  // where the sequence that lost to it here differs, this bit being bit 0,
	margin float32 // and by how much it lost
	misfit float32 // the squared distance between the symbol and what the sequence predicted
}

type trellis struct {
	expected  dsp.Expectation
	survivors dsp.Survivors
	steps     [kept]dsp.Verdicts
	ahead     uint // levels in a state that come after the symbol's own
	now       uint
}

// newTrellis returns a trellis for bits of that shape. It needs a channel before its first step.
func newTrellis(p *pulse) trellis {
	return trellis{expected: dsp.Expectation{Mix: p.mix}, ahead: p.ahead}
}

// expect sets the channel, which may be done between any two steps.
func (t *trellis) expect(c *channel, m memory) {
	e, keeps := &t.expected, [2]float64{m.steady, m.change}
	for state := range uint(states) {
		from, to := state>>t.ahead>>1&1, state>>t.ahead&1
		keep, rotation := keeps[from^to], c.rotation[from][to]
		e.Amp[state], e.Keep[state] = float32(c.amp[to]), float32(keep)
		e.Rotation[0][state], e.Rotation[1][state] = float32(keep*real(rotation)), float32(keep*imag(rotation))
	}
}

// step takes a symbol in which the signal is gain times as strong as in the channel. weight is
// less than 1 where there is more noise than usual.
func (t *trellis) step(s *symbol, gain, weight float64) {
	t.now++
	t.survivors.Step(&t.expected, &t.steps[t.now%kept], complex64(s[0]), complex64(s[1]), float32(gain), float32(weight))
}

// decided returns the decision on the symbol of age steps ago. It is rarely overturned after depth steps.
func (t *trellis) decided(age uint) decision {
	v, state := &t.steps[(t.now-age)%kept], t.survivors.Best>>age%states
	return decision{byte(state >> t.ahead & 1), v.Rival[state] << (1 - t.ahead), v.Margin[state], v.Misfit[state]}
}
