package afsk

// A misfit is the noise power over the signal power in a bit. Noise alone comes to about 0.7, because
// a scout takes the best of it for a signal, and the weakest frames that can be read to about 0.4.
const (
	worstMisfit   = 1    // the most that one stride can count for
	burstMisfit   = 0.5  // below this a stride is evidence of a burst,
	carrierMisfit = 0.46 // and below this of a carrier
)

// Evidence is misfit below those marks, summed over strides.
const (
	burstSwing    = 0.8 // opens or shuts the burst gate
	carrierSwing  = 1.4 // the same for carrier detect: 16 bits of a clean signal, or 24 of noise
	burstEvidence = 2   // makes a burst worth a retry
	pause         = 4   // against, parts two bursts: about 80 bits of noise
)

// A whistle, or hum on a quiet channel, can fit some sequence well. But it has no pulse.
const (
	alivePulse = 0.38 // noise alone has about 0.25, and the weakest flags 0.4
	deadPulse  = 0.2
)

// A signal whose changes of tone are rounded has little pulse either. But it swings between the tones,
// which a whistle does only as far as noise pushes it.
const (
	whistleSwing = 0.5 // for each unit of misfit
	aliveSwing   = 0.04
)

// shortestBurst is the length in strides of the shortest frame.
const shortestBurst = 34

// sighting is what a scout saw in one stride.
type sighting struct {
	misfit    float32
	pulse     float32    // the strength of the bit clock, where clean flags have 1
	swing     float32    // the variance of the balance between the tones, against the signal's power
	sum, bits [2]float32 // each tone's amplitudes, and how many
}

// track is a scout's record of the recent past. It tells signal from noise.
type track struct {
	strides  [history]sighting
	lately   float32 // the mean misfit of the last hundred bits or so
	burst    gate    // quick and easily convinced: a mistake costs only a retry
	carrier  gate    // careful: a mistake holds up the transmitter
	alive    bool    // there is a pulse
	rounded  bool    // the signal may be one whose changes of tone are rounded, which has next to no pulse
	swing    float32 // how much more the tones swing lately than noise would make a whistle
	swinging bool    // enough for data
	ended    bool    // the burst gate has just shut
}

// gate opens and shuts on a running sum of evidence, so that it answers a strong signal at once and
// a weak one when it is sure.
type gate struct {
	sum  float32
	open bool
}

func (g *gate) add(evidence, swing float32) {
	if g.sum += evidence; g.sum >= swing {
		g.sum, g.open = swing, true
	} else if g.sum <= 0 {
		g.sum, g.open = 0, false
	}
}

func (t *track) add(now int64, s sighting) {
	t.strides[now%history] = s
	t.lately += (s.misfit - t.lately) / 25
	was := t.burst.open
	t.burst.add(burstMisfit-s.misfit, burstSwing)
	mark := float32(carrierMisfit)
	if t.carrier.open { // the better a signal has been, the sooner its end is believed
		mark = min(mark, t.lately+0.25)
	}
	t.carrier.add(mark-s.misfit, carrierSwing)
	t.alive = s.pulse > alivePulse || t.alive && s.pulse > deadPulse && t.carrier.open
	t.swing += (s.swing - whistleSwing*s.misfit - t.swing) / 16
	t.swinging = t.swing > aliveSwing || t.swinging && t.swing > 0 && t.carrier.open
	t.ended = was && !t.burst.open
}

// busy is the carrier detect.
func (t *track) busy() bool { return t.carrier.open && (t.alive || t.rounded && t.swinging) }

// began returns the likeliest start, no earlier than oldest, of a burst that has lasted until now,
// and the evidence that there was one. It looks past a fade, but not past a long pause.
func (t *track) began(oldest, now int64) (start int64, evidence float32) {
	start = now
	var sum, pulse float32
	for at := now; at >= oldest && sum > evidence-pause; at-- {
		s := &t.strides[at%history]
		pulse += s.pulse - alivePulse
		if sum += burstMisfit - s.misfit; sum > evidence && (pulse > 0 || t.rounded) {
			start, evidence = at, sum
		}
	}
	return start, evidence
}

// sound returns the mean amplitude of each tone and the mean misfit over the strides from first to last.
func (t *track) sound(first, last int64) (amp [2]float64, misfit float64) {
	var bits [2]float64
	for at := first; at <= last; at++ {
		s := &t.strides[at%history]
		misfit += float64(s.misfit)
		for b := range amp {
			amp[b] += float64(s.sum[b])
			bits[b] += float64(s.bits[b])
		}
	}
	for b := range amp {
		amp[b] = max(amp[b]/max(bits[b], 1), 1e-9)
	}
	return amp, misfit / float64(last-first+1)
}
