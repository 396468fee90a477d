package sdr

import (
	"slices"
	"sync"
	"time"
)

const (
	// twinSpread is how far apart the dongle and the radio may deliver one transmission.
	twinSpread = 3 * time.Second
	// mostUnmatched is more frames than a channel carries in that time.
	mostUnmatched = 256
)

// way is how a frame was heard.
type way bool

const bySamples, byAudio way = false, true

// twins recognises a transmission that was heard both ways.
type twins struct {
	mu        sync.Mutex
	unmatched []hearing
}

type hearing struct {
	by    way
	frame string
	at    time.Time
}

// match reports whether the frame was already heard the other way. Frames pair off one to one,
// so a packet that was really sent twice still counts twice.
func (t *twins) match(by way, frame []byte, now time.Time) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.unmatched = slices.DeleteFunc(t.unmatched, func(h hearing) bool { return now.Sub(h.at) > twinSpread })
	i := slices.IndexFunc(t.unmatched, func(h hearing) bool { return h.by != by && h.frame == string(frame) })
	if i >= 0 {
		t.unmatched = slices.Delete(t.unmatched, i, i+1)
	} else if len(t.unmatched) < mostUnmatched {
		t.unmatched = append(t.unmatched, hearing{by, string(frame), now})
	}
	return i >= 0
}
