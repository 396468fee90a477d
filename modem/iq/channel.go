package iq

import (
	"math"

	"digid/modem"
	"digid/modem/internal/dsp"
	"digid/modem/internal/fm"
	"digid/modem/internal/hdlc"
)

const (
	blocksPerSecond = 100
	hangBlocks      = 4 // for which a channel counts as active after its squelch has closed
)

// channel receives one frequency, a block of 10 ms at a time. Its times are counted in its own samples.
type channel struct {
	Channel
	index   int
	rate    int
	tuner   *tuner
	pending dsp.Signal
	now     int64 // the end of the last block

	ignored  bool // it hears silence
	flushing bool // it is given silence

	plain, narrow *radio
	squelch       *squelch
	active        int                           // blocks until the channel counts as quiet
	blocks        [4 * blocksPerSecond]sounding // the latest, by their number
	bursts        *bursts                       // nil at 9600 baud
	ledger        ledger
	deliver       func(Frame)
}

// sounding is what a block held.
type sounding struct{ power, hz float64 }

func newChannel(c Config, index int, deliver func(Frame)) (*channel, error) {
	ch := &channel{Channel: c.Channels[index], index: index, rate: fm.Rate, deliver: deliver}
	width, plain, narrow := 21600.0, 12000.0, 8000.0
	if ch.Baud == 9600 {
		ch.rate, width, plain, narrow = 48000, 28000, 18000, 13000
	} else {
		ch.bursts = newBursts()
	}
	ch.tuner, ch.squelch = newTuner(c.Rate, ch.Offset, ch.rate, width), newSquelch(ch.rate, width)
	ch.pending = dsp.NewSignal(chunk+ch.rate/blocksPerSecond+8).Slice(0, 0)
	config := modem.Config{Baud: ch.Baud, Rate: ch.rate, Light: ch.Light, NoRepair: ch.NoRepair}
	var err error
	if ch.plain, err = newRadio(config, plain, func(f modem.Frame) { ch.heard(f, hdlc.Header(f.Data) > 0) }); err != nil {
		return nil, err
	}
	ch.narrow, err = newRadio(config, narrow, func(f modem.Frame) { ch.heard(f, hdlc.Plausible(f.Data)) })
	return ch, err
}

// write takes at most chunk samples, and calls ready whenever a stretch is due for the costly steps.
func (c *channel) write(samples []float32, ready func(*channel)) {
	c.pending = c.tuner.append(c.pending, samples)
	size, at := c.rate/blocksPerSecond, 0
	for ; at+size <= c.pending.Len(); at += size {
		block := c.pending.Slice(at, at+size)
		c.advance(block)
		if c.bursts != nil && c.bursts.add(block, c.active > 0) {
			ready(c)
		}
	}
	c.pending = c.pending.Set(c.pending.Slice(at, c.pending.Len()))
}

func (c *channel) advance(block dsp.Signal) {
	if c.ignored {
		clear(block.Re)
		clear(block.Im)
	}
	size := int64(block.Len())
	power, hz := c.plain.tune(block)
	power *= fm.Bandwidth / c.plain.noiseWidth
	live := block.Energy() > 0 && !c.flushing
	if live {
		c.squelch.add(block, power)
	}
	if c.active = max(0, c.active-1); live && c.squelch.open() {
		c.active = hangBlocks
	}
	if c.active > 0 {
		_, hz = c.narrow.tune(block)
		c.narrow.follow(hz)
	} else {
		c.narrow.tuning = 0
	}
	c.blocks[c.now/size%int64(len(c.blocks))] = sounding{(power - c.squelch.noise()) * c.plain.noiseWidth / fm.Bandwidth, hz}
	c.now += size
	c.plain.listen()
	if c.active > 0 {
		c.narrow.listen()
	}
}

func (c *channel) busy() bool {
	return !c.ignored && (c.plain.modem.Busy() || c.active > 0 && c.narrow.modem.Busy())
}

// heard takes a frame from one of the two modems, which has just ended. Each modem is one more chance
// for wreckage to pass the check sequence, so a barely readable frame must also look likely.
func (c *channel) heard(f modem.Frame, likely bool) {
	const readable = 40
	if !likely && f.FEC == "" && f.Quality < readable {
		return
	}
	size := int64(c.rate / blocksPerSecond)
	length := int64((len(f.Data) + 2) * 8 * c.rate / c.Baud)
	end := c.now - int64(16*c.rate/c.Baud) // a modem takes some bits to tell
	from := max(0, end-length)
	sound := c.sound(max(1, length/size))
	// A modem can read a very strong station on the next channel from the little that the filter lets through.
	if math.Abs(sound.hz) > furthest || !c.ledger.first(entry{data: f.Data, from: from, to: end, coded: f.FEC != ""}) {
		return
	}
	c.deliver(Frame{Frame: f, Channel: c.index, SNR: c.snr(sound.power), Offset: sound.hz})
}

// sound returns the mean of the blocks of a frame that has just been read. It ended within the last
// tenth of a second, and is where they are strongest.
func (c *channel) sound(blocks int64) (best sounding) {
	const slack = blocksPerSecond / 10
	kept, now := int64(len(c.blocks)), c.now/int64(c.rate/blocksPerSecond)
	blocks = min(blocks, kept-slack, now)
	for end := now; end > now-slack && end >= blocks; end-- {
		var mean sounding
		for i := end - blocks; i < end; i++ {
			mean.power, mean.hz = mean.power+c.blocks[i%kept].power/float64(blocks), mean.hz+c.blocks[i%kept].hz/float64(blocks)
		}
		if end == now || mean.power > best.power {
			best = mean
		}
	}
	return best
}

func (c *channel) snr(power float64) float64 {
	const lowest, highest = 0.1, 1e9
	return 10 * math.Log10(max(lowest, min(highest, power/c.squelch.noise())))
}
