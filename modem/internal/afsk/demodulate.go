package afsk

import "digid/modem/internal/heard"

// lookBack is the number of strides that a retry reads before a frame or a burst. They hold the
// flags that its clock settles on, and whatever a scout took for noise while it was learning.
const lookBack = 12

// Demodulator finds frames in audio. Its memory is fixed, and reading audio allocates nothing.
type Demodulator struct {
	config  Config
	front   *frontEnd
	plain   *conventional
	scouts  []*scout
	leader  *scout // the one that has fitted best lately; a mistuned one sees flags everywhere
	retry   *retry
	now     int64 // the stride being read
	settled int64 // no frame that has yet to be found began before this stride
	tried   int64 // when the last retry was
	due     int64 // when a slicer's flag calls for the next
	tracked int64 // when the leader last heard a carrier
	credit  int   // strides that retries may read
	once    heard.Once
	deliver func(heard.Frame)
}

// NewDemodulator returns a demodulator that calls deliver with each frame, valid during the call.
func NewDemodulator(c Config, deliver func(heard.Frame)) *Demodulator {
	d := &Demodulator{config: c, deliver: deliver}
	d.front = newFrontEnd(c, span((history+1)*stride, c.step()))
	d.plain = newConventional(c, d.found)
	for _, offset := range offsetsFor(c) {
		d.scouts = append(d.scouts, newScout(c, offset, d.found))
	}
	d.leader = d.scouts[0]
	d.retry = newRetry(c, d.foundAgain)
	d.credit = d.creditPerStride() * history
	return d
}

// Write takes the next samples.
func (d *Demodulator) Write(samples []float32) {
	step := d.config.step()
	for len(samples) > 0 {
		n := min(len(samples), chunk)
		d.front.write(samples[:n])
		samples = samples[n:]
		for ; d.now*stride*int64(step)+int64(span(stride, step)) <= d.front.end(); d.now++ {
			d.advance()
		}
	}
}

// Busy reports whether a signal is being heard.
func (d *Demodulator) Busy() bool {
	const bridge = 6 // strides for which a preamble stands in for the scouts
	return d.leader.track.busy() || d.plain.preamble(max(d.tracked, d.now-bridge))
}

func (d *Demodulator) audio(first int64, strides int) (raw, audio []float32) {
	step := d.config.step()
	return d.front.slice(first*stride*int64(step), span(strides*stride, step))
}

// creditPerStride is the credit that each stride earns. It bounds the work that a signal can cause which
// looks like frames and never is one.
func (d *Demodulator) creditPerStride() int { return 3 * len(d.retry.approaches) }

func (d *Demodulator) advance() {
	_, audio := d.audio(d.now, 1)
	// A scout can fit a distorted signal well and still misread all of it, flags too. So a slicer's
	// flag also counts, once the scouts have had the time to get there.
	if d.plain.advance(audio, d.now) && d.due < d.now {
		d.due = d.now + depth/strideBits + 1
	}
	if d.leader.track.busy() {
		d.tracked = d.now
	}
	var c endHint
	for i, s := range d.scouts {
		if seen := s.advance(audio, d.now); i == 0 || s.track.lately < d.leader.track.lately {
			d.leader, c = s, seen
		}
	}
	d.credit = min(d.credit+d.creditPerStride(), d.creditPerStride()*history)

	// A retry sees some 14 bits past the flag that prompted it, so the next flag needs none.
	// At a boundary the wait is shorter, since what lies before it is then given up.
	since := d.now - d.tried
	if (c.flag || d.now == d.due || d.leader.track.ended) && since > 4 || c.boundary && since > 2 {
		d.lookAgain(c.boundary || d.leader.track.ended)
	}
	if c.boundary {
		d.settled = max(d.settled, d.now-lookBack)
	}
}

// lookAgain has the burst that may just have ended read again, if there was one and it gave no frame.
func (d *Demodulator) lookAgain(surelyEnded bool) {
	oldest := max(d.settled, d.now+1-history)
	var s stretch
	start, most := d.now, float32(burstEvidence)
	for _, scout := range d.scouts {
		if at, evidence := scout.track.began(oldest, d.now); evidence > most {
			start, most, s.hz = at, evidence, scout.hz
		}
	}
	if d.now-start < shortestBurst || !surelyEnded && d.falseAlarm(start, s.hz) {
		return
	}
	s.first, s.fresh = max(oldest, start-lookBack), d.tried-2
	s.strides, s.lead = int(d.now+1-s.first), int(max(0, start-depth/strideBits-s.first))
	s.raw, s.audio = d.audio(s.first, s.strides)
	d.tried = d.now
	d.credit = d.retry.run(s, d.credit)
}

// falseAlarm reports whether the flag just seen, in a burst that began at start, is only a misread piece
// of a weak frame. Most are, and the last hundred bits tell at a fraction of a retry's cost. On HF bits
// are few enough for every flag to get its retry, which a rounded signal needs: the check would misread it.
func (d *Demodulator) falseAlarm(start int64, hz [2]float64) bool {
	const strides = 24
	if d.config.sideband() || d.now-start <= 2*strides {
		return false
	}
	tail := stretch{first: d.now + 1 - strides, strides: strides, hz: hz}
	tail.raw, tail.audio = d.audio(tail.first, tail.strides)
	return !d.retry.endsInFlag(tail)
}
