package demo

import (
	"context"
	"fmt"
	"io/fs"
	"math"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"digid/core/aprs"
	"digid/core/ax25"
	"digid/internal/hardware/audio"
	"digid/modem"
)

const (
	// noiseLevel is the RMS of the channel's noise in dB below full scale, over 3 kHz.
	noiseLevel = -33
	// The invented stations key up for lead before their frame, and leave gap after anyone's transmission.
	lead = 150 * time.Millisecond
	gap  = 250 * time.Millisecond
	// maxAcks bounds the acks that wait for the channel.
	maxAcks = 8
)

// air is a radio channel with invented stations on it. It is the hardware of the demo's sound port:
// the station hears them as noisy audio, and they decode the audio that it transmits.
// Its time is that of the audio, so the traffic carries on where it was when a port is reopened.
type air struct {
	// decoded counts the frames that the invented stations have had from the station's transmitter.
	decoded atomic.Int64

	mu      sync.Mutex
	noise   *rand.Rand
	now     time.Duration
	sent    int       // entries of traffic so far, over all rounds
	signal  []float32 // the rest of the transmission that is on the air
	clearAt time.Duration
	keyed   bool // the demo's station is transmitting
	acks    []string
	// answered holds the stations that have sent their answer, after its ack.
	answered map[string]bool
}

// newAir returns a channel at the start of its traffic.
func newAir() *air { return &air{noise: rand.New(rand.NewPCG(1, 2)), answered: map[string]bool{}} }

// The invented stations keep to 1200 baud, whatever the port is changed to.
func theirModem(f audio.Format) modem.Config { return modem.Config{Baud: 1200, Rate: f.Rate} }

// OpenInput returns what the station's receiver hears.
func (a *air) OpenInput(_ context.Context, _ audio.Endpoint, f audio.Format) (audio.Input, error) {
	tx, err := modem.NewTransmitter(theirModem(f))
	return &receiver{air: a, format: f, modem: tx}, err
}

// OpenOutput returns the station's transmitter.
func (a *air) OpenOutput(_ context.Context, _ audio.Endpoint, f audio.Format) (audio.Output, error) {
	rx, err := modem.NewReceiver(theirModem(f), a.overhear)
	return &transmitter{air: a, format: f, modem: rx}, err
}

// next returns the transmission that begins now, if any. It needs a.mu.
func (a *air) next() (s sending, ok bool) {
	if len(a.signal) > 0 || a.keyed {
		a.clearAt = a.now + gap
	}
	if a.now < a.clearAt {
		return s, false
	}
	if len(a.acks) > 0 {
		s, a.acks = sending{level: -12, packet: a.acks[0]}, a.acks[1:]
		return s, true
	}
	if a.now < time.Duration(a.sent/len(traffic))*round+time.Duration(traffic[a.sent%len(traffic)].at*float64(time.Second)) {
		return s, false
	}
	a.sent++
	return sendingAt(a.sent - 1), true
}

// overhear acknowledges the station's messages, as the invented stations' radios would.
func (a *air) overhear(heard modem.Frame) {
	a.decoded.Add(1)
	frame, err := ax25.Parse(heard.Data)
	if err != nil {
		return
	}
	content := aprs.Decode(frame)
	if content.Kind != aprs.KindMessage || content.Message.ID == "" || !isInvented(content.Message.Addressee) {
		return
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if len(a.acks) < maxAcks && frame.Used() == 0 { // a repeat of their own message is not for them to answer
		a.acks = append(a.acks, fmt.Sprintf("%s>APRS::%-9s:ack%s", content.Message.Addressee, frame.Source, ax25.Escape(content.Message.AckID())))
		if from := content.Message.Addressee; answers[from] != "" && !a.answered[from] {
			a.answered[from] = true
			a.acks = append(a.acks, fmt.Sprintf("%s>APRS::%-9s:%s", from, frame.Source, answers[from]))
		}
	}
}

type receiver struct {
	air    *air
	format audio.Format
	modem  *modem.Transmitter
	pace   audio.Pacer
	closed atomic.Bool
}

func (r *receiver) Read(samples []float32) (int, error) {
	if r.closed.Load() {
		return 0, fs.ErrClosed
	}
	r.pace.Wait(r.format.Duration(len(samples) / r.format.Channels))
	return len(samples), r.render(samples)
}

// render fills samples with the next moment of the channel.
func (r *receiver) render(samples []float32) error {
	a := r.air
	a.mu.Lock()
	defer a.mu.Unlock()
	if s, ok := a.next(); ok {
		frame, err := ax25.ParseText(s.packet)
		if err != nil {
			return err
		}
		a.signal = r.modem.Modulate([][]byte{frame}, lead, 0)
		for i := range a.signal {
			a.signal[i] *= float32(amplitude(s.level))
		}
	}
	// White noise spreads over half the sample rate.
	noise := amplitude(noiseLevel) * math.Sqrt(float64(r.format.Rate)/2/3000)
	for i := range samples {
		samples[i] = float32(a.noise.NormFloat64() * noise)
		if frame := i / r.format.Channels; frame < len(a.signal) {
			samples[i] += a.signal[frame]
		}
	}
	a.signal = a.signal[min(len(a.signal), len(samples)/r.format.Channels):]
	a.now += r.format.Duration(len(samples) / r.format.Channels)
	return nil
}

func (r *receiver) Close() error {
	r.closed.Store(true)
	return nil
}

func amplitude(decibels float64) float64 { return math.Pow(10, decibels/20) }

type transmitter struct {
	air    *air
	format audio.Format
	modem  *modem.Receiver
}

func (t *transmitter) Play(ctx context.Context, samples []float32) error {
	t.setKeyed(true)
	defer t.setKeyed(false)
	mono := make([]float32, len(samples)/t.format.Channels)
	for i, sample := range samples {
		mono[i/t.format.Channels] += sample
	}
	if err := audio.Sleep(ctx, t.format.Duration(len(mono))); err != nil {
		return err
	}
	t.modem.Write(mono)
	t.modem.Flush()
	return nil
}

func (t *transmitter) setKeyed(keyed bool) {
	t.air.mu.Lock()
	defer t.air.mu.Unlock()
	t.air.keyed = keyed
}

func (*transmitter) Ready(context.Context) error { return nil }
func (*transmitter) Lost() <-chan struct{}       { return nil }
func (*transmitter) Err() error                  { return nil }
func (*transmitter) Close() error                { return nil }
