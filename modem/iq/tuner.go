package iq

import (
	"math"

	"digid/modem/internal/dsp"
)

// chunk is the most samples that a tuner takes at once.
const chunk = 4096

// tuner cuts one channel out of the samples, and moves it to 0 Hz. A short filter around the channel
// lets it drop most samples at once, and a sharp one does the rest.
type tuner struct {
	thin   int      // samples in for each one after the first filter
	filter dsp.Quad // the two parts of two outputs in a row
	input  []float32
	pairs  [][4]float32
	middle dsp.Signal
	turned uint32 // the channel's phase, as a fraction of a turn
	step   uint32
	sharp  filter
}

func newTuner(rate int, offset float64, out int, width float64) *tuner {
	t := &tuner{thin: thinning(rate, out)}
	middleRate := float64(rate) / float64(t.thin)
	// What is further than this from the channel would fold into it.
	span := 5 / (middleRate - width - 2000)
	taps, response := int(span*float64(rate))|1, dsp.DeepLowPass(middleRate/2, span)
	t.filter = dsp.NewQuad(2 * (taps + t.thin))
	tap := func(i int) (re, im float32) {
		sin, cos := math.Sincos(-2 * math.Pi * offset * float64(i) / float64(rate))
		size := response(float64(i-taps/2)/float64(rate)) / float64(rate)
		return float32(size * cos), float32(size * sin)
	}
	for i := range taps + t.thin {
		a, b := tap(i)
		c, d := tap(i - t.thin)
		t.filter.Set(2*i, [4]float32{a, b, c, d})
		t.filter.Set(2*i+1, [4]float32{-b, a, -d, c})
	}
	t.input = make([]float32, 0, 2*chunk+t.filter.Len())
	t.pairs = make([][4]float32, chunk/(2*t.thin)+1)
	t.middle = dsp.NewSignal(2 * len(t.pairs))
	t.step = uint32(int64(-offset / middleRate * (1 << 32)))

	// The resampler wants whole rates, so its clock runs thin times too fast.
	const sharpSpan = 0.0013
	k := float64(t.thin)
	t.sharp = newFilter(rate, out*t.thin, sharpSpan/k, dsp.DeepLowPass(width/2*k, sharpSpan/k))
	return t
}

// thinning returns a factor that leaves from 48,000 to 72,000 samples a second or so, in the
// simplest ratio to out.
func thinning(rate, out int) int {
	best, simplest := 1, math.MaxInt
	for thin := rate / minRate; thin >= max(1, rate/(minRate*3/2)); thin-- {
		if phases := max(16, out*thin/dsp.GCD(rate, out*thin)); phases < simplest {
			best, simplest = thin, phases
		}
	}
	return best
}

// append takes at most chunk samples, I and Q by turns, and appends the channel's to dst.
func (t *tuner) append(dst dsp.Signal, samples []float32) dsp.Signal {
	if t.input = append(t.input, samples...); len(t.input) < t.filter.Len() {
		return dst
	}
	pairs := t.pairs[:(len(t.input)-t.filter.Len())/(4*t.thin)+1]
	t.filter.Run(pairs, t.input, 4*t.thin)
	t.input = t.input[:copy(t.input, t.input[len(pairs)*4*t.thin:])]
	middle := t.middle.Slice(0, 2*len(pairs))
	for i, p := range pairs {
		middle.Re[2*i], middle.Im[2*i], middle.Re[2*i+1], middle.Im[2*i+1] = p[0], p[1], p[2], p[3]
	}
	t.turned = middle.Spin(middle, t.turned, t.step)
	return t.sharp.append(dst, middle)
}

// filter is a resampler for complex samples.
type filter struct{ re, im *dsp.Resampler }

func newFilter(in, out int, span float64, response func(float64) float64) filter {
	return filter{dsp.NewResampler(in, out, span, response), dsp.NewResampler(in, out, span, response)}
}

func (f filter) append(dst, src dsp.Signal) dsp.Signal {
	return dsp.Signal{Re: f.re.Append(dst.Re, src.Re), Im: f.im.Append(dst.Im, src.Im)}
}
