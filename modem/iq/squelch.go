package iq

import (
	"digid/modem/internal/dsp"
	"digid/modem/internal/fm"
)

// squelch measures the noise, and says when the channel holds more than that. Powers are those in
// fm.Bandwidth.
type squelch struct {
	inside, outside lowest
	recent          [4]float64 // the last blocks' powers
	count           int
	edges           filter // passes a little of each side of the channel
	beside          dsp.Signal
}

// The width of each edge, and of the noise that it passes, in Hz.
const edgeWidth, edgeNoise = 2000, 1600

// newSquelch is for samples at rate that are width Hz wide.
func newSquelch(rate int, width float64) *squelch {
	const span, thin = 0.002, 4
	outer := width/2 - 1300
	high, low := dsp.LowPass(outer, span), dsp.LowPass(outer-edgeWidth, span)
	return &squelch{
		edges:  newFilter(rate, rate/thin, span, func(t float64) float64 { return high(t) - low(t) }),
		beside: dsp.NewSignal(rate/thin/blocksPerSecond + 1),
	}
}

// lowest is the least that a power has been for a tenth of a second, in the last 5 to 10 s.
type lowest struct {
	sum      float64
	count    int
	now, old float64 // zero for none
}

func (l *lowest) add(power float64) {
	const mean, period = 10, 5 * blocksPerSecond
	l.sum += power / mean
	if l.count++; l.count%mean != 0 {
		return
	}
	if l.now == 0 || l.sum < l.now {
		l.now = l.sum
	}
	if l.sum = 0; l.count == period {
		l.old, l.now, l.count = l.now, 0, 0
	}
}

func (l *lowest) level() float64 {
	switch {
	case l.now == 0:
		return l.old
	case l.old == 0:
		return l.now
	}
	return min(l.now, l.old)
}

// add takes a block and its power within the channel. The edges tell the noise while a carrier stays on.
func (s *squelch) add(block dsp.Signal, inside float64) {
	beside := s.edges.append(s.beside.Slice(0, 0), block)
	s.inside.add(inside + 1e-20)
	s.outside.add(beside.Energy()/float64(beside.Len())*fm.Bandwidth/(2*edgeNoise) + 1e-20)
	s.recent[s.count%len(s.recent)] = inside
	s.count = (s.count + 1) % len(s.recent)
}

func (s *squelch) noise() float64 {
	const least = 0.95 // of the mean, for the lowest of many
	// A dongle's noise is not quite level, so the power beside the channel has to be clearly less.
	return max(1e-20, min(s.inside.level()/least, 1.4*s.outside.level()))
}

func (s *squelch) open() bool {
	const above = 1.25 // a signal 6 dB under the noise
	return s.recent[0]+s.recent[1]+s.recent[2]+s.recent[3] > above*float64(len(s.recent))*s.noise()+1e-18
}
