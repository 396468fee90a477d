package modem

import (
	"bytes"

	"digid/modem/internal/afsk"
	"digid/modem/internal/g3ruh"
	"digid/modem/internal/heard"
)

// Frame is a received frame and how it sounded.
type Frame struct {
	Data     []byte  // without its check sequence; whoever is handed the Frame may keep it
	Level    float64 // dB against a full-scale sine wave
	Twist    float64 // dB of the high tone over the low one; 0 where there are no tones
	Quality  int     // from 0, barely readable, to 100, clean
	Repaired bool    // doubtful bits were inverted to make the check sequence right
	FEC      string  // the error-correcting code that delivered it, if any
}

type demodulator interface {
	Write(samples []float32)
	Busy() bool
}

// Receiver finds frames in a stream of audio. It belongs to one goroutine.
type Receiver struct {
	demodulator demodulator
	rate        int
}

// NewReceiver returns a receiver that calls deliver, from within Write and Flush, once for each frame.
func NewReceiver(c Config, deliver func(Frame)) (*Receiver, error) {
	if err := c.Check(); err != nil {
		return nil, err
	}
	hand := func(f heard.Frame) {
		f.Data = bytes.Clone(f.Data)
		deliver(Frame(f))
	}
	if c.Baud == g3ruh.Baud {
		config := g3ruh.Config{Rate: c.Rate, Light: c.Light, NoRepair: c.NoRepair}
		return &Receiver{demodulator: g3ruh.NewDemodulator(config, hand), rate: c.Rate}, nil
	}
	return &Receiver{demodulator: afsk.NewDemodulator(c.afsk(), hand), rate: c.Rate}, nil
}

// Write takes the next samples, with full scale at 1. The frames found do not depend on how the
// audio is cut into blocks. Each is delivered within 100 ms of audio after its closing flag,
// except that a weak frame at 300 baud may wait for the end of its burst.
func (r *Receiver) Write(samples []float32) { r.demodulator.Write(samples) }

// Flush delivers the frames that end with the audio. More audio may follow, as after a pause.
func (r *Receiver) Flush() { r.Write(make([]float32, r.rate/5)) }

// Busy is the carrier detect: whether the latest audio holds a data signal. Noise does not count.
func (r *Receiver) Busy() bool { return r.demodulator.Busy() }
