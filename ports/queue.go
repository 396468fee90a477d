package ports

import (
	"slices"
	"time"

	"digid/core"
)

const (
	// A repeat that comes late is worse than none: the duplicate windows of other stations are closing.
	repeatWait = 10 * time.Second
	ownWait    = time.Minute

	// A radio sends a few frames in repeatWait. The room is for bursts between fast TNCs.
	maxRepeats = 4096
	maxOwn     = 1024
)

type waiting struct {
	core.Transmission
	since time.Time
}

// lane is the frames of one priority, oldest first.
type lane struct {
	frames []waiting
	room   int
	wait   time.Duration
}

// queue is a port's lanes, most urgent first.
type queue [2]lane

func newQueue() queue {
	return queue{{room: maxRepeats, wait: repeatWait}, {room: maxOwn, wait: ownWait}}
}

func (q *queue) len() int { return len(q[0].frames) + len(q[1].frames) }

// push returns false if the frame's lane is full.
func (q *queue) push(t core.Transmission, now time.Time) bool {
	l := &q[1]
	if t.Origin == core.OriginRepeat {
		l = &q[0]
	}
	if len(l.frames) >= l.room {
		return false
	}
	l.frames = append(l.frames, waiting{t, now.Add(-t.Age)})
	return true
}

func (q *queue) pop() (core.Transmission, bool) {
	for i := range q {
		if len(q[i].frames) > 0 {
			return q[i].pop(), true
		}
	}
	return core.Transmission{}, false
}

func (l *lane) pop() core.Transmission {
	t := l.frames[0].Transmission
	l.frames[0] = waiting{}
	if len(l.frames) == 1 {
		l.frames = l.frames[:0]
	} else {
		l.frames = l.frames[1:]
	}
	return t
}

// expire removes the frames that have waited for their lane's limit, or for most if that is less.
func (q *queue) expire(now time.Time, most time.Duration, drop func(core.Transmission, time.Duration)) {
	for i := range q {
		l := &q[i]
		limit := min(l.wait, most)
		for len(l.frames) > 0 && now.Sub(l.frames[0].since) > limit {
			drop(l.pop(), limit)
		}
	}
}

// nextExpiry returns the time until expire has work, but at most repeatWait:
// a frame that is pushed meanwhile cannot expire sooner than that.
func (q *queue) nextExpiry(now time.Time) time.Duration {
	next := repeatWait
	for _, l := range q {
		if len(l.frames) > 0 {
			next = min(next, l.wait-now.Sub(l.frames[0].since))
		}
	}
	return next + time.Millisecond
}

// dedupe leaves only the last copy of each of the station's own frames, such as a
// beacon that came due several times while the port was down.
func (q *queue) dedupe(drop func(core.Transmission)) {
	own := &q[1]
	copies := map[string]int{}
	for _, w := range own.frames {
		if w.Origin == core.OriginStation {
			copies[string(w.Frame.Bytes())]++
		}
	}
	own.frames = slices.DeleteFunc(own.frames, func(w waiting) bool {
		if w.Origin != core.OriginStation {
			return false
		}
		key := string(w.Frame.Bytes())
		if copies[key]--; copies[key] == 0 {
			return false
		}
		drop(w.Transmission)
		return true
	})
}
