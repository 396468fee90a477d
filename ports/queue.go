package ports

import (
	"slices"
	"time"

	"digid/core"
)

const (
	// A late repeat of a UI frame is worse than no repeat: other stations will soon forget the packet, and will
	// not see the repeat as a duplicate.
	repeatWait = 10 * time.Second
	ownWait    = time.Minute
	// In connected mode a station sends a window of several frames. The first cannot be repeated until the last has
	// been heard, which takes a minute at 300 baud.
	connectedWait = 2 * time.Minute
	// A beacon that has waited this long goes before repeats, so that a busy channel cannot block it.
	beaconPatience = ownWait / 2

	// A radio can send only a few frames within repeatWait. These limits are much higher, to hold
	// bursts between fast TNCs.
	maxRepeats = 4096
	maxOwn     = 1024
)

type waiting struct {
	core.Transmission
	since time.Time
	order uint64
}

// lane holds the frames of one kind, oldest first. Lanes with a lower rank are sent first. Among lanes of the same rank, frames are
// sent in the order in which they came.
type lane struct {
	frames []waiting
	rank   int
	room   int
	wait   time.Duration
}

const (
	laneRepeat = iota
	laneConnected
	laneBeacon
	laneBrought // repeats from a faster port, the internet or a feed
	laneStation
	laneClient
	laneCount
)

// queue is a port's frames. Each class of traffic has a lane, so that a burst of one leaves room for the others.
type queue struct {
	lanes  [laneCount]lane
	pushed uint64
}

func newQueue() queue {
	return queue{lanes: [...]lane{
		laneRepeat:    {rank: 0, room: maxRepeats, wait: repeatWait},
		laneConnected: {rank: 0, room: maxRepeats, wait: connectedWait},
		laneBeacon:    {rank: 1, room: maxOwn, wait: ownWait},
		laneBrought:   {rank: 2, room: maxRepeats, wait: repeatWait},
		laneStation:   {rank: 2, room: maxOwn, wait: ownWait},
		laneClient:    {rank: 3, room: maxOwn, wait: ownWait},
	}}
}

func laneOf(t core.Transmission) int {
	switch {
	case t.Origin == core.OriginClient:
		return laneClient
	case t.Class == core.ClassBeacon:
		return laneBeacon
	case t.Origin != core.OriginRepeat:
		return laneStation
	case !t.Frame.IsUI():
		return laneConnected
	case t.Class != core.ClassRepeat:
		return laneBrought
	}
	return laneRepeat
}

func (q *queue) len() (n int) {
	for i := range q.lanes {
		n += len(q.lanes[i].frames)
	}
	return n
}

// push returns false if the frame's lane is full.
func (q *queue) push(t core.Transmission, now time.Time) bool {
	l := &q.lanes[laneOf(t)]
	if len(l.frames) >= l.room {
		return false
	}
	q.pushed++
	l.frames = append(l.frames, waiting{t, now.Add(-t.Age), q.pushed})
	return true
}

func (q *queue) pop(now time.Time) (core.Transmission, bool) {
	if l := &q.lanes[laneBeacon]; len(l.frames) > 0 && now.Sub(l.frames[0].since) > beaconPatience {
		return l.pop(), true
	}
	var next *lane
	for i := range q.lanes {
		l := &q.lanes[i]
		if len(l.frames) > 0 && (next == nil || l.rank == next.rank && l.frames[0].order < next.frames[0].order) {
			next = l
		}
	}
	if next == nil {
		return core.Transmission{}, false
	}
	return next.pop(), true
}

// remove takes out the frames for which gone returns true.
func (q *queue) remove(gone func(core.Transmission) bool) {
	for i := range q.lanes {
		l := &q.lanes[i]
		l.frames = slices.DeleteFunc(l.frames, func(w waiting) bool { return gone(w.Transmission) })
	}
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

// expire removes the frames that have waited for their lane's limit, or for the time most if that
// is shorter.
func (q *queue) expire(now time.Time, most time.Duration, drop func(core.Transmission, time.Duration)) {
	for i := range q.lanes {
		l := &q.lanes[i]
		limit := min(l.wait, most)
		for len(l.frames) > 0 && now.Sub(l.frames[0].since) > limit {
			drop(l.pop(), limit)
		}
	}
}

// nextExpiry returns the time until the next frame expires, but at most repeatWait: a frame that is
// pushed meanwhile cannot expire sooner than that.
func (q *queue) nextExpiry(now time.Time) time.Duration {
	next := repeatWait
	for _, l := range q.lanes {
		if len(l.frames) > 0 {
			next = min(next, l.wait-now.Sub(l.frames[0].since))
		}
	}
	return next + time.Millisecond
}

// dedupe leaves only the last copy of each of the station's own frames, such as a beacon that was
// queued several times while the port was down.
func (q *queue) dedupe(drop func(core.Transmission)) {
	copies := map[string]int{}
	for _, w := range slices.Concat(q.lanes[laneBeacon].frames, q.lanes[laneStation].frames) {
		copies[string(w.Frame.Bytes())]++
	}
	q.remove(func(t core.Transmission) bool {
		if t.Origin != core.OriginStation {
			return false
		}
		key := string(t.Frame.Bytes())
		if copies[key]--; copies[key] == 0 {
			return false
		}
		drop(t)
		return true
	})
}
