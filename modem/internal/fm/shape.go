package fm

import (
	"math"

	"digid/modem/internal/dsp"
)

const (
	// A window's waveform is kept for margin samples more on each side. Where two overlap, they show
	// how the carrier's phase goes on from one to the next.
	margin = 2
	extent = perBit + 2*margin
	middle = (extent - 1) / 2.0

	harmonics = 3
	terms     = 1 + 2*harmonics
)

// shape is what a transmitter makes of its tones, for each of the four branches from tone to tone.
// Deviation, emphasis, filters, distortion and wrong frequencies all show in it, so none of them has
// to be measured by itself.
type shape [4]struct {
	// The carrier's phase at each sample is a Fourier series in the tone's phase at the window's end.
	// It is zero, on average, where the window overlaps the one before.
	series  [terms][extent]float32
	advance float64 // of the tone's phase, over the window
}

type waveform [extent]float32

// idealShape has exact tones, and swings the carrier by beta.
func idealShape(beta [2]float64) (s shape) {
	for branch := range s {
		from, to := branch/2, branch%2
		s[branch].advance = (omega[from] + omega[to]) / 2
		change := turn(-omega[to] / 2)
		for k := range extent {
			tone := to
			if float64(k) < middle {
				tone = from
			}
			z := scale(change*turn(omega[tone]*(float64(k)-middle)/perBit)-change, beta[tone])
			s[branch].series[1][k], s[branch].series[2][k] = float32(imag(z)), float32(real(z))
		}
	}
	s.anchor()
	return s
}

func (s *shape) anchor() {
	for branch := range s {
		for term := range terms {
			row := &s[branch].series[term]
			head := mean(row[:2*margin])
			for k := range row {
				row[k] -= head
			}
		}
	}
}

func mean(x []float32) (sum float32) {
	for _, v := range x {
		sum += v
	}
	return sum / float32(len(x))
}

// basis holds the terms of the series at one phase: 1, then each harmonic's cosine and sine.
type basis [terms]float32

func basisAt(phase float64) basis {
	c, s := dsp.CosSin(float32(wrap(phase)))
	c2, s2 := c*c-s*s, 2*c*s
	return basis{1, c, s, c2, s2, c2*c - s2*s, s2*c + c2*s}
}

// slope returns the basis of how a waveform changes with the phase.
func (t *basis) slope() basis { return basis{0, -t[2], t[1], -2 * t[4], 2 * t[3], -3 * t[6], 3 * t[5]} }

func (s *shape) waveform(w *waveform, branch int, t *basis) {
	r := &s[branch].series
	for k := range w {
		w[k] = t[0]*r[0][k] + t[1]*r[1][k] + t[2]*r[2][k] + (t[3]*r[3][k] + t[4]*r[4][k] + t[5]*r[5][k] + t[6]*r[6][k])
	}
}

// carry returns how far the waveform has turned the carrier by the start of the next window.
func (w *waveform) carry() float32 { return mean(w[perBit:]) }

// shift makes a branch's waveform at each phase what it was at that phase plus by.
func (s *shape) shift(branch int, by float64) {
	for h := 1; h <= harmonics; h++ {
		sin, cos := math.Sincos(float64(h) * by)
		a, b := &s[branch].series[2*h-1], &s[branch].series[2*h]
		for k := range a {
			a[k], b[k] = a[k]*float32(cos)+b[k]*float32(sin), b[k]*float32(cos)-a[k]*float32(sin)
		}
	}
}
