package fm

import (
	"math"

	"digid/modem/internal/dsp"
)

// What is here takes a signal off another with no model of its tones, by its constant envelope alone.

// ripple returns the energy of the envelope's distance from size.
func ripple(s dsp.Signal, size float32) (energy float32) {
	for k, x := range s.Re {
		d := float32(math.Sqrt(float64(x*x+s.Im[k]*s.Im[k]))) - size
		energy += d * d
	}
	return energy
}

// flatten leaves only the ripple on a signal of that size. It needs no model of the signal.
func flatten(s dsp.Signal, size float32) {
	for k, x := range s.Re {
		left := 1 - size/float32(math.Sqrt(float64(x*x+s.Im[k]*s.Im[k])+1e-60))
		s.Re[k], s.Im[k] = left*x, left*s.Im[k]
	}
}

// flattenFringe flattens the samples in which a signal of that size is on.
func flattenFringe(s dsp.Signal, size float32) {
	const run = 4
	for at := 0; at+run <= s.Len(); at += run {
		if part := s.Slice(at, at+run); float64(2*ripple(part, size)) < part.Energy() {
			flatten(part, size)
		}
	}
}

// bareCarrier looks for the carrier, of that size, that a transmitter sends before its modem starts.
// It subtracts it from s, and returns where it was.
func (c *canceller) bareCarrier(s dsp.Signal, size float32) (bare Span) {
	phases := c.phases[:s.Len()]
	for k := range phases {
		if phases[k] = dsp.Angle(s.Re[k], s.Im[k]); k > 0 {
			phases[k] = phases[k-1] + float32(wrap(float64(phases[k]-phases[k-1])))
		}
	}
	smooth(phases, 0.88)
	left := c.model.Slice(0, s.Len())
	for k, phase := range phases {
		cos, sin := dsp.CosSin(float32(wrap(float64(phase))))
		left.Re[k], left.Im[k] = s.Re[k]-size*cos, s.Im[k]-size*sin
	}
	var sum, most float64
	for from, at := 0, 0; at+piece <= s.Len(); at += piece {
		part := s.Slice(at, at+piece)
		allowed := min(part.Energy()/2, 4*float64(ripple(part, size))+0.03*piece*float64(size*size))
		if sum += allowed - left.Slice(at, at+piece).Energy(); sum <= 0 {
			from, sum = at+piece, 0
		} else if sum > most {
			bare, most = Span{from, at + piece}, sum
		}
	}
	if bare.size() < 4*bitSpan {
		return Span{}
	}
	// The smoothing blurs both ends, so there the carrier goes on as it went within.
	const blurred = 2 * piece
	ends := bare.grown(piece).within(Span{0, s.Len()})
	first, last := bare.From+blurred, bare.To-blurred
	for k := ends.From; k < bare.To; k++ {
		phase := phases[k]
		if k < first {
			phase = phases[first] + float32(k-first)*(phases[first+blurred]-phases[first])/blurred
		} else if k > last {
			phase = phases[last] + float32(k-last)*(phases[last]-phases[last-blurred])/blurred
		}
		cos, sin := dsp.CosSin(float32(wrap(float64(phase))))
		// A carrier takes a moment to rise.
		on := size
		if k < bare.From+piece {
			on = max(0, min(size, s.Re[k]*cos+s.Im[k]*sin))
		}
		s.Re[k], s.Im[k] = s.Re[k]-on*cos, s.Im[k]-on*sin
	}
	return Span{ends.From, bare.To}
}
