package dsp

import "math"

// LowPass returns the impulse response of a low-pass filter with unit gain, as a function of
// the time in seconds from its centre. It is 6 dB down at cutoff Hz and lasts span seconds, which
// makes its edge about 3/span Hz wide.
func LowPass(cutoff, span float64) func(t float64) float64 {
	return func(t float64) float64 {
		if math.Abs(t) >= span/2 {
			return 0
		}
		hann := 0.5 + 0.5*math.Cos(2*math.Pi*t/span)
		if t == 0 {
			return 2 * cutoff
		}
		return hann * math.Sin(2*math.Pi*cutoff*t) / (math.Pi * t)
	}
}

// DeepLowPass is LowPass for a signal with far stronger neighbours: beyond its edge, which is
// about 5/span Hz wide, it lets less than -70 dB through.
func DeepLowPass(cutoff, span float64) func(t float64) float64 {
	hann := LowPass(cutoff, span)
	// The Blackman window is the Hann window times this.
	return func(t float64) float64 { return hann(t) * (0.68 + 0.32*math.Cos(2*math.Pi*t/span)) }
}
