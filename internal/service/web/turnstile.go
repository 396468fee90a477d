package web

import (
	"context"
	"time"
)

// turnstile lets one through at a time. Unlike with a mutex, those who wait can give up.
type turnstile chan struct{}

func newTurnstile() turnstile { return make(turnstile, 1) }

// enter returns false if ctx ends first.
func (t turnstile) enter(ctx context.Context) bool {
	select {
	case t <- struct{}{}:
		return true
	case <-ctx.Done():
		return false
	}
}

func (t turnstile) leave() { <-t }

// leaveAfter keeps the next one waiting for a while, but not the caller.
func (t turnstile) leaveAfter(rest time.Duration) { time.AfterFunc(rest, t.leave) }
