package core

import (
	"slices"
	"sync/atomic"
	"time"
)

const (
	// The engine checks a receipt every receiptPoll, for at most receiptWait. No port keeps a frame
	// that long.
	receiptPoll = time.Second
	receiptWait = 3 * time.Minute
)

// receipt records what happened to a frame that was queued while its port was down. The port sets
// sent or lost, and the engine reads them.
type receipt struct{ sent, lost atomic.Bool }

// Settle tells the engine that a port has sent the frame, or has dropped it. Any goroutine may call it, and it never blocks.
func (t Transmission) Settle(sent bool) {
	if t.receipt != nil {
		t.receipt.sent.Store(sent)
		t.receipt.lost.Store(!sent)
	}
}

func isQueued(s Step) bool { return s.receipt != nil }

// countWhenSettled waits until the port has sent or dropped a queued frame, and then counts the packet by that
// result. If the port reports nothing within receiptWait, the packet counts as held.
func (e *Engine) countWhenSettled(port *portState, d *Decision) {
	settled, deadline := *d, e.uptime+receiptWait
	settled.Steps = slices.Clone(d.Steps)
	var look func()
	look = func() {
		for i, s := range settled.Steps {
			if isQueued(s) {
				settled.Steps[i] = s.settled()
			}
		}
		if slices.ContainsFunc(settled.Steps, isQueued) && e.uptime < deadline {
			e.After(receiptPoll, look)
			return
		}
		rank, _ := settled.headline()
		port.counters.Headlines[rank]++
	}
	look()
}

// settled returns the step with its final result, or unchanged while its frame still waits.
func (s Step) settled() Step {
	switch {
	case s.receipt.lost.Load():
		s.Result = ResultIgnored
	case !s.receipt.sent.Load():
		return s
	case s.Result == ResultPending:
		s.Result = s.ifSent
	}
	s.Waits, s.receipt = false, nil
	return s
}
