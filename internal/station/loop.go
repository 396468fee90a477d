package station

import (
	"context"
	"runtime/debug"
	"time"

	"digid/core"
)

// radioRun is how many radio frames are decided in a row while other work waits.
const radioRun = 32

// loop runs the engine. No other goroutine does: all else reaches it through the inbox or as a frame.
func (s *Station) loop(ctx context.Context) {
	decideRadio := s.decideRadio
	for run := 0; s.exit == nil && ctx.Err() == nil; {
		task := decideRadio
		if run++; !s.frames.radioWaits() || run > radioRun && len(s.inbox)+len(s.frames.other) > 0 {
			run, task = 0, s.awaitWork(ctx)
		}
		s.guarded(func() { s.state.Engine.Advance(s.clock.Uptime()) })
		s.guarded(task)
	}
}

// awaitWork sleeps until there is something to do. A timer or a radio frame needs no task of its own.
func (s *Station) awaitWork(ctx context.Context) (task func()) {
	var alarm <-chan time.Time
	var radio <-chan frame
	if !s.frames.holding {
		radio = s.frames.radio
		if due, ok := s.state.Engine.Next(); ok {
			alarm = s.clock.Alarm(due)
		}
	}
	select {
	case <-ctx.Done():
	case <-alarm:
	case s.frames.oldest = <-radio:
		s.frames.holding = true
	case f := <-s.frames.other:
		return func() { s.decide(f) }
	case task = <-s.inbox:
		return task
	}
	return func() {}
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

// Do is Post for a task that needs the station's state, with its problems up to date, and waits for it.
// If it returns an error the task may not have run, or may run later.
func (s *Station) Do(ctx context.Context, task func(*State)) error {
	done := make(chan struct{})
	if err := s.post(ctx, func() {
		defer close(done)
		s.state.Engine.ReviewProblems()
		task(&s.state)
	}); err != nil {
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
