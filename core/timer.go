package core

import (
	"container/heap"
	"time"
)

// Timer is a call that the engine will make. Timers run on the time since the start,
// so setting the wall clock does not move them.
type Timer struct {
	due, period time.Duration
	order       uint64
	run         func()
	queue       *timerQueue // nil once it is stopped or has run for the last time
	index       int
}

// Stop cancels the timer. It may be called at any time, also on nil.
func (t *Timer) Stop() {
	if t != nil && t.queue != nil {
		heap.Remove(t.queue, t.index)
	}
}

// After calls run once, after the delay. Timers that are due together run in the order in which they
// were made.
func (e *Engine) After(delay time.Duration, run func()) *Timer {
	return e.schedule(e.uptime+max(delay, 0), 0, run)
}

// Every calls run at offset after the start of the station and then once per period, which must be
// positive. Times already past are left out, so a reload that makes the timer again does not
// restart the interval.
func (e *Engine) Every(period, offset time.Duration, run func()) *Timer {
	return e.schedule(nextBeat(offset, period, e.swept), period, run)
}

// nextBeat returns the first of offset, offset+period, ... that is later than after.
func nextBeat(offset, period, after time.Duration) time.Duration {
	if offset > after {
		return offset
	}
	return offset + ((after-offset)/period+1)*period
}

func (e *Engine) schedule(due, period time.Duration, run func()) *Timer {
	e.timersMade++
	t := &Timer{due: due, period: period, order: e.timersMade, run: run}
	heap.Push(&e.timers, t)
	return t
}

// Next returns the time since the start at which [Engine.Advance] next has work to do.
func (e *Engine) Next() (due time.Duration, ok bool) {
	if len(e.timers) == 0 {
		return 0, false
	}
	return e.timers[0].due, true
}

// Advance sets the time since the start and runs the timers that are due. A periodic timer that
// missed several periods runs once, so a stalled machine sends no burst of beacons. While something
// is [Environment.Urgent], only the first timer runs, and the others stay due.
func (e *Engine) Advance(uptime time.Duration) {
	e.uptime = max(e.uptime, uptime)
	e.swept = e.uptime
	for len(e.timers) > 0 && e.timers[0].due <= e.uptime {
		t := heap.Pop(&e.timers).(*Timer)
		if t.period > 0 {
			t.due = nextBeat(t.due, t.period, e.uptime)
			heap.Push(&e.timers, t)
		}
		t.run()
		if due, ok := e.Next(); ok && due <= e.uptime && e.env.Urgent != nil && e.env.Urgent() {
			e.swept = due - 1
			return
		}
	}
}

type timerQueue []*Timer

func (q *timerQueue) Len() int { return len(*q) }

func (q *timerQueue) Less(i, j int) bool {
	a, b := (*q)[i], (*q)[j]
	return a.due < b.due || a.due == b.due && a.order < b.order
}

func (q *timerQueue) Swap(i, j int) {
	s := *q
	s[i], s[j] = s[j], s[i]
	s[i].index, s[j].index = i, j
}

func (q *timerQueue) Push(x any) {
	t := x.(*Timer)
	t.queue, t.index = q, len(*q)
	*q = append(*q, t)
}

func (q *timerQueue) Pop() any {
	last := len(*q) - 1
	t := (*q)[last]
	(*q)[last], t.queue = nil, nil
	*q = (*q)[:last]
	return t
}
