package afsk

import "digid/modem/internal/hdlc"

// scoutMemory is short, since a scout has to follow any transmitter while it is still learning it.
var scoutMemory = memory{steady: 0.7, change: 0.65}

const (
	gainRate      = 0.1  // of its error, in a bit
	estimatorKeep = 0.95 // in a stride
	longestRun    = 24   // bits without a change, after which a signal is only a whistle
)

// scout is a sequence detector that keeps up with the audio, learning the channel from the last
// hundred bits or so. It reads most frames by itself. Of those that it cannot read it still
// knows where they were, because its sequences fit a signal much better than they fit noise.
type scout struct {
	hz        [2]float64
	tones     *correlator
	readings  [2 * stride]reading // the last stride's and this one's
	meter     lineMeter
	clock     tracker
	flagLine  float64
	next      float64 // place in readings of the next bit's middle
	gain      float64 // the signal's amplitude
	balance   float64 // mark less space, on average
	estimator channelEstimator
	ideal     channel
	channel   channel
	trellis   trellis
	framer    framer
	run       int // bits since the level changed
	track     track
}

func newScout(c Config, offset float64, report func(foundFrame)) *scout {
	s := &scout{hz: [2]float64{c.Space + offset, c.Mark + offset}, next: stride, flagLine: flagLine(c)}
	s.tones = newCorrelator(c, s.hz, matched)
	s.ideal = idealChannel(s.tones, perBit)
	s.channel = s.ideal
	s.trellis = newTrellis(&squarePulse)
	s.trellis.expect(&s.channel, scoutMemory)
	s.framer.report = report
	s.track.rounded = c.sideband()
	return s
}

// endHint is what a scout noticed in a stride that may be the end of a frame.
type endHint struct {
	flag     bool
	boundary bool // two flags in a row, which is hardly ever an error within a frame
}

// advance takes the audio of stride now.
func (s *scout) advance(audio []float32, now int64) (c endHint) {
	copy(s.readings[:], s.readings[stride:])
	fresh := (*[stride]reading)(s.readings[stride:])
	s.tones.read(fresh[:], audio)
	line := s.clock.update(s.meter.measure(fresh))
	middle, seen := middleOf(line), sighting{pulse: float32(abs(line) / s.flagLine)}

	for ; s.next < 2*stride-1; s.next = nextBit(s.next, middle) {
		s.detect(s.tones.symbolAt(s.readings[:], now*stride, s.next), &seen)
		d := s.trellis.decided(depth)
		if s.run++; d.level != s.framer.level {
			s.run = 0
		}
		seen.misfit += d.misfit
		if s.framer.push(d.level, now-depth/strideBits) != hdlc.Nothing {
			c.flag, c.boundary = true, s.framer.hdlc.Span() <= 0
		}
	}
	s.next -= stride
	seen.misfit /= seen.bits[0] + seen.bits[1]
	seen.misfit = min(seen.misfit, worstMisfit)
	if s.run >= longestRun {
		// A whistle fits well, but what it teaches would take long to unlearn when a frame comes.
		s.run, seen.misfit, s.estimator, s.clock = longestRun, worstMisfit, channelEstimator{}, tracker{}
	}
	s.track.add(now, seen)

	s.estimator.fade(estimatorKeep)
	s.channel = s.estimator.channel(&s.ideal)
	s.trellis.expect(&s.channel, scoutMemory)
	return c
}

// detect passes a symbol to the trellis and learns from it.
func (s *scout) detect(raw symbol, seen *sighting) {
	sizes := [2]float64{abs(raw[0]), abs(raw[1])}
	// A much stronger station takes over at once.
	if loudest := max(sizes[0], sizes[1], 1e-12); loudest > 3*s.gain {
		s.gain = loudest / 3
	}
	z := raw.times(1 / s.gain)
	s.trellis.step(&z, 1, 1)

	level := s.channel.guess(sizes, s.gain)
	s.estimator.add(z[level], sizes[level]/s.gain, level)
	amp := s.channel.amp[level]
	s.gain += gainRate * amp * (sizes[level] - amp*s.gain)
	seen.sum[level] += float32(sizes[level])
	seen.bits[level]++
	swing := (sizes[1]-sizes[0])/s.gain - s.balance
	s.balance += swing / 16
	seen.swing += float32(swing*swing) / strideBits
}
