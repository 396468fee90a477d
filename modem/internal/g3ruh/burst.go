package g3ruh

import "digid/modem/internal/hdlc"

const (
	minFrameBits = (hdlc.MinFrame + 2) * 8
	// trainingSamples before a frame's opening flag are decoded with it.
	trainingSamples = 320 * oversampling

	// The slicer's clock and baseline follow a change of station within a few flags. The sequence
	// detector's clock is steadier, to beat the noise. All are in symbols.
	quickClock, quickBaseline, steadyClock = 32, 24, 320
)

// baselineMemories has one for each round of the sequence detector: the second suits hum and heavy
// coupling, and the last a weak signal, which is what is left for repair.
var baselineMemories = [...]float32{32, 16, 64}

// burst decodes stretches, with no more effort than each needs.
type burst struct {
	config    Config
	framer    framer
	symbols   symbols
	clock     clock
	equaliser equaliser
	viterbi   viterbi
}

// decode delivers the frames in s that earlier stretches did not reach the end of.
// It returns the time from which the next stretch of this burst must start.
func (b *burst) decode(s *stretch) (keep int64) {
	if s.to-s.from < minFrameBits*oversampling/2 || b.unfinished(s) {
		return s.origin
	}
	b.slice(s)
	if !b.framer.read(s, &b.symbols) {
		b.detectSequence(s)
	}
	return b.framer.finish(s) - trainingSamples
}

// unfinished reports whether s is long and no frame can have ended in its new part.
// That keeps the work on a long frame, or a steady tone, in proportion to its length.
func (b *burst) unfinished(s *stretch) bool {
	const fresh = attemptSamples + fringeSamples + unsettledSymbols*oversampling
	if s.ended || b.framer.fec.Inside() || len(s.audio) < 2*fresh {
		return false
	}
	end := s.last(fresh)
	b.slice(&end)
	return !b.framer.hasFlagOrBlock(&b.symbols)
}

// slice decides each symbol by its sign alone.
func (b *burst) slice(s *stretch) {
	y := &b.symbols
	s.survey()
	b.clock.listen(s)
	y.sample(s, &b.clock, quickClock)
	y.level(1, quickBaseline, unlimited)
	y.slice()
}

// detectSequence runs the sequence detector. Each round learns the channel from the decisions of the last.
func (b *burst) detectSequence(s *stretch) {
	const baselinePull = 1.5 // less than a wrong decision, and much less than a click
	y, e, v := &b.symbols, &b.equaliser, &b.viterbi
	y.sample(s, &b.clock, steadyClock)
	memories, height := baselineMemories[:], float32(1)
	if b.config.Light {
		memories = memories[:1]
	}
	for round, memory := range memories {
		y.level(height, memory, baselinePull)
		e.fit(y)
		e.filter(y)
		v.expect(e)
		if round > 0 {
			removeClicks(y, e, v)
		}
		v.detect(e, y)
		v.favourFlags(y)
		if b.framer.read(s, y) {
			return
		}
		height = e.height()
	}
	if !b.config.NoRepair {
		b.framer.repair(s, y, v)
	}
}
