package core

import (
	"slices"
	"sync/atomic"
	"time"
)

const (
	// A receipt is looked at every receiptPoll. No port keeps a frame for receiptWait.
	receiptPoll = time.Second
	receiptWait = 3 * time.Minute
)

// receipt is where a port that was down leaves word of a frame that it had only queued.
type receipt struct{ sent, lost atomic.Bool }

// Settle tells the engine that a port has sent the frame, or has dropped it. Any goroutine may call it, and it never blocks.
func (t Transmission) Settle(sent bool) {
	if t.receipt != nil {
		t.receipt.sent.Store(sent)
		t.receipt.lost.Store(!sent)
	}
}

func isQueued(s Step) bool { return s.receipt != nil }

// countWhenSettled counts a packet that waits for a port by what that port does with it, or as held if it never says.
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

// settled returns the step as it has turned out, or unchanged while its frame waits.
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
