package fm

import (
	"math"

	"digid/modem/internal/dsp"
)

const (
	bins        = 64
	cleanerTaps = 47
)

// cleaner filters out what a strong signal on the next channel spills into this one. A fixed filter
// cannot: it would be too wide for such a neighbour, or too narrow for cancelling without one.
type cleaner struct {
	spectrum [bins]float64
	quad     dsp.Quad
	out      [256][4]float32
}

// clean filters s in place, if it has a neighbour. scratch has room for a copy of s.
// It returns the power of the noise that is left in s.
func (c *cleaner) clean(s, scratch dsp.Signal, noise float64) (left float64) {
	const width = 20500 // Hz of noise in a signal
	c.measure(s)
	gains, needed := c.gains(noise)
	if !needed {
		return noise * width / Bandwidth
	}
	for i := -width * bins / Rate / 2; i <= width*bins/Rate/2; i++ {
		left += noise * power(gains[i&(bins-1)]) * Rate / bins / Bandwidth
	}
	if c.quad.Len() == 0 {
		c.quad = dsp.NewQuad(cleanerTaps)
	}
	dsp.FFT(gains[:])
	for i := range cleanerTaps {
		lag := i - cleanerTaps/2
		tap := scale(gains[lag&(bins-1)], (0.5+0.5*math.Cos(2*math.Pi*float64(lag)/(cleanerTaps+1)))/bins)
		c.quad.Set(i, [4]float32{float32(real(tap)), float32(imag(tap))})
	}
	src := scratch.Set(s)
	clear(s.Re)
	clear(s.Im)
	for at := 0; at+c.quad.Len() <= s.Len(); at += len(c.out) {
		out := c.out[:min(len(c.out), s.Len()-c.quad.Len()-at+1)]
		dst := s.Slice(at+cleanerTaps/2, s.Len())
		c.quad.Run(out, src.Re[at:], 1)
		for i, y := range out {
			dst.Re[i], dst.Im[i] = y[0], y[1]
		}
		c.quad.Run(out, src.Im[at:], 1)
		for i, y := range out {
			dst.Re[i], dst.Im[i] = dst.Re[i]-y[1], dst.Im[i]+y[0]
		}
	}
	return left
}

// measure sets the spectrum, on the scale on which white noise has its power in Bandwidth in each bin.
func (c *cleaner) measure(s dsp.Signal) {
	const looks = 128
	var taper [bins]float64
	for i := range taper {
		sin := math.Sin(math.Pi * (float64(i) + 0.5) / bins)
		taper[i] = sin * sin
	}
	c.spectrum = [bins]float64{}
	for look := 0; look < looks && s.Len() >= bins; look++ {
		var x [bins]complex128
		for i := range x {
			at := look*(s.Len()-bins)/looks + i
			x[i] = scale(complex(float64(s.Re[at]), float64(s.Im[at])), taper[i])
		}
		dsp.FFT(x[:])
		for i, z := range x {
			c.spectrum[i] += power(z) * Bandwidth / Rate / (looks * bins * 3 / 8)
		}
	}
}

// gains returns the filter for each bin. A signal of our own falls towards the channel's edges, and
// a neighbour rises. So from each edge inwards, all that is above the lowest point is the neighbour's.
func (c *cleaner) gains(noise float64) (gains [bins]complex128, needed bool) {
	const (
		edge   = 9500 * bins / Rate
		inmost = 1500 * bins / Rate
		rise   = 4   // from the valley to the edge, for a neighbour
		spare  = 1.5 // over the valley, which is left alone
	)
	for i := range gains {
		gains[i] = 1
	}
	for _, side := range [...]int{1, -1} {
		at := func(i int) float64 { return c.spectrum[side*i&(bins-1)] + 1e-30 }
		var level [bins/2 + 1]float64
		valley := max(at(edge), at(edge-1), at(edge-2))
		for i := bins / 2; i >= inmost; i-- {
			if i < edge-2 {
				valley = min(valley, (at(i-1)+at(i)+at(i+1))/3)
			}
			level[i] = valley
		}
		if valley = max(valley, noise); level[edge] < rise*valley {
			continue
		}
		needed = true
		for i := inmost; i <= bins/2; i++ {
			gains[side*i&(bins-1)] = complex(min(1, spare*valley/level[i]), 0)
		}
	}
	return gains, needed
}
