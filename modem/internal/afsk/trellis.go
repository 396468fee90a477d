package afsk

import "math"

// A transmitter carries its phase from one bit to the next, so a wrong bit also misfits the
// bits after it. The trellis uses that: it is a Viterbi detector in which each surviving
// sequence keeps its own phase reference, the fading sum of the symbols it has claimed. A symbol
// counts for a sequence by how much it lengthens that sum. This is worth about 4 dB over deciding
// each bit alone, and needs no lock to the carrier.

const (
	states = 8  // a state is the last three levels; twice as many gain under 0.1 dB
	depth  = 10 // bits from a symbol to its decision
	kept   = 16 // steps remembered, more than depth
)

// memory is how much of the phase reference outlives a bit. Longer hears weaker signals, and
// shorter forgives worse transmitters.
type memory struct {
	steady float64 // when the tone stays
	change float64 // when it changes
}

// survivor is the best sequence that ends in one state.
type survivor struct {
	ref    complex128
	size   float64 // of ref
	metric float64
	levels uint32 // the newest in bit 0
}

// decision is one bit of the best sequence.
type decision struct {
	level  byte
	rival  uint32  // where the sequence that lost to it here differs, this bit being bit 0,
	margin float32 // and by how much it lost
	misfit float32 // the squared distance between the symbol and what the sequence predicted
}

type trellis struct {
	amp      [2]float64
	rotation [2][2]complex128 // the channel's, shortened by keep
	keep     [2][2]float64
	paths    [2][states]survivor // before and after a step, by turns
	steps    [kept][states]decision
	best     uint32 // the levels of the best survivor
	now      uint
}

// expect sets the channel, which may be done between any two steps.
func (t *trellis) expect(c *channel, m memory) {
	t.amp = c.amp
	t.keep = [2][2]float64{{m.steady, m.change}, {m.change, m.steady}}
	for from := range 2 {
		for to := range 2 {
			t.rotation[from][to] = scale(c.rotation[from][to], t.keep[from][to])
		}
	}
}

// step takes a symbol in which the signal is gain times as strong as in the channel. weight is
// less than 1 where there is more noise than usual.
func (t *trellis) step(s *symbol, gain, weight float64) {
	old, paths := &t.paths[t.now%2], &t.paths[(t.now+1)%2]
	t.now++
	step := &t.steps[t.now%kept]
	top := math.Inf(-1)
	for level := range 2 {
		amp := t.amp[level] * gain
		z, energy := scale(s[level], amp*weight), weight*power(s[level])
		toll := weight * amp * amp / 2   // the stronger tone has more to prove
		for before := range states / 2 { // the two levels before, which two old states have in common
			rotation, keep := t.rotation[before&1][level], t.keep[before&1][level]
			a, b := &old[before], &old[before+states/2]
			refs := [2]complex128{a.ref*rotation + z, b.ref*rotation + z}
			sizes := [2]float64{abs(refs[0]), abs(refs[1])}
			gains := [2]float64{sizes[0] - keep*a.size - toll, sizes[1] - keep*b.size - toll}
			lead := a.metric + gains[0] - b.metric - gains[1]
			// Indexing by the sign is much faster than a branch, which the processor could not predict.
			won := int(math.Float64bits(lead) >> 63)
			from, state := &old[before+states/2*won], before<<1|level
			p := &paths[state]
			p.ref, p.size, p.metric, p.levels = refs[won], sizes[won], from.metric+gains[won], from.levels<<1|uint32(level)
			d := &step[state]
			d.level, d.rival, d.margin, d.misfit = byte(level), (a.levels^b.levels)<<1, float32(math.Abs(lead)), float32(energy-2*gains[won])
			top = max(top, p.metric)
		}
	}
	for i := range paths {
		if paths[i].metric -= top; paths[i].metric == 0 {
			t.best = paths[i].levels
		}
	}
}

// decided returns the decision on the symbol of age steps ago. It is rarely overturned after depth steps.
func (t *trellis) decided(age uint) decision {
	return t.steps[(t.now-age)%kept][t.best>>age%states]
}
