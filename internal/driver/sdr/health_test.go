package sdr

import (
	"strings"
	"testing"
	"time"

	"digid/modem/iq"
)

func TestSamplesAreCountedAgainstTheClock(t *testing.T) {
	const block = 546 * time.Millisecond
	for name, c := range map[string]struct {
		clock func(at time.Duration) time.Duration
		want  string
	}{
		"a slow crystal": {func(at time.Duration) time.Duration { return at + at/5000 }, ""},
		"a hold-up that is caught up": {func(at time.Duration) time.Duration {
			if at > 30*time.Second && at < 33*time.Second {
				return 33 * time.Second
			}
			return at
		}, ""},
		"one lost block":   {func(at time.Duration) time.Duration { return at + block*min(1, at/(30*time.Second)) }, "samples are lost: 0.5 s"},
		"half of the rate": {func(at time.Duration) time.Duration { return 2 * at }, "samples are lost"},
		"twice the rate":   {func(at time.Duration) time.Duration { return at / 2 }, "more than 240000"},
	} {
		h := health{rate: 240000}
		for at := block; at < time.Minute; at += block {
			h.arrived(at, c.clock(at))
		}
		if got := h.troubles(time.Minute)[countFault]; !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: %q", name, got)
		}
	}
}

func TestOverloadPassesAndIsNotOurOwnTransmission(t *testing.T) {
	var h health
	clipped := iq.Levels{Samples: 1000, Clipped: 300}
	h.transmitting(0)
	h.measured(time.Second, clipped)
	own := h.troubles(time.Second)[overloadFault]
	h.measured(5*time.Second, clipped)
	other, later := h.troubles(time.Minute)[overloadFault], h.troubles(2 * time.Minute)[overloadFault]
	if own != "" || other == "" || later != "" {
		t.Errorf("own %q, another %q, later %q", own, other, later)
	}
}

func TestTwinsPairOffOneToOne(t *testing.T) {
	var twins twins
	start := time.Now()
	for i, step := range []struct {
		by      way
		seconds time.Duration
		twin    bool
	}{{byAudio, 0, false}, {byAudio, 1, false}, {bySamples, 1, true}, {bySamples, 2, true}, {bySamples, 2, false}, {byAudio, 9, false}} {
		if twins.match(step.by, []byte("frame"), start.Add(step.seconds*time.Second)) != step.twin {
			t.Errorf("step %d", i)
		}
	}
}
