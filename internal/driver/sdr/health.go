package sdr

import (
	"fmt"
	"time"

	"digid/modem/iq"
)

const (
	// troubleLasts is how long a trouble is reported after it was last seen.
	troubleLasts = time.Minute
	// One clipped sample in clipShare is overload.
	clipShare = 100
	// ownTail is how long the station's own transmission may still come in after its end.
	ownTail = 2 * time.Second

	// The samples are counted against the clock in windows of countWindow. They come in blocks and
	// may be delayed, so only the least delay in each window counts. If that grows by lostAfter, some are lost.
	countWindow = 5 * time.Second
	lostAfter   = 50 * time.Millisecond
)

// health finds what is wrong with the samples of a dongle that works. Its time is that of the samples.
type health struct {
	rate     int
	ownUntil time.Duration
	text     [sampleFaults]string
	until    [sampleFaults]time.Duration

	windows       int
	windowEnd     time.Duration // by the clock
	least, before moment        // of the least delay in this window and in the last
}

// moment is a length of samples, and when they had come.
type moment struct{ at, clock time.Duration }

func (m moment) delay() time.Duration { return m.clock - m.at }

func (h *health) raise(kind fault, at time.Duration, text string) {
	h.text[kind], h.until[kind] = text, at+troubleLasts
}

// troubles returns the text of each kind of fault, or "" for one that there is not.
func (h *health) troubles(at time.Duration) [sampleFaults]string {
	for kind, until := range h.until {
		if at >= until {
			h.text[kind] = ""
		}
	}
	return h.text
}

// transmitting excuses the overload that the station's own transmitter causes.
func (h *health) transmitting(at time.Duration) { h.ownUntil = at + ownTail }

func overloaded(l iq.Levels) bool { return l.Clipped*clipShare > l.Samples }

func (h *health) measured(at time.Duration, l iq.Levels) {
	if overloaded(l) && at >= h.ownUntil {
		h.raise(overloadFault, at, "the dongle is overloaded; lower its gain")
	}
	if l.Skipped > 0 {
		h.raise(slowFault, at, "the machine is too busy to search all signals for weak and overlapping frames")
	}
}

func (h *health) arrived(at, clock time.Duration) {
	now := moment{at, clock}
	if clock < h.windowEnd {
		if now.delay() < h.least.delay() {
			h.least = now
		}
		return
	}
	// The first window does not count: a dongle may begin at another rate, or with samples that have waited.
	if h.windows++; h.windows > 3 {
		h.compare(at)
	}
	h.before, h.least, h.windowEnd = h.least, now, clock+countWindow
}

func (h *health) compare(at time.Duration) {
	grown, took := h.least.delay()-h.before.delay(), h.least.clock-h.before.clock
	switch {
	case grown > lostAfter:
		h.raise(countFault, at, fmt.Sprintf("samples are lost: %.1f s of them did not come in time; "+
			"check the USB cable, the network, the machine's load, and that the source gives %d a second", grown.Seconds(), h.rate))
	case -grown > took/50 && h.least.delay() < -mostAhead:
		h.raise(countFault, at, fmt.Sprintf("the source gives more than %d samples a second; check rate and format", h.rate))
	}
}
