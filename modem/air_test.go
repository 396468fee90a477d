package modem_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"digid/core/ax25"
	"digid/internal/test/keying"
	"digid/modem"
)

// air makes the audio that a receiver is tested on: seeded frames through simple channels.
type air struct {
	testing.TB
	*rand.Rand
	config modem.Config
}

func newAir(t testing.TB, baud, rate int) air {
	return air{t, rand.New(rand.NewPCG(uint64(baud), uint64(rate))), modem.Config{Baud: baud, Rate: rate}}
}

// frame returns an APRS frame that differs from all others.
func (a air) frame() []byte {
	data, err := ax25.ParseText(fmt.Sprintf("N%dABC-%d>APZDGD,WIDE2-1:>seen %x", a.IntN(10), 1+a.IntN(15), a.Uint64()))
	if err != nil {
		a.Fatal(err)
	}
	return data
}

func (a air) bits(n int) time.Duration {
	return time.Duration(n) * time.Second / time.Duration(a.config.Baud)
}

func (a air) silence(bits int) []float32 { return make([]float32, bits*a.config.Rate/a.config.Baud) }

// send returns one key-up with 12 flags before the frames and two after.
func (a air) send(frames ...[]byte) []float32 {
	tx, err := modem.NewTransmitter(a.config)
	if err != nil {
		a.Fatal(err)
	}
	return tx.Modulate(frames, a.bits(96), a.bits(8))
}

// sendBy is alone for a transmitter with faults.
func (a air) sendBy(f keying.Faults, frames ...[]byte) []float32 {
	audio, err := f.Modulate(a.config, frames, a.bits(96), a.bits(8))
	if err != nil {
		a.Fatal(err)
	}
	return slices.Concat(a.silence(100+a.IntN(20)), audio, a.silence(130))
}

// alone returns a key-up between pauses.
func (a air) alone(frames ...[]byte) []float32 {
	return slices.Concat(a.silence(100+a.IntN(20)), a.send(frames...), a.silence(130))
}

// hiss adds white noise that leaves a full-scale signal with that Eb/N0 in dB.
func (a air) hiss(x []float32, snr float64) []float32 {
	deviation := math.Sqrt(float64(a.config.Rate) / float64(a.config.Baud) / 4 / math.Pow(10, snr/10))
	for i := range x {
		x[i] += float32(deviation * a.NormFloat64())
	}
	return x
}

// radio sends x by FM with 3 kHz of deviation to a receiver as wide as the sample rate, at that
// carrier-to-noise ratio in dB. Below about 8 dB it clicks; at minus infinity it is an open squelch.
func (a air) radio(x []float32, cnr float64) []float32 {
	swing, carrier := 2*math.Pi*3000/float64(a.config.Rate), math.Sqrt(2*math.Pow(10, cnr/10))
	phase, last := 0.0, complex(1, 0)
	for i := range x {
		phase += swing * float64(x[i])
		z := cmplx.Rect(carrier, phase) + complex(a.NormFloat64(), a.NormFloat64())
		x[i], last = float32(cmplx.Phase(z*cmplx.Conj(last))/swing), z
	}
	return x
}

// deemphasise applies a 300 Hz pole, which puts 2200 Hz about 5 dB below 1200 Hz, and keeps the
// level at 1700 Hz.
func (a air) deemphasise(x []float32) []float32 {
	step := 2 * math.Pi / float64(a.config.Rate)
	keep := math.Exp(-300 * step)
	gain, y := cmplx.Abs(1-cmplx.Rect(keep, 1700*step)), 0.0
	for i := range x {
		y = keep*y + gain*float64(x[i])
		x[i] = float32(y)
	}
	return x
}

// tone adds a sine wave.
func (a air) tone(x []float32, hz, amplitude float64) []float32 {
	for i := range x {
		x[i] += float32(amplitude * math.Sin(2*math.Pi*hz*float64(i)/float64(a.config.Rate)))
	}
	return x
}

func amplify(x []float32, dB float64) []float32 {
	gain := float32(math.Pow(10, dB/20))
	for i := range x {
		x[i] *= gain
	}
	return x
}

func (a air) receiver(deliver func(modem.Frame)) *modem.Receiver {
	rx, err := modem.NewReceiver(a.config, deliver)
	if err != nil {
		a.Fatal(err)
	}
	return rx
}

func (a air) hear(audio []float32) (frames []modem.Frame) {
	rx := a.receiver(func(f modem.Frame) { frames = append(frames, f) })
	rx.Write(audio)
	rx.Flush()
	return frames
}

// expect fails unless audio gives exactly the frames want, and returns them.
func (a air) expect(audio []float32, want ...[]byte) []modem.Frame {
	a.Helper()
	got := a.hear(audio)
	if !slices.EqualFunc(got, want, func(f modem.Frame, data []byte) bool { return slices.Equal(f.Data, data) }) {
		a.Fatalf("%+v: heard %d frames, which are not the %d sent", a.config, len(got), len(want))
	}
	return got
}

// score passes n frames through channel and returns those heard. A false or repeated one is an error.
func (a air) score(n int, channel func(frame []byte) []float32) []modem.Frame {
	a.Helper()
	var audio []float32
	due := map[string]bool{}
	for range n {
		frame := a.frame()
		audio, due[string(frame)] = append(audio, channel(frame)...), true
	}
	heard := a.hear(audio)
	for _, f := range heard {
		if !due[string(f.Data)] {
			a.Errorf("false or repeated: %s", ax25.Format(f.Data))
		}
		delete(due, string(f.Data))
	}
	return heard
}
