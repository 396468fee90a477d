package dsp

import "math"

// States is the number of sequences that Survivors holds: one for each value of the last three bits,
// the newest in bit 0.
const States = lanes

// Expectation is what each state predicts of a symbol, which is two complex numbers.
type Expectation struct {
	Mix      [4][States]float32 // weights that make one number of the two: real and imaginary for the first, then the second
	Amp      [States]float32    // that number's size
	Rotation [2][States]float32 // of its phase since the last symbol, real and imaginary, of length Keep
	Keep     [States]float32    // how much of the phase reference outlives the step
}

// Verdicts is how each state was reached in one step.
type Verdicts struct {
	Rival  [States]uint32  // the earlier bits in which the sequence that lost differs,
	Margin [States]float32 // and by how much it lost
	Misfit [States]float32 // the squared distance between the symbol and the winner's prediction
}

// Survivors is the core of a Viterbi detector in which each sequence keeps its own phase reference:
// the fading sum of the symbols it has claimed. Its zero value is ready.
type Survivors struct {
	re, im, size [States]float32 // the references
	metric       [States]float32 // the best has 0
	bits         [States]uint32

	Best   uint32  // the bits of the best sequence
	Gained float32 // by the best metric in the last step
}

// Step takes a symbol in which the signal is gain times as strong as e expects. weight is
// less than 1 where there is more noise than usual.
func (s *Survivors) Step(e *Expectation, v *Verdicts, first, second complex64, gain, weight float32) {
	s.step(e, v, real(first), imag(first), real(second), imag(second), gain, weight)
}

func (s *Survivors) stepGo(e *Expectation, v *Verdicts, re0, im0, re1, im1, gain, weight float32) {
	old := *s
	top, best := float32(math.Inf(-1)), 0
	for i := range States {
		x := e.Mix[0][i]*re0 - e.Mix[1][i]*im0 + e.Mix[2][i]*re1 - e.Mix[3][i]*im1
		y := e.Mix[0][i]*im0 + e.Mix[1][i]*re0 + e.Mix[2][i]*im1 + e.Mix[3][i]*re1
		amp := e.Amp[i] * gain
		energy, toll := weight*(x*x+y*y), weight*amp*amp/2 // a stronger symbol has more to prove
		x, y = x*amp*weight, y*amp*weight

		a, b, cos, sin := i/2, i/2+States/2, e.Rotation[0][i], e.Rotation[1][i]
		re := [2]float32{x + old.re[a]*cos - old.im[a]*sin, x + old.re[b]*cos - old.im[b]*sin}
		im := [2]float32{y + old.re[a]*sin + old.im[a]*cos, y + old.re[b]*sin + old.im[b]*cos}
		size := [2]float32{length(re[0], im[0]), length(re[1], im[1])}
		gained := [2]float32{size[0] - toll - e.Keep[i]*old.size[a], size[1] - toll - e.Keep[i]*old.size[b]}
		lead := math.Float32bits(old.metric[a] + gained[0] - (old.metric[b] + gained[1]))
		// Indexing by the sign is much faster than a branch, which the processor could not predict.
		won := int(lead >> 31)
		from := a + States/2*won
		s.re[i], s.im[i], s.size[i] = re[won], im[won], size[won]
		s.metric[i], s.bits[i] = old.metric[from]+gained[won], old.bits[from]<<1|uint32(i&1)
		v.Rival[i], v.Margin[i], v.Misfit[i] = old.bits[a]^old.bits[b], math.Float32frombits(lead&^(1<<31)), energy-2*gained[won]
		if s.metric[i] > top {
			top, best = s.metric[i], i
		}
	}
	for i := range s.metric {
		s.metric[i] -= top
	}
	s.Best, s.Gained = s.bits[best], top
}

func length(re, im float32) float32 { return float32(math.Sqrt(float64(re*re + im*im))) }
