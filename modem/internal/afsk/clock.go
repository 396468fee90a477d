package afsk

import (
	"math"
	"math/cmplx"
)

// The bit clock comes from the "line": the component at the baud rate in how fast the tones
// are changing. Changes happen only at bit edges, so the line's phase tells where those are.
// Unlike a loop that follows zero crossings it needs no threshold, which twist would shift, and it
// is linear, so it can be averaged over as many bits as a weak signal needs, in both directions.

// lag is the number of readings that a change is measured across.
const lag = 5

// lineMeter measures the line, one stride at a time.
type lineMeter struct {
	balance [lag + stride]float32 // mark less space
	level   float64
}

func (m *lineMeter) measure(readings *[stride]reading) complex128 {
	copy(m.balance[:], m.balance[stride:])
	var change [perBit]float32
	var total float32
	for i := range readings {
		space, mark := strengths(&readings[i])
		m.balance[lag+i] = mark - space
		d := mark - space - m.balance[i]
		change[i%perBit] += d * d
		total += mark*mark + space*space
	}
	// Dividing by the level keeps loud noise before a frame from outvoting the frame.
	m.level = max(float64(total), m.level+0.15*(float64(total)-m.level), 1e-30)

	// One bin of an eight-point Fourier transform.
	odd1, odd3 := float64(change[1]-change[5])/math.Sqrt2, float64(change[3]-change[7])/math.Sqrt2
	return scale(complex(float64(change[0]-change[4])+odd1-odd3, float64(change[2]-change[6])+odd1+odd3), 1/m.level)
}

// middleOf returns where in a stride the line puts the middle of a bit, give or take whole bits.
func middleOf(line complex128) float64 {
	return cmplx.Phase(line)/(2*math.Pi)*perBit + (perBit-lag)/2.0
}

// lineAt is the inverse of middleOf.
func lineAt(middle float64) complex128 {
	return cmplx.Rect(1, (middle-(perBit-lag)/2.0)/perBit*2*math.Pi)
}

// nextBit returns the middle of the bit after the one at last.
func nextBit(last, middle float64) float64 {
	off := middle - last
	off -= perBit * math.Floor(off/perBit+0.5)
	if math.Abs(off) > perBit/4 {
		off = math.Copysign(perBit/4, off)
	}
	return last + perBit + off
}

// speed is a guess at how far a transmitter's baud rate is off.
type speed struct {
	slow     float64    // its bits are longer by this fraction,
	rotation complex128 // so the line turns this much in a stride
	prior    float64    // most transmitters are close to right
}

// speedsBy returns n guesses either side of the right speed, a fraction apart.
func speedsBy(n int, fraction, caution float64) []speed {
	speeds := make([]speed, 2*n+1)
	for i := range speeds {
		slow := float64(i-n) * fraction
		speeds[i] = speed{slow, cmplx.Rect(1, 2*math.Pi*strideBits*slow), 1 / (1 + caution*math.Sqrt(math.Abs(slow)))}
	}
	return speeds
}

// Both reach a little over 5% either way.
var (
	coarseSpeeds = [23]speed(speedsBy(11, 0.005, 6))
	fineSpeeds   = [55]speed(speedsBy(27, 0.002, 2))
)

// tracker is the clock of a detector that cannot look ahead. It averages the line at every speed and
// follows the strongest, so it has nothing to pull in and cannot be left behind.
type tracker struct {
	line  [len(coarseSpeeds)]complex128
	power [len(coarseSpeeds)]float64
}

// update takes a stride's line and returns the average.
func (t *tracker) update(line complex128) complex128 {
	const (
		lineKeep  = 0.93 // about 60 bits
		powerKeep = 0.96 // longer, so that the choice of speed does not flicker
	)
	best, most := 0, 0.0
	for i, s := range &coarseSpeeds {
		t.line[i] = scale(t.line[i]*s.rotation, lineKeep) + line
		t.power[i] = t.power[i]*powerKeep + power(t.line[i])
		if p := t.power[i] * s.prior; p > most {
			best, most = i, p
		}
	}
	return t.line[best]
}

// flagLine returns about the size of a tracker's line for clean flags, which change less often than data does.
func flagLine(c Config) float64 {
	halfGap := math.Pi * (c.Mark - c.Space) / float64(c.Baud)
	contrast := 1 - math.Abs(math.Sin(halfGap)/halfGap) // a correlator also hears some of the other tone
	return 2.2 * contrast * contrast
}

// fitSpeed returns the speed at which a burst's lines add up best. Adding over some 200 bits at
// a time, not over all of them, allows for a clock that wanders or a sound card that drops samples.
func fitSpeed(lines []complex128) speed {
	const keep = 0.98
	// The speeds move in step, so that no sum has to wait for the one before.
	var sums [len(fineSpeeds)]struct{ cos, sin, re, im, total float32 }
	for i, s := range &fineSpeeds {
		sums[i].cos, sums[i].sin = float32(keep*real(s.rotation)), float32(keep*imag(s.rotation))
	}
	for _, line := range lines {
		x, y := float32(real(line)), float32(imag(line))
		for i := range sums {
			s := &sums[i]
			re, im := s.re*s.cos-s.im*s.sin+x, s.re*s.sin+s.im*s.cos+y
			s.re, s.im, s.total = re, im, s.total+re*re+im*im
		}
	}
	best, most := fineSpeeds[len(fineSpeeds)/2], 0.0
	for i, s := range &fineSpeeds {
		if total := float64(sums[i].total) * s.prior; total > most {
			best, most = s, total
		}
	}
	return best
}

// smoothLines sets dst to the averages of lines over the past and the future. A stride's weight
// falls by the factor keep with each stride of distance.
func smoothLines(dst, lines []complex128, s speed, keep float64) {
	sum, rotation := complex128(0), scale(s.rotation, keep)
	for i, line := range lines {
		sum = sum*rotation + line
		dst[i] = sum
	}
	sum, rotation = 0, cmplx.Conj(rotation)
	for i := len(lines) - 1; i >= 0; i-- {
		sum *= rotation
		dst[i] += sum
		sum += lines[i]
	}
}
