package afsk

import (
	"math"

	"digid/modem/internal/hdlc"
	"digid/modem/internal/heard"
)

// found delivers a frame unless another detector has.
func (d *Demodulator) found(f foundFrame) {
	start := f.end - int64(f.bits/strideBits)
	frame, misfit := d.measure(start, f.end)
	if f.code == "" && !credible(f.data, misfit) {
		return
	}
	d.settled = max(d.settled, f.end-4) // its closing flag may open the next frame
	// The detectors' clocks differ a little, and the next block may follow at once.
	if d.once.First(f.data, start+8, f.end, f.code != "") {
		frame.Data, frame.Repaired, frame.FEC = f.data, f.repaired, f.code
		d.deliver(frame)
	}
}

// foundAgain is found for a retry, which now and then reads a frame that ended a while ago. That one
// is let go, so that callers can count on a frame being at most 100 ms old. But at 300 baud that is
// only 30 bits, less than it takes to be sure that a burst is over, so there every frame is delivered.
func (d *Demodulator) foundAgain(f foundFrame) {
	const filters = 2 // bits of delay
	if age := int(d.now+1-f.end)*strideBits + filters; age <= d.config.Baud/10 || d.config.sideband() {
		d.found(f)
	}
}

// credible guards against the one piece of noise or wreckage in 65,536 that passes the check
// sequence. The less a frame looks like AX.25, the better its signal has to be.
func credible(data []byte, misfit float64) bool {
	const clean = 0.2
	if hdlc.Header(data) > 0 {
		return true
	}
	for _, b := range data[:13] { // two addresses, whose bytes are even up to the last
		if b&1 == 1 {
			return misfit < clean
		}
	}
	return misfit < burstMisfit // odd characters in a callsign, as some satellites have
}

// measure describes the strides from start to end as the scout that fitted them best saw them.
func (d *Demodulator) measure(start, end int64) (f heard.Frame, misfit float64) {
	// A scout reports misfits late, and is still settling in the first bits after a short preamble.
	last := max(0, min(end, d.now-1))
	first := min(last, max(start+8, d.now+1-history, 0))
	var amp [2]float64
	misfit = math.Inf(1)
	for _, s := range d.scouts {
		if a, m := s.track.sound(first, last); m < misfit {
			amp, misfit = a, m
		}
	}
	f.Level = 10 * math.Log10((amp[0]*amp[0]+amp[1]*amp[1])/2)
	f.Twist = 20 * math.Log10(amp[0]/amp[1])
	if d.config.Mark > d.config.Space {
		f.Twist = -f.Twist
	}
	const worst, best = 5, 18 // dB of signal over noise in a bit
	f.Quality = int(max(0, min(100, 100*(-10*math.Log10(max(misfit, 1e-6))-worst)/(best-worst))))
	return f, misfit
}
