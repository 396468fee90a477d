package iq

import (
	"math"
	"time"

	"digid/modem"
	"digid/modem/internal/dsp"
)

// Frame is a received frame and what its radio signal was like. Its Level is that of the deviation,
// with 0 dB at 10 kHz.
type Frame struct {
	modem.Frame
	Channel   int           // its index in Config.Channels
	SNR       float64       // dB over the noise in 12 kHz
	Offset    float64       // Hz above the channel's frequency
	Recovered bool          // it was read after a stronger signal was taken off it
	Late      time.Duration // of samples since it ended, if the costly steps read it
}

// Levels describes the samples of some time.
type Levels struct {
	Samples int64
	Clipped int64   // I and Q values at the end of their range, but at most Samples
	Power   float64 // dB against full scale, over the whole band
	Skipped int     // times that samples were gone before the background got to them
}

// Receiver finds frames in a stream of samples. It belongs to one goroutine, and its memory is fixed.
type Receiver struct {
	config   Config
	partial  []byte // of a sample
	samples  []float32
	channels []*channel
	worker   *worker
	levels   Levels
	energy   float64
}

// NewReceiver returns a receiver that calls deliver, from within Write and Flush, once for each frame.
func NewReceiver(c Config, deliver func(Frame)) (*Receiver, error) {
	if err := c.Check(); err != nil {
		return nil, err
	}
	r := &Receiver{config: c, samples: make([]float32, 2*chunk), partial: make([]byte, 0, c.Format.Size())}
	for i := range c.Channels {
		ch, err := newChannel(c, i, deliver)
		if err != nil {
			return nil, err
		}
		r.channels = append(r.channels, ch)
	}
	r.worker = newWorker(c.Background)
	return r, nil
}

// Write takes the next bytes. They may be cut anywhere, also within a sample.
func (r *Receiver) Write(raw []byte) {
	size := r.config.Format.Size()
	if len(r.partial) > 0 {
		n := min(len(raw), size-len(r.partial))
		if r.partial, raw = append(r.partial, raw[:n]...), raw[n:]; len(r.partial) < size {
			return
		}
		r.convert(r.partial)
	}
	for len(raw) >= size {
		n := min(len(raw)/size, chunk) * size
		r.convert(raw[:n])
		raw = raw[n:]
	}
	r.partial = append(r.partial[:0], raw...)
}

func (r *Receiver) convert(raw []byte) {
	samples := r.samples[:2*len(raw)/r.config.Format.Size()]
	r.levels.Clipped += int64(r.config.Format.convert(samples, raw))
	r.levels.Samples += int64(len(samples) / 2)
	r.energy += float64(dsp.Dot(samples, samples))
	r.feed(samples)
}

func (r *Receiver) feed(samples []float32) {
	for _, c := range r.channels {
		c.write(samples, r.worker.read)
	}
	r.worker.collect(false)
}

// Flush delivers the frames that end with the samples. More may follow, as after a pause.
func (r *Receiver) Flush() {
	r.worker.collect(true)
	r.partial = r.partial[:0]
	clear(r.samples)
	for _, c := range r.channels {
		c.flushing = true
	}
	for left := r.config.Rate / 4; left > 0; left -= chunk {
		r.feed(r.samples)
		r.worker.collect(true)
	}
	for _, c := range r.channels {
		c.flushing = false
	}
}

// Close ends the background's goroutine. The receiver must not be used afterwards.
func (r *Receiver) Close() { r.worker.close() }

// Busy is a channel's carrier detect: whether its latest samples hold a data signal.
func (r *Receiver) Busy(channel int) bool { return r.channels[channel].busy() }

// Ignore makes a channel deaf while on, as for the station's own transmission.
func (r *Receiver) Ignore(channel int, on bool) { r.channels[channel].ignored = on }

// Levels describes the samples since the last call.
func (r *Receiver) Levels() Levels {
	l := r.levels
	l.Clipped, l.Skipped = min(l.Clipped, l.Samples), r.worker.skipped
	l.Power = 10 * math.Log10(max(1e-12, r.energy/float64(max(1, l.Samples))))
	r.levels, r.energy, r.worker.skipped = Levels{}, 0, 0
	return l
}
