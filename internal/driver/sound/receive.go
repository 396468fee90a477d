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
}

// ear is the receiving side of one radio.
type ear struct {
	radio    *radio
	receiver *modem.Receiver
	meter    *meter
	samples  []float32
	// barren is how long the carrier has lasted since it began or gave a frame other than last.
	barren time.Duration
	last   []byte
}

func newEar(r *radio, l listener) (e *ear, err error) {
	e = &ear{radio: r, meter: newMeter(r.format(), l)}
	e.receiver, err = modem.NewReceiver(r.Modem, func(f modem.Frame) {
		e.meter.signal = true
		if !bytes.Equal(f.Data, e.last) {
			e.barren, e.last = 0, append(e.last[:0], f.Data...)
		}
		l.Hear(core.Reception{Data: f.Data, Signal: &core.Signal{
			Level: min(0, f.Level), Twist: f.Twist, Quality: f.Quality, Repaired: f.Repaired, FEC: f.FEC,
		}})
	})
	return e, err
}

// receive feeds each radio's listener until the input fails or is closed.
func (c *card) receive(listeners []listener) (err error) {
	ears := make([]*ear, len(c.radios))
	for i, r := range c.radios {
		if ears[i], err = newEar(r, listeners[i]); err != nil {
			return err
		}
	}
	format := c.radios[0].format()
	block := make([]float32, format.Frames(readTime)*format.Channels)
	for {
		n, err := c.input.Read(block)
		for _, e := range ears {
			if err == nil {
				e.write(block[:n], format.Channels)
			} else {
				e.pause()
			}
		}
		if err != nil && !errors.Is(err, audio.ErrPaused) {
			return fmt.Errorf("input %q: %w", c.radios[0].Input, err)
		}
	}
}

func (e *ear) write(block []float32, channels int) {
	if channels > 1 {
		e.samples = e.samples[:0]
		for i := e.radio.Channel.index(); i < len(block); i += channels {
			e.samples = append(e.samples, block[i])
		}
		block = e.samples
	}
	e.receiver.Write(block)
	carrier := e.receiver.Busy()
	e.timeCarrier(carrier, e.radio.format().Duration(len(block)))
	e.radio.carrier.Store(carrier && e.barren < stuckAfter)
	e.meter.write(block, carrier)
}

func (e *ear) timeCarrier(carrier bool, length time.Duration) {
	if !carrier {
		e.barren = 0
	} else if e.barren < stuckAfter {
		if e.barren += length; e.barren >= stuckAfter {
			e.meter.listener.Warn("a carrier has lasted %.0f s without a new frame, and is ignored until it ends", stuckAfter.Seconds())
		}
	}
}

// pause delivers a frame that ended with the audio, and frees a channel that was busy at that moment.
func (e *ear) pause() {
	e.receiver.Flush()
	e.barren = 0
	e.radio.carrier.Store(false)
	e.meter.listener.SetAudio(floorLevel, false)
}
