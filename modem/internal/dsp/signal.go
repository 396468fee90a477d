package dsp

import "math"

// Signal is a stretch of complex samples, with the two parts apart as the kernels want them.
type Signal struct{ Re, Im []float32 }

// NewSignal returns n samples of silence.
func NewSignal(n int) Signal { return Signal{make([]float32, n), make([]float32, n)} }

// Len returns the number of samples.
func (s Signal) Len() int { return len(s.Re) }

// Slice returns the samples from one place up to another, without copying them.
func (s Signal) Slice(from, to int) Signal { return Signal{s.Re[from:to], s.Im[from:to]} }

// Set copies src into the room that s has, and returns the copy.
func (s Signal) Set(src Signal) Signal {
	return Signal{append(s.Re[:0], src.Re...), append(s.Im[:0], src.Im...)}
}

// Energy returns the sum of the samples' powers.
func (s Signal) Energy() float64 { return float64(Dot(s.Re, s.Re) + Dot(s.Im, s.Im)) }

// Turn sets s to src turned by phase at its first sample, and by step more at each later one. Both
// are in radians. It returns the phase for the sample after the last. src may be s.
func (s Signal) Turn(src Signal, phase, step float64) float64 {
	const unit = (1 << 32) / (2 * math.Pi)
	return float64(s.Spin(src, uint32(int64(phase*unit)), uint32(int64(step*unit)))) / unit
}

// Spin is Turn with a whole turn as 1<<32, in which no rounding adds up from call to call.
func (s Signal) Spin(src Signal, phase, step uint32) uint32 {
	re, im, srcRe, srcIm := s.Re, s.Im[:len(s.Re)], src.Re[:len(s.Re)], src.Im[:len(s.Re)]
	for i := range re {
		u := &circle[phase>>(32-circleBits)]
		re[i], im[i] = srcRe[i]*u[0]-srcIm[i]*u[1], srcRe[i]*u[1]+srcIm[i]*u[0]
		phase += step
	}
	return phase
}

// circleBits is enough to keep what rounding a phase adds 65 dB below the signal.
const circleBits = 12

var circle = func() (table [1 << circleBits][2]float32) {
	for i := range table {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i) + 0.5) / float64(len(table)))
		table[i] = [2]float32{float32(cos), float32(sin)}
	}
	return table
}()

// CosSin returns the cosine and sine of an angle of up to 800 radians either way, to three places.
func CosSin(angle float32) (cos, sin float32) {
	const size = 1 << circleBits
	u := &circle[int32(angle*(size/(2*math.Pi))+128*size)&(size-1)]
	return u[0], u[1]
}

// Angle returns the phase of a complex number to within 0.002 radians. It has no branch, as the
// phases of noise cannot be predicted.
func Angle(re, im float32) float32 {
	const sign = 1 << 31
	x, y := math.Float32frombits(math.Float32bits(re)&^sign), math.Float32frombits(math.Float32bits(im)&^sign)
	t := (x - y) / (x + y + 1e-30)
	rest := math.Pi/4 + t*(0.995354+t*t*(-0.288679+t*t*0.079331)) // from the imaginary axis
	half := math.Pi/2 - math.Float32frombits(math.Float32bits(rest)^math.Float32bits(re)&sign)
	return math.Float32frombits(math.Float32bits(half) ^ math.Float32bits(im)&sign)
}
