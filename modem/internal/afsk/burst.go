package afsk

import (
	"math"
	"math/cmplx"
)

// burst is a stretch of stored audio being turned into decisions. Having all of it at once, it can
// take the clock and the channel from the whole frame, so that the first bit is read as well as the last.
type burst struct {
	tones     *correlator
	readings  []reading
	lines     []complex128
	smoothed  []complex128
	bits      []bit
	decisions []decision
	first     int // in bits, the first that is surely signal; the ones before it teach nothing
	ideal     channel
	channel   channel
	scale     float64 // from readings to symbols
	pulse     pulse
	late      float64 // readings from where the clock puts a bit to where its symbol was taken
}

type bit struct {
	symbol symbol     // scaled to the burst's mean amplitude
	sizes  [2]float64 // of its tones
	at     float64    // in readings
	gain   float64    // the signal's amplitude around here, which fading changes
	weight float64
	energy float64 // scratch for followGain
}

func newBurst(c Config) *burst {
	const mostBits = historyBits * 4 / 3 // nextBit takes steps of at least 3/4 bit
	return &burst{
		tones:     newCorrelator(c, c.tones(), matched),
		readings:  make([]reading, history*stride),
		lines:     make([]complex128, history),
		smoothed:  make([]complex128, history),
		bits:      make([]bit, mostBits+1),
		decisions: make([]decision, mostBits+1),
	}
}

// sample finds the clock in some strides of audio and takes a symbol for each bit. The first lead
// strides may be noise. steadiness is the keep of smoothLines.
func (b *burst) sample(audio []float32, strides, lead int, steadiness float64) {
	readings, lines := b.readings[:strides*stride], b.lines[:strides]
	b.tones.read(readings, audio)
	var meter lineMeter
	for i := range lines {
		lines[i] = meter.measure((*[stride]reading)(readings[i*stride:]))
	}
	b.lines = lines
	b.clock(lead, steadiness)
}

// clock places the bits by the lines, and takes their symbols.
func (b *burst) clock(lead int, steadiness float64) {
	lines := b.lines
	speed := fitSpeed(lines[lead:])
	smoothLines(b.smoothed, lines, speed, steadiness)
	b.ideal = idealChannel(b.tones, perBit*(1+speed.slow))

	b.bits, b.first = b.bits[:0], lead*strideBits
	at := 0.0
	for i := range lines {
		for middle := middleOf(b.smoothed[i]); at < float64((i+1)*stride-1); at = nextBit(at, middle) {
			b.bits = append(b.bits, bit{at: at, gain: 1, weight: 1})
		}
	}
	b.decisions = b.decisions[:len(b.bits)]
	b.takeSymbols(0)
}

// takeSymbols takes each bit's symbol that many readings late.
func (b *burst) takeSymbols(late float64) {
	b.late = late
	last, sum := b.bits[len(b.bits)-1].at, 1e-20
	for i := range b.bits {
		bit := &b.bits[i]
		at := bit.at + late
		if at < 0 || at > last {
			at = bit.at
		}
		bit.symbol = b.tones.symbolAt(b.readings, 0, at)
		space, mark := abs(bit.symbol[0]), abs(bit.symbol[1])
		if bit.sizes = [2]float64{space, mark}; i >= b.first {
			sum += (space + mark + math.Abs(space-mark)) / 2 // the greater
		}
	}
	b.scale = float64(len(b.bits)-b.first) / sum
	for i := range b.bits {
		bit := &b.bits[i]
		bit.symbol, bit.sizes = bit.symbol.times(b.scale), [2]float64{bit.sizes[0] * b.scale, bit.sizes[1] * b.scale}
	}
}

// detect fills in the decisions. The channel and the levels each need the other, so it starts
// from guesses and goes back and forth.
func (b *burst) detect(m memory) {
	b.channel, b.pulse = b.ideal, squarePulse
	for range 2 {
		b.guess()
		b.learn()
	}
	b.search(m)
	b.learn()
	b.search(m)
}

func (b *burst) guess() {
	for i := range b.bits {
		b.decisions[i].level = b.channel.guess(b.bits[i].sizes, b.bits[i].gain)
	}
}

func (b *burst) learn() {
	var t channelEstimator
	for i := b.first; i < len(b.bits)-depth; i++ {
		level := b.decisions[i].level
		t.add(b.bits[i].symbol[level], b.bits[i].sizes[level], level)
	}
	b.channel = t.channel(&b.ideal)
	b.followGain()
}

// followGain fits each bit's gain to the thirty or so bits on either side.
func (b *burst) followGain() {
	const keep = 0.97
	var fit, energy float64
	add := func(i int) {
		level := b.decisions[i].level
		amp := b.channel.amp[level]
		fit, energy = keep*fit+amp*b.bits[i].sizes[level], keep*energy+amp*amp
	}
	for i := range b.bits {
		add(i)
		b.bits[i].gain, b.bits[i].energy = fit, energy
	}
	fit, energy = 1e-20, 0
	for i := len(b.bits) - 1; i >= 0; i-- {
		b.bits[i].gain = (b.bits[i].gain + keep*fit) / (b.bits[i].energy + keep*energy)
		add(i)
	}
}

func (b *burst) search(m memory) {
	t := newTrellis(&b.pulse)
	t.expect(&b.channel, m)
	for i := range b.bits {
		t.step(&b.bits[i].symbol, b.bits[i].gain, b.bits[i].weight)
		if i >= depth {
			b.decisions[i-depth] = t.decided(depth)
		}
	}
	for age := range depth {
		b.decisions[len(b.bits)-1-age] = t.decided(uint(age))
	}
}

// toneError returns how far above its correlator a tone was found, in cycles a bit.
func (b *burst) toneError(level int) float64 {
	return cmplx.Phase(b.channel.rotation[level][level]*cmplx.Conj(b.ideal.rotation[level][level])) / (2 * math.Pi)
}
