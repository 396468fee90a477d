package sound

import (
	"bytes"
	"errors"
	"fmt"
	"time"

	"digid/core"
	"digid/internal/hardware/audio"
	"digid/modem"
)

const (
	// readTime is the most audio that is taken at once, and so bounds how stale carrier detect can be.
	readTime = 20 * time.Millisecond
	// A carrier that lasts stuckAfter without a new frame is interference, a stuck transmitter or
	// a card that repeats its last buffer. Waiting for its end would silence the station for good.
	stuckAfter = time.Minute
)

// listener takes what one radio hears. A [ports.Link] is one.
type listener interface {
	Hear(core.Reception)
	Warn(format string, args ...any)
	SetAudio(level float64, carrier bool)
	Overrun()
}

// radioInput is the receiving side of one radio.
type radioInput struct {
	radio    *radio
	receiver *modem.Receiver
	meter    *meter
	lamp     lamp
	samples  []float32
	// barren is how long the carrier has lasted since it began or gave a frame other than last.
	barren time.Duration
	last   []byte
}

func newRadioInput(r *radio, l listener) (in *radioInput, err error) {
	in = &radioInput{radio: r, meter: newMeter(r.format(), l)}
	in.receiver, err = modem.NewReceiver(r.Modem, func(f modem.Frame) {
		if !r.FullDuplex && r.echoes.has(f.Data) {
			return
		}
		in.meter.signal = true
		if !bytes.Equal(f.Data, in.last) {
			in.barren, in.last = 0, append(in.last[:0], f.Data...)
		}
		l.Hear(core.Reception{Data: f.Data, Signal: &core.Signal{
			Level: min(0, f.Level), Twist: f.Twist, Quality: f.Quality, Repaired: f.Repaired, FEC: f.FEC,
		}})
	})
	return in, err
}

// receive feeds each radio's listener until the input fails or is closed.
func (c *card) receive(listeners []listener) (err error) {
	inputs := make([]*radioInput, len(c.radios))
	for i, r := range c.radios {
		if inputs[i], err = newRadioInput(r, listeners[i]); err != nil {
			return err
		}
		inputs[i].lamp = openLamp(r.Driver, listeners[i])
		defer inputs[i].lamp.close()
	}
	format := c.radios[0].format()
	block := make([]float32, format.Frames(readTime)*format.Channels)
	for {
		n, err := c.input.Read(block)
		for _, in := range inputs {
			switch {
			case err == nil:
				in.write(block[:n], format.Channels)
			case errors.Is(err, audio.ErrOverrun):
				in.meter.listener.Overrun()
			default:
				in.pause()
			}
		}
		if err != nil && !errors.Is(err, audio.ErrPaused) && !errors.Is(err, audio.ErrOverrun) {
			return fmt.Errorf("input %q: %w", c.radios[0].Input, err)
		}
	}
}

func (in *radioInput) write(block []float32, channels int) {
	if channels > 1 {
		in.samples = in.samples[:0]
		for i := in.radio.Channel.index(); i < len(block); i += channels {
			in.samples = append(in.samples, block[i])
		}
		block = in.samples
	}
	in.receiver.Write(block)
	carrier := in.receiver.Busy()
	in.timeCarrier(carrier, in.radio.format().Duration(len(block)))
	in.radio.setCarrier(carrier && in.barren < stuckAfter)
	carrier = carrier && (in.radio.FullDuplex || !in.radio.keyed.Load()) // or it is our own
	in.lamp.show(carrier)
	in.meter.write(block, carrier)
}

func (in *radioInput) timeCarrier(carrier bool, length time.Duration) {
	if !carrier {
		in.barren = 0
	} else if in.barren < stuckAfter {
		if in.barren += length; in.barren >= stuckAfter {
			in.meter.listener.Warn("a carrier has lasted %.0f s without a new frame, and is ignored until it ends", stuckAfter.Seconds())
		}
	}
}

// pause delivers a frame that ended with the audio, and frees a channel that was busy at that moment.
func (in *radioInput) pause() {
	in.receiver.Flush()
	in.barren = 0
	in.radio.setCarrier(false)
	in.lamp.show(false)
	in.meter.listener.SetAudio(floorLevel, false)
}

// provenInput tells when a command has given audio or has lasted through a pause. Its shell starts even if it cannot.
type provenInput struct {
	audio.Input
	works func() // nil once called
}

func (in *provenInput) Read(samples []float32) (int, error) {
	n, err := in.Input.Read(samples)
	if in.works != nil && (err == nil || errors.Is(err, audio.ErrPaused)) {
		in.works()
		in.works = nil
	}
	return n, err
}
