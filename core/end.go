package core

import (
	"slices"
	"time"
)

// End is [Engine.Stop] for a station that will not run again. It first finishes everything that still waits:
// held repeats are dropped with a reason, and a message whose handler has not replied counts as unanswered.
func (e *Engine) End() {
	defer e.Stop()
	for _, h := range slices.Clone(e.held) {
		h.timer.Stop()
		e.resume(h, func() Step { return refusal(GuardPort, "the station stopped while it was held") })
	}
	for _, t := range slices.Clone(e.owed) {
		t.Stop()
		t.run()
	}
}

// afterOrAtEnd is [Engine.After] for a call that must be made even if the station ends first.
func (e *Engine) afterOrAtEnd(delay time.Duration, run func()) {
	var t *Timer
	t = e.After(delay, func() {
		e.owed = slices.DeleteFunc(e.owed, func(other *Timer) bool { return other == t })
		run()
	})
	e.owed = append(e.owed, t)
}
