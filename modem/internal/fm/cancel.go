package fm

import (
	"math"

	"digid/modem/internal/dsp"
)

const (
	fringe       = 24          // bits beyond a burst's ends in which its carrier may be on
	longestKeyUp = Rate / 10   // samples of bare carrier that are looked for before it
	piece        = bitSpan / 2 // samples that share one estimate of the carrier
)

// canceller takes a burst off the signal that it was read from.
//
// Seen from the burst's own carrier, what is left has two parts. The one along the carrier is a ripple on
// the envelope, which only the other signals make. The one across it also holds every error in the
// model's phase. So the first is kept whole, and the second only as far as it is no greater.
type canceller struct {
	phases []float32  // of the model, on the burst's grid
	model  dsp.Signal // of unit size
	pieces [parts][]float32
}

// What is known of each piece.
const (
	carrierRe = iota
	carrierIm
	size
	// Energies of what is left:
	along
	across
	unexplained // both
	rippled     // as the envelope alone shows it
	parts
)

func newCanceller() *canceller {
	c := &canceller{phases: make([]float32, mostBits*perBit+extent), model: dsp.NewSignal(Longest)}
	for i := range c.pieces {
		c.pieces[i] = make([]float32, Longest/piece)
	}
	return c
}

// cancel subtracts b from signal, and returns the samples that it changed.
func (c *canceller) cancel(signal dsp.Signal, b *burst) Span {
	b.work += b.reach.size()
	all := Span{0, signal.Len()}
	inner := b.samples(b.reach.within(b.live.grown(-1))).within(all)
	first := float32(b.meanSize(Span{b.reach.From + fringe, b.reach.From + 2*fringe}.within(b.reach)))
	outer := inner.grown(fringe * bitSpan).within(all)
	before := Span{inner.From - longestKeyUp, inner.From + fringe*bitSpan}.within(Span{0, inner.To})
	if bare := c.bareCarrier(signal.Slice(before.From, before.To), first); bare.size() > 0 {
		outer.From = before.From + bare.From
		inner = Span{before.From + bare.To, inner.To}.within(b.samples(b.live.grown(-1)))
	}
	if inner.To -= inner.size() % piece; inner.size() < 8*piece {
		return outer
	}
	s := signal.Slice(inner.From, inner.To)
	dominant := b.size*b.size > 6*b.rest
	c.modulate(b, inner)
	c.track(s, dominant)
	c.subtract(s, dominant)
	if dominant {
		flattenFringe(signal.Slice(outer.From, inner.From), c.pieces[size][0])
		flattenFringe(signal.Slice(inner.To, outer.To), c.pieces[size][s.Len()/piece-1])
	}
	return outer
}

// modulate makes the burst again, for these samples of the stretch.
func (c *canceller) modulate(b *burst, samples Span) {
	var w waveform
	phase := 0.0
	for i := b.live.From; i < b.live.To; i++ {
		bit, dst := &b.bits[i], (*waveform)(c.phases[i*perBit:])
		t := basisAt(bit.phase)
		b.shape.waveform(&w, bit.branch(), &t)
		for k := range w {
			value := float32(phase+bit.drift*float64(k)/perBit) + w[k]
			if k < 2*margin && i > b.live.From { // fade from the window before
				value += (dst[k] - value) * (2*margin - 0.5 - float32(k)) / (2 * margin)
			}
			dst[k] = value
		}
		phase += bit.drift + float64(w.carry())
	}
	c.model = c.model.Slice(0, samples.size())
	at, step := (float64(samples.From-b.base)-b.origin)/b.step, 1/b.step
	for n := range c.model.Re {
		k := int(at)
		x, p := float32(at-float64(k)), (*[4]float32)(c.phases[k-1:])
		value := p[1] + x*(p[2]-p[1]+(x-1)*((2-x)*(p[0]-2*p[1]+p[2])+(1+x)*(p[1]-2*p[2]+p[3]))/6)
		c.model.Re[n], c.model.Im[n] = dsp.CosSin(value - 2*math.Pi*float32(int32(value*(1/(2*math.Pi)))))
		at += step
	}
	c.model.Turn(c.model, 0, 2*math.Pi*b.hz/Rate)
}

// track follows the carrier's phase and size, and turns the model to match.
func (c *canceller) track(s dsp.Signal, dominant bool) {
	const phaseKeep, sizeKeep = 0.65, 0.88 // any faster would follow the other signal too
	n := s.Len() / piece
	re, im, sizes := c.pieces[carrierRe][:n], c.pieces[carrierIm][:n], c.pieces[size][:n]
	for i := range re {
		re[i], im[i] = 0, 0
		for k := i * piece; k < (i+1)*piece; k++ {
			re[i] += s.Re[k]*c.model.Re[k] + s.Im[k]*c.model.Im[k]
			im[i] += s.Im[k]*c.model.Re[k] - s.Re[k]*c.model.Im[k]
		}
	}
	smooth(re, phaseKeep)
	smooth(im, phaseKeep)
	for i := range re {
		sum := float32(0)
		for k := range piece {
			other, share := max(i-1, 0), ((piece-1)/2.0-float32(k))/piece
			if share < 0 {
				other, share = min(i+1, n-1), -share
			}
			x, y := re[i]+share*(re[other]-re[i]), im[i]+share*(im[other]-im[i])
			unit, at := 1/float32(math.Sqrt(float64(x*x+y*y)+1e-60)), i*piece+k
			u, v := unit*(c.model.Re[at]*x-c.model.Im[at]*y), unit*(c.model.Re[at]*y+c.model.Im[at]*x)
			c.model.Re[at], c.model.Im[at] = u, v
			if dominant { // the envelope holds also where the model misses
				sum += float32(math.Sqrt(float64(s.Re[at]*s.Re[at] + s.Im[at]*s.Im[at])))
			} else {
				sum += s.Re[at]*u + s.Im[at]*v
			}
		}
		sizes[i] = sum / piece
	}
	// The ends have nothing beyond them to lean on, and may be cut short.
	sizes[0], sizes[n-1] = mean(sizes[2:8]), mean(sizes[n-8:n-2])
	smooth(sizes, sizeKeep)
}

// subtract leaves in s what the model does not explain. If the burst is far above the rest, a piece
// that the model misses altogether is flattened instead.
func (c *canceller) subtract(s dsp.Signal, dominant bool) {
	n := s.Len() / piece
	sizes, alongs, acrosses := c.pieces[size][:n], c.pieces[along][:n], c.pieces[across][:n]
	split := func(k int, size float32) (x, y float32) {
		return s.Re[k]*c.model.Re[k] + s.Im[k]*c.model.Im[k] - size, s.Im[k]*c.model.Re[k] - s.Re[k]*c.model.Im[k]
	}
	ripples, missed := c.pieces[rippled][:n], c.pieces[unexplained][:n]
	for i, size := range sizes {
		alongs[i], acrosses[i] = 0, 0
		for k := i * piece; k < (i+1)*piece; k++ {
			x, y := split(k, size)
			alongs[i], acrosses[i] = alongs[i]+x*x, acrosses[i]+y*y
		}
		ripples[i], missed[i] = ripple(s.Slice(i*piece, (i+1)*piece), size), alongs[i]+acrosses[i]
	}
	// The model fails in short moments, so what is across has the shorter memory.
	smooth(alongs, 0.8)
	smooth(ripples, 0.8)
	smooth(acrosses, 0.5)
	for i, size := range sizes {
		if dominant && missed[i] > 12*ripples[i] {
			flatten(s.Slice(i*piece, (i+1)*piece), size)
			continue
		}
		trust := min(1, 1.3*min(alongs[i], 1.5*ripples[i])/(acrosses[i]+1e-30))
		for k := i * piece; k < (i+1)*piece; k++ {
			x, y := split(k, size)
			y *= trust
			s.Re[k], s.Im[k] = x*c.model.Re[k]-y*c.model.Im[k], x*c.model.Im[k]+y*c.model.Re[k]
		}
	}
}
