package afsk

import (
	"math"
	"math/cmplx"

	"digid/modem/internal/dsp"
)

// reading is the amplitude and phase of both tones around one instant: space's real and
// imaginary parts, then mark's.
type reading = [4]float32

// strengths returns the amplitudes alone.
func strengths(r *reading) (space, mark float32) {
	return float32(math.Sqrt(float64(r[0]*r[0] + r[1]*r[1]))), float32(math.Sqrt(float64(r[2]*r[2] + r[3]*r[3])))
}

// symbol is a reading taken at the middle of a bit.
type symbol [2]complex128

func (s symbol) times(k float64) symbol { return symbol{scale(s[0], k), scale(s[1], k)} }

// A window weighs the audio t bits away from a reading's instant. Its area is 1.
type window func(t float64) float64

// matched covers one bit, with soft edges that forgive a clock that is slightly off.
func matched(t float64) float64 { return max(0, min(1, 0.5+(0.5-math.Abs(t))*4)) }

// smooth covers two bits and lets in less of the other tone and of distortion.
func smooth(t float64) float64 { return (1 + math.Cos(math.Pi*min(1, math.Abs(t)))) / 2 }

// fractions is the number of instants between two readings that a symbol can be taken at.
const fractions = 16

// correlator makes readings from two bits' worth of audio each.
type correlator struct {
	filters     dsp.Quad
	step        int        // samples from one reading to the next
	omega       [2]float64 // radians that each tone turns in that time
	centre      uint32     // the same for the frequency midway, in 2^-32 of a turn
	early, late [fractions]symbol
}

func newCorrelator(c Config, hz [2]float64, w window) *correlator {
	k := &correlator{filters: dsp.NewQuad(2 * perBit * c.step()), step: c.step()}
	k.tune(hz, w, 0, 0)
	return k
}

// tune sets the tones. tilt, from 0 to 1, adds a filter that lifts high frequencies, to undo a
// receiver's de-emphasis, which smears each bit into the next. That filter is symmetric, so
// it delays nothing. mute, from 0 to 1, turns the high tone down.
func (k *correlator) tune(hz [2]float64, w window, tilt, mute float64) {
	centre := math.Pi * (hz[0] + hz[1]) * float64(k.step) / audioRate
	k.centre = uint32(int64(centre / (2 * math.Pi) * (1 << 32)))
	for b := range hz {
		k.omega[b] = 2 * math.Pi * hz[b] * float64(k.step) / audioRate
		for i := range fractions {
			f := (float64(i) + 0.5) / fractions
			k.early[i][b], k.late[i][b] = cmplx.Rect(1-f, (k.omega[b]-centre)*f), cmplx.Rect(f, k.omega[b]*(f-1)-centre*f)
		}
	}
	for i := range k.filters.Len() {
		t := (float64(i)+0.5)/float64(k.step) - perBit // in readings
		var taps reading
		for b, omega := range k.omega {
			tap := func(t float64) complex128 { return cmplx.Rect(w(t/perBit), -omega*t) }
			z := tap(t) - scale(tap(t-1)+tap(t+1), tilt/2)
			// The root splits the difference between noise that was de-emphasised with the signal and noise added later.
			z = scale(z, 2/float64(perBit*k.step)/math.Sqrt(1-tilt*math.Cos(omega)))
			if hz[b] > hz[1-b] {
				z = scale(z, 1-mute)
			}
			taps[2*b], taps[2*b+1] = float32(real(z)), float32(imag(z))
		}
		k.filters.Set(i, taps)
	}
}

// read fills dst from audio, which must hold span(len(dst)) samples.
func (k *correlator) read(dst []reading, audio []float32) { k.filters.Run(dst, audio, k.step) }

// span returns the samples of audio that n readings need.
func span(n, step int) int { return (n + 2*perBit) * step }

// unwind turns a phase back by that many 256ths of a turn.
var unwind = func() (turns [256]complex128) {
	for i := range turns {
		turns[i] = cmplx.Rect(1, -2*math.Pi*float64(i)/float64(len(turns)))
	}
	return turns
}()

// symbolAt interpolates between two readings, each turned to the phase it would have at that time.
// The phase is taken against a steady tone midway between the two, whose time 0 is first readings
// before readings[0]. Otherwise a clock that is a tenth of a bit off would turn it by up to 200 degrees.
func (k *correlator) symbolAt(readings []reading, first int64, at float64) symbol {
	n := int(at)
	a, b, i := &readings[n], &readings[n+1], int((at-float64(n))*fractions)%fractions
	back := unwind[k.centre*uint32(first+int64(n))>>24]
	return symbol{
		back * (complex(float64(a[0]), float64(a[1]))*k.early[i][0] + complex(float64(b[0]), float64(b[1]))*k.late[i][0]),
		back * (complex(float64(a[2]), float64(a[3]))*k.early[i][1] + complex(float64(b[2]), float64(b[3]))*k.late[i][1]),
	}
}
