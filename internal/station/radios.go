package station

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"digid/core"
	"digid/ports"
)

const (
	// A radio is deaf after silenceFactor times its longest usual silence, but no sooner than shortestSilence.
	silenceFactor   = 4
	shortestSilence = 30 * time.Minute
	// Until it has heard learningFrames, nothing is known of its channel, and it gets firstSilence.
	learningFrames = 20
	firstSilence   = 12 * time.Hour
	// silenceMemory is the time in which a long silence comes to count half.
	silenceMemory = 7 * 24 * time.Hour

	// lossWarning is how long lost audio stands as a problem.
	lossWarning = 10 * time.Minute
)

// silence learns how long a radio's channel is usually quiet.
type silence struct {
	frames int
	// last is the uptime of the last frame, or at which the port came up.
	last, longest time.Duration
}

func (s *silence) heard(now time.Duration) {
	gap := now - s.last
	faded := time.Duration(float64(s.longest) * math.Exp2(-float64(gap)/float64(silenceMemory)))
	// A week with a broken antenna must not pass for usual. Quiet nights soon do.
	s.longest, s.last = max(faded, min(gap, s.limit())), now
	s.frames++
}

func (s *silence) limit() time.Duration {
	limit := max(shortestSilence, silenceFactor*s.longest)
	if s.frames < learningFrames {
		return max(limit, firstSilence)
	}
	return limit
}

func (s *silence) problems(port string, now time.Duration) []core.Problem {
	if now-s.last <= s.limit() {
		return nil
	}
	return []core.Problem{{
		Kind: "port-deaf", Subject: port, Title: "Port " + port + " hears nothing", Unlogged: true,
		Text:   fmt.Sprintf("it has heard no packet for %.0f minutes, which is unusually long", (now - s.last).Minutes()),
		Advice: "Look at the radio's power, frequency, volume and squelch, and at the antenna.",
	}}
}

// radioWatch is what the station remembers of how well a radio port hears.
type radioWatch struct {
	silence
	// The losses of audio that have been noticed, and until when the last one stands as a problem.
	losses    uint64
	lossUntil time.Duration
}

func (r *radioWatch) audioProblems(device ports.Status, now time.Duration) []core.Problem {
	if losses := device.Overruns + device.Underruns; losses != r.losses {
		r.losses, r.lossUntil = losses, now+lossWarning
	}
	if now >= r.lossUntil {
		return nil
	}
	return []core.Problem{{
		Kind: "audio-lost", Subject: device.Name, Title: "Port " + device.Name + " loses audio",
		Text:   fmt.Sprintf("since the start: %d overruns in receiving, and %d gaps in transmitting", device.Overruns, device.Underruns),
		Advice: "Look for a program that keeps the machine busy, a weak power supply, or a bad USB cable.",
	}}
}

// watchRadios keeps a record for each radio port.
func (s *Station) watchRadios(all []core.Port) {
	before := s.radios
	s.radios = map[string]*radioWatch{}
	for _, port := range all {
		if port.Medium == core.Radio {
			s.radios[port.Name] = cmp.Or(before[port.Name], &radioWatch{silence: silence{last: s.state.Engine.Uptime()}})
		}
	}
}
