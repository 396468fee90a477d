package afsk

import (
	"math"

	"digid/modem/internal/dsp"
)

const (
	// chunk is the most samples that the front end takes at once, and maxYield the most it makes of them.
	chunk    = 2048
	maxYield = 2 * chunk

	// The low-pass is as wide as audioRate allows, since the noise above the tones is what gives a
	// click away. It can be short: what folds over lands above 3 kHz, clear of the tones.
	frontCutoff = 4600   // Hz
	frontSpan   = 0.0015 // s
)

// frontEnd brings the audio down to audioRate and keeps its recent past.
type frontEnd struct {
	resampler *dsp.Resampler
	hum       highPass
	dither    uint32
	raw       []float32 // with the low frequencies, which also tell of clicks
	audio     []float32 // the same without DC, hum and CTCSS
	first     int64     // place in the stream of raw[0] and audio[0]
	keep      int       // samples
}

func newFrontEnd(c Config, keep int) *frontEnd {
	cutoff, room := min(frontCutoff, float64(c.Rate)/2), keep+keep/2+maxYield
	return &frontEnd{
		resampler: dsp.NewResampler(c.Rate, audioRate, frontSpan, dsp.LowPass(cutoff, frontSpan)),
		hum:       newHighPass(c),
		raw:       make([]float32, 0, room),
		audio:     make([]float32, 0, room),
		keep:      keep,
	}
}

// write takes at most chunk samples.
func (f *frontEnd) write(samples []float32) {
	if len(f.raw)+maxYield > cap(f.raw) {
		drop := len(f.raw) - f.keep
		f.raw = f.raw[:copy(f.raw, f.raw[drop:])]
		f.audio = f.audio[:copy(f.audio, f.audio[drop:])]
		f.first += int64(drop)
	}
	n := len(f.raw)
	f.raw = f.resampler.Append(f.raw, samples)
	f.sanitise(f.raw[n:])
	f.audio = f.audio[:len(f.raw)]
	f.hum.filter(f.audio[n:], f.raw[n:])
}

// sanitise drops values that are not audio, such as NaN, which would stay in every average for good.
// It also adds noise at -160 dB, so that digital silence is nothing special: no level is ever
// zero, and no average decays into the slow denormal numbers.
func (f *frontEnd) sanitise(samples []float32) {
	dither := f.dither
	for i, x := range samples {
		if !(x*x < 1e12) {
			x = 0
		}
		dither = dither*1664525 + 1013904223
		samples[i] = x + float32(int32(dither))*(1e-8/(1<<31))
	}
	f.dither = dither
}

// end returns the number of samples made so far.
func (f *frontEnd) end() int64 { return f.first + int64(len(f.raw)) }

// slice returns n samples from a place in the stream, raw and filtered.
func (f *frontEnd) slice(from int64, n int) (raw, audio []float32) {
	return f.raw[from-f.first:][:n], f.audio[from-f.first:][:n]
}

// highPass is a second-order Butterworth filter.
type highPass struct{ gain, a1, a2, x1, x2, y1, y2 float64 }

// newHighPass puts the corner at a third of the low tone, which that weakens by 0.05 dB.
func newHighPass(c Config) highPass {
	k := math.Tan(math.Pi * min(c.Mark, c.Space) / 3 / audioRate)
	gain := 1 / (1 + math.Sqrt2*k + k*k)
	return highPass{gain: gain, a1: 2 * (k*k - 1) * gain, a2: (1 - math.Sqrt2*k + k*k) * gain}
}

// filter may work in place.
func (h *highPass) filter(dst, src []float32) {
	x1, x2, y1, y2 := h.x1, h.x2, h.y1, h.y2
	for i, sample := range src {
		x := float64(sample)
		y := h.gain*(x-2*x1+x2) - h.a2*y2 - h.a1*y1
		x1, x2, y1, y2 = x, x1, y, y1
		dst[i] = float32(y)
	}
	h.x1, h.x2, h.y1, h.y2 = x1, x2, y1, y2
}
