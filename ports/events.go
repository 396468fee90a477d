package ports

import (
	"fmt"
	"sync"
	"time"
)

// EventKind says what happened to a port.
type EventKind int

const (
	// EventUp is a port that has opened.
	EventUp EventKind = iota
	// EventDown is a port that failed or could not be opened. It is being retried.
	EventDown
	// EventDropped is a frame that was handed to a port and not sent.
	EventDropped
	// EventWarning is a problem that leaves the port as it was.
	EventWarning
	// EventNote is something that the other end said, and is only information.
	EventNote
)

// String returns "up", "down", "dropped", "warning" or "note".
func (k EventKind) String() string { return [...]string{"up", "down", "dropped", "warning", "note"}[k] }

// Event reports something that happened to a port. After five drops or warnings of one sort, the
// rest are summed up in one event a minute, until a minute passes without any.
type Event struct {
	Port string
	Kind EventKind
	// Text is the device for EventUp, and otherwise the reason.
	Text string
	// Count is how many drops or warnings the event stands for.
	Count int
}

const (
	reportedSingly = 5
	maxEvents      = 4096
)

// reporter delivers events in order from its own goroutine, so that no caller waits for the listener.
type reporter struct {
	notify func(Event)
	window time.Duration
	wake   chan struct{}
	done   chan struct{}

	mu      sync.Mutex
	pending []Event
	runs    map[runKey]*run
	closed  bool
}

type runKey struct{ port, sort string }

// run is a series of events of the same sort.
type run struct {
	last       Event
	seen, held int
	active     bool
	timer      *time.Timer
}

func newReporter(notify func(Event)) *reporter {
	r := &reporter{
		notify: notify, window: time.Minute, runs: map[runKey]*run{},
		wake: make(chan struct{}, 1), done: make(chan struct{}),
	}
	go r.deliver()
	return r
}

func (r *reporter) deliver() {
	defer close(r.done)
	for range r.wake {
		r.mu.Lock()
		events, closed := r.pending, r.closed
		r.pending = nil
		r.mu.Unlock()
		for _, e := range events {
			r.notify(e)
		}
		if closed {
			return
		}
	}
}

func (r *reporter) report(e Event) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.push(e)
}

func (r *reporter) push(e Event) {
	if r.closed {
		return
	}
	if len(r.pending) == maxEvents {
		// The listener does not take events. Drop the oldest, because the latest state matters more.
		r.pending = r.pending[1:]
	}
	r.pending = append(r.pending, e)
	signal(r.wake)
}

// throttle reports e, or holds it back for the next summary of its sort.
func (r *reporter) throttle(sort string, e Event) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.closed {
		return
	}
	key := runKey{e.Port, sort}
	series := r.runs[key]
	if series == nil {
		series = &run{timer: time.AfterFunc(r.window, func() { r.endWindow(key) })}
		r.runs[key] = series
	}
	e.Count = 1
	series.last, series.active = e, true
	if series.seen < reportedSingly {
		series.seen++
		r.push(e)
	} else {
		series.held++
	}
}

func (r *reporter) endWindow(key runKey) {
	r.mu.Lock()
	defer r.mu.Unlock()
	series := r.runs[key]
	if r.closed || !series.active {
		delete(r.runs, key)
		return
	}
	r.sumUp(series)
	series.active = false
	series.timer.Reset(r.window)
}

func (r *reporter) sumUp(series *run) {
	if series.held == 0 {
		return
	}
	e := series.last
	e.Count, series.held = series.held, 0
	if e.Count > 1 {
		e.Text = fmt.Sprintf("%d more like this: %s", e.Count, e.Text)
	}
	r.push(e)
}

// close delivers what is left, unless the listener is stuck.
func (r *reporter) close() {
	r.mu.Lock()
	for _, series := range r.runs {
		series.timer.Stop()
		r.sumUp(series)
	}
	r.closed = true
	r.mu.Unlock()
	signal(r.wake)
	await(r.done, time.Second)
}

// signal wakes the reader of a channel of capacity 1. It never blocks.
func signal(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// await waits for done, but no longer than limit.
func await(done <-chan struct{}, limit time.Duration) {
	timer := time.NewTimer(limit)
	defer timer.Stop()
	select {
	case <-done:
	case <-timer.C:
	}
}
