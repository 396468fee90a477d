package dsp

import (
	"math"
	"slices"
)

// inputChunk is how many samples a Resampler takes in at a time.
const inputChunk = 4096

// Resampler filters a stream and changes its rate by any ratio in one step, computing only the
// samples that it keeps. Its output does not depend on how the input is cut into blocks.
type Resampler struct {
	taps int       // for each output, a multiple of lanes
	bank []float32 // a set of taps for each fraction of an input sample
	buf  []float32 // input not yet used up

	// The outputs' windows repeat after a whole number of input samples, so they are laid out once.
	cycle  []window
	period int // input samples in a cycle
	next   int // index in cycle of the next output,
	at     int // and where in buf its samples start
	placed [256]window
}

// NewResampler returns a resampler from in to out samples a second. response is the filter's
// impulse response around time 0, as from LowPass, and span its length in seconds. The output
// lags by half the span.
func NewResampler(in, out int, span float64, response func(t float64) float64) *Resampler {
	r := &Resampler{taps: (int(math.Ceil(span*float64(in))) + lanes) &^ (lanes - 1)}
	common := GCD(in, out)
	// Exact if the ratio is simple. Otherwise an output is off by at most 1/64 of its period.
	phases := min(out/common, 64*out/in+1)
	r.bank = make([]float32, phases*r.taps)
	for i := range r.bank {
		age := float64(r.taps-1-i%r.taps) + float64(i/r.taps)/float64(phases)
		r.bank[i] = float32(response(age/float64(in)-span/2) / float64(in))
	}
	repeats := len(r.placed)/(out/common) + 1 // so that the kernel gets long runs
	r.cycle, r.period = make([]window, repeats*out/common), repeats*in/common
	for i := range r.cycle {
		t, unit := int64(i)*int64(in), int64(out)
		r.cycle[i] = window{taps: int32(t%unit*int64(phases)/unit) * int32(r.taps), samples: int32(t / unit)}
	}
	r.buf = make([]float32, r.taps-1, r.taps+inputChunk)
	return r
}

// Append filters samples and appends the output that they complete to dst. That is at most
// len(samples)*out/in + 1 values; with room for them it does not allocate.
func (r *Resampler) Append(dst, samples []float32) []float32 {
	for len(samples) > 0 {
		n := min(len(samples), cap(r.buf)-len(r.buf))
		r.buf, samples = append(r.buf, samples[:n]...), samples[n:]
		for r.at+r.taps <= len(r.buf) {
			windows := r.place()
			dst = slices.Grow(dst, len(windows))[:len(dst)+len(windows)]
			polyphase(dst[len(dst)-len(windows):], windows, r.bank, r.buf, r.taps)
		}
		used := min(r.at, len(r.buf))
		r.buf, r.at = r.buf[:copy(r.buf, r.buf[used:])], r.at-used
	}
	return dst
}

// place returns the next windows that lie within buf, up to the end of the cycle, and moves past them.
func (r *Resampler) place() []window {
	origin, last := int32(r.at)-r.cycle[r.next].samples, int32(len(r.buf)-r.taps)
	n := 0
	for _, w := range r.cycle[r.next:min(len(r.cycle), r.next+len(r.placed))] {
		if w.samples += origin; w.samples > last {
			break
		}
		r.placed[n] = w
		n++
	}
	if r.next += n; r.next == len(r.cycle) {
		r.next, origin = 0, origin+int32(r.period)
	}
	r.at = int(origin + r.cycle[r.next].samples)
	return r.placed[:n]
}

// GCD returns the greatest common divisor of a and b.
func GCD(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
