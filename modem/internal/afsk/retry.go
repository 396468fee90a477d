package afsk

import (
	"math"

	"digid/modem/internal/hdlc"
)

// stretch is the audio that a retry works on.
type stretch struct {
	raw, audio []float32
	first      int64      // its first stride
	strides    int        // its length
	lead       int        // strides at its start that may be noise
	fresh      int64      // frames that ended before this stride have had their repair
	hz         [2]float64 // the tones, as near as is known
}

// rerun is the fewest new strides that earn every approach another go. A failed frame prompts a retry
// with its closing flag, and often another just after, with its tail or its end. That one differs too
// little for the rarer approaches to pay.
const rerun = 16

// retry reads a burst again, one approach after another, until one of them finds its frame.
type retry struct {
	config        Config
	approaches    []approach
	burst         *burst
	declicker     *declicker
	declicked     []float32 // this run's audio, once an approach has asked for it
	framer        framer
	repairer      repairer
	report        func(foundFrame)
	heard         int64      // the end of the latest frame found as it was
	repairedFrame foundFrame // held back in case a later approach needs no repair
	held          [hdlc.MaxFrame]byte
}

func newRetry(c Config, report func(foundFrame)) *retry {
	r := &retry{config: c, approaches: approachesFor(c), burst: newBurst(c), report: report}
	r.declicker = newDeclicker(c, span(history*stride, c.step()))
	r.framer.report = func(f foundFrame) {
		r.heard = max(r.heard, f.end)
		report(f)
	}
	return r
}

// run works on s until it is explained or credit strides have been read, and returns the credit left.
func (r *retry) run(s stretch, credit int) int {
	r.heard, r.repairedFrame, r.declicked = s.first, foundFrame{}, nil
	hz := s.hz
	approaches := r.approaches
	if !r.config.sideband() && s.first+int64(s.strides)-s.fresh < rerun {
		approaches = approaches[:min(2, len(approaches))]
	}
	for i, a := range approaches {
		if credit < s.strides || s.first+int64(s.strides)-r.heard < shortestBurst {
			break
		}
		credit -= s.strides
		if a.rounded {
			r.readRounded(s, a)
		} else {
			r.read(s, hz, a)
		}
		r.deframe(s)
		if i == 0 {
			// Even a failed reading has measured the tones. Once is enough: misread bits would lead
			// each further correction astray.
			for level := range hz {
				hz[level] += r.burst.toneError(level) * float64(r.config.Baud)
			}
		}
	}
	// A frame that was read as it was, at the same time, proves the repair needless or wrong.
	if r.repairedFrame.data != nil && max(r.repairedFrame.end-r.heard, r.heard-r.repairedFrame.end) > shortestBurst/2 {
		r.report(r.repairedFrame)
	}
	return credit
}

// endsInFlag reports whether s has a flag as late as the one that a detector has just seen.
func (r *retry) endsInFlag(s stretch) bool {
	const lastBits = 36 // the flag, and the longest that a detector takes to tell of it
	r.read(s, s.hz, hiss)
	var recent byte
	decisions := r.burst.decisions[len(r.burst.decisions)-lastBits:]
	for i, d := range decisions[1:] {
		if recent = recent<<1 | (1 ^ d.level ^ decisions[i].level); recent == hdlc.Flag && i >= 7 {
			return true
		}
	}
	return false
}

func (r *retry) read(s stretch, hz [2]float64, a approach) {
	b, audio, step := r.burst, s.audio, r.config.step()
	if a.declick {
		if r.declicked == nil {
			r.declicked = r.declicker.run(s.raw, s.audio, s.lead*stride*step)
		}
		audio = r.declicked
	}
	b.tones.tune(hz, matched, a.tilt, a.mute)
	b.sample(audio, s.strides, s.lead, a.steadiness)
	if a.declick {
		for i := range b.bits {
			b.bits[i].weight = r.declicker.trust(int((b.bits[i].at+perBit)*float64(step)+0.5), perBit/2*step)
		}
	}
	b.detect(a.memory)
}

// readRounded finds the tuning for itself, as what another approach has measured of such a signal is wrong.
func (r *retry) readRounded(s stretch, a approach) {
	b := r.burst
	b.tones.tune(s.hz, matched, 0, 0)
	b.sample(s.audio, s.strides, s.lead, a.steadiness)
	shift := b.findOffset() / (2 * math.Pi) * float64(r.config.Baud)
	b.tones.tune([2]float64{s.hz[0] + shift, s.hz[1] + shift}, matched, 0, 0)
	b.sample(s.audio, s.strides, s.lead, a.steadiness)
	b.detectRounded(s.lead, a)
}

func (r *retry) deframe(s stretch) {
	r.framer.reset()
	opened := -1 // the last bit of the last flag
	for i, d := range r.burst.decisions {
		now := s.first + int64(r.burst.bits[i].at)/stride
		event := r.framer.push(d.level, now)
		if event == hdlc.Broken && opened >= 0 && now >= s.fresh && r.repairedFrame.data == nil && !r.config.NoRepair {
			if frame := r.repairer.repair(r.burst.decisions[opened : i+1]); frame != nil {
				r.repairedFrame = foundFrame{data: append(r.held[:0], frame...), end: now, bits: i - opened, repaired: true}
			}
		}
		if event != hdlc.Nothing {
			opened = i
		}
	}
}
