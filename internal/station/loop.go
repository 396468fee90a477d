package station

import (
	"context"
	"runtime/debug"
	"time"

	"digid/core"
)

// loop runs the engine. No other goroutine does: all else reaches it through the inbox.
func (s *Station) loop(ctx context.Context) {
	engine := s.state.Engine
	for s.exit == nil && ctx.Err() == nil {
		var alarm <-chan time.Time
		if due, ok := engine.Next(); ok {
			alarm = s.clock.Alarm(due)
		}
		task := func() {}
		select {
		case <-ctx.Done():
			return
		case <-alarm:
		case task = <-s.inbox:
		}
		s.guarded(func() { engine.Advance(s.clock.Uptime()) })
		s.guarded(task)
	}
}

// guarded keeps a fault in digid itself from taking an unattended station off the air.
func (s *Station) guarded(task func()) {
	defer func() {
		if r := recover(); r != nil {
			s.state.Engine.Notify(core.LevelError, source, "internal error, please report it: %v\n%s", r, debug.Stack())
		}
	}()
	task()
}

// Hear hands a frame to the engine.
func (s *Station) Hear(r core.Reception) { s.Post(func() { s.state.Engine.Hear(r) }) }

// Post runs a task on the engine's goroutine, unless the station has stopped. It waits
// while the inbox is full, so nothing that the engine calls may call it.
func (s *Station) Post(task func()) { _ = s.post(context.Background(), task) }

func (s *Station) post(ctx context.Context, task func()) error {
	select {
	case s.inbox <- task:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-s.stopped:
		return errStopped
	}
}

// Do is Post for a task that needs the station's state, and waits for it. If it
// returns an error the task may not have run, or may run later.
func (s *Station) Do(ctx context.Context, task func(*State)) error {
	done := make(chan struct{})
	if err := s.post(ctx, func() { defer close(done); task(&s.state) }); err != nil {
		return err
	}
	select {
	case <-done:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-s.stopped:
		return errStopped
	}
}
