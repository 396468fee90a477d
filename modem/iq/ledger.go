package iq

import (
	"bytes"

	"digid/modem/internal/fm"
)

// ledger remembers the latest frames of a channel, so that each transmission is delivered once,
// whichever receivers read it and however often. The same bytes sent twice are delivered twice.
type ledger struct {
	entries [64]entry // more than the longest stretch can hold
	next    int
}

type entry struct {
	data     []byte
	from, to int64
	coded    bool // it came from an error-correcting code, whose block outlasts it
}

// first notes a frame, and reports whether it is new.
func (l *ledger) first(e entry) bool {
	for _, old := range &l.entries {
		// A modem may take a tenth of a second to tell of a frame, but not one of the shortest frames' time.
		apart := max(min(e.to-e.from, old.to-old.from)*3/4, 1)
		if e.coded != old.coded {
			apart += longestBlock * (e.to - e.from) / int64(len(e.data)+2)
		}
		if max(e.to-old.to, old.to-e.to) < apart && bytes.Equal(e.data, old.data) {
			return false
		}
	}
	slot := &l.entries[l.next]
	e.data = append(slot.data[:0], e.data...)
	*slot, l.next = e, (l.next+1)%len(l.entries)
	return true
}

// longestBlock is the most bytes by which an FX.25 block can outlast its frame.
const longestBlock = 255

// since appends the frames that end after a time, counted from that time.
func (l *ledger) since(spans []fm.Span, origin int64) []fm.Span {
	for _, e := range &l.entries {
		if e.to > origin {
			spans = append(spans, fm.Span{From: int(e.from - origin), To: int(e.to - origin)})
		}
	}
	return spans
}
