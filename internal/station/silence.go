package station

import (
	"fmt"
	"math"
	"time"

	"digid/core"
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

// watchSilences keeps a record for each radio port.
func (s *Station) watchSilences(ports []core.Port) {
	before := s.silences
	s.silences = map[string]*silence{}
	for _, port := range ports {
		if port.Medium == core.Radio {
			if s.silences[port.Name] = before[port.Name]; before[port.Name] == nil {
				s.silences[port.Name] = &silence{last: s.state.Engine.Uptime()}
			}
		}
	}
}
