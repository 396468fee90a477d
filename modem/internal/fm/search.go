package fm

import (
	"math"

	"digid/modem/internal/dsp"
)

// pass says how far a search trusts the shape. Penalties are in units of what a clean bit scores.
type pass struct {
	memory float32 // how much of the carrier's reference is kept from bit to bit
	slip   float32 // the penalty when the tone's phase is one step off
	jump   float32 // and when it is anywhere else
}

// passes go from trusting nothing, which lets a wrong guess at the shape show, to trusting much.
var passes = [...]pass{
	{memory: 0, slip: 0.03, jump: 0.15},
	{memory: 0.5, slip: 0.06, jump: 0.4},
	{memory: 0.7, slip: 0.15, jump: 0.7},
	{memory: 0.8, slip: 0.15, jump: 0.9},
	{memory: 0.65, slip: 0.15, jump: 0.9}, // for a carrier that is not so steady
}

const phaseStep = 2 * math.Pi / dsp.Phases

type searcher struct {
	bank     dsp.Bank
	branches dsp.Branches
	z        dsp.Signal
	columns  []dsp.Column // for each bit
}

func newSearch() searcher {
	const templates = 4 * dsp.Phases
	return searcher{bank: make(dsp.Bank, templates/dsp.Group), z: dsp.NewSignal(templates), columns: make([]dsp.Column, mostBits)}
}

// expect makes the templates and the branches of the shape.
func (b *burst) expect(p pass) {
	b.pass = p
	for branch := range b.branches {
		way := &b.branches[branch]
		for state := range dsp.Phases {
			var w waveform
			t := basisAt(float64(state) * phaseStep)
			b.shape.waveform(&w, branch, &t)
			for k := range perBit {
				cos, sin := dsp.CosSin(w[margin+k])
				b.bank.Set(branch*dsp.Phases+state, k, cos, sin)
			}
			cos, sin := dsp.CosSin(w.carry())
			way.Turn[0][state], way.Turn[1][state] = p.memory*cos, p.memory*sin
		}
		back := -wrap(b.shape[branch].advance) / phaseStep
		nearest := math.Round(back)
		way.Shift = int32(nearest-1+dsp.Phases) % dsp.Phases
		for i := range way.Penalty {
			off, least := nearest+float64(i-1)-back, nearest-back
			way.Penalty[i] = p.slip * float32(off*off-least*least)
		}
	}
}

// search finds the likeliest tones and phases for the live bits.
func (b *burst) search(p pass) {
	b.sample()
	b.expect(p)
	b.work += b.live.size()
	var trellis dsp.PhaseTrellis
	unit, loudest := float32(1/(perBit*math.Sqrt(b.power))), 2*b.power
	for i := b.live.From; i < b.live.To; i++ {
		bit, at := &b.bits[i], i*perBit+margin
		bit.power = b.grid.Slice(at, at+perBit).Energy() / perBit
		bit.gain = float32(loudest / max(loudest, bit.power))
		b.bank.Correlate(b.z, b.grid, at)
		trellis.Step(&b.columns[i], &b.branches, b.z, unit*bit.gain, p.jump)
	}

	tone, state, last := 0, 0, &b.columns[b.live.To-1]
	for t := range last.Score {
		for s, score := range last.Score[t] {
			if score > last.Score[tone][state] {
				tone, state = t, s
			}
		}
	}
	for i := b.live.To - 1; i >= b.live.From; i-- {
		bit := &b.bits[i]
		bit.tone, bit.state, bit.phase = tone, state, float64(state)*phaseStep
		tone, state = b.before(i, tone, state, false)
		bit.from = tone
		re, im := b.bank.Correlation(bit.branch()*dsp.Phases+bit.state, b.grid, i*perBit+margin)
		bit.z = complex(float64(re)/perBit, float64(im)/perBit)
	}
	b.measureRest()
}

// before returns the state from which bit i's survivor, or the one that it beat, came.
func (b *burst) before(i, tone, state int, rival bool) (fromTone, fromState int) {
	return b.branches.Before(&b.columns[max(i-1, b.live.From)], &b.columns[i], tone, state, b.pass.jump, rival)
}

// doubt returns the logarithm of the odds that the tone before bit i is right.
func (b *burst) doubt(i int) float64 {
	return math.Abs(float64(b.columns[i].Margin[b.bits[i].tone][b.bits[i].state])) * b.odds * b.size / math.Sqrt(b.power)
}

// errors returns how many mistakes some bits probably have.
func (b *burst) errors(s Span) (sum float64) {
	for i := s.From; i < s.To; i++ {
		if odds := b.doubt(i); odds < 12 {
			sum += 1 / (1 + math.Exp(odds))
		}
	}
	return sum
}
