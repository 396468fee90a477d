package station

import "time"

// Clock is a station's sense of time. Now and Uptime may be called from any goroutine.
type Clock interface {
	// Now is the time of day, which may jump.
	Now() time.Time
	// Uptime is the time since the start, which never jumps.
	Uptime() time.Duration
	// Alarm returns a channel that delivers once Uptime has reached due. It replaces the alarm before it.
	Alarm(due time.Duration) <-chan time.Time
}

type systemClock struct {
	began time.Time
	timer *time.Timer
}

func newSystemClock() systemClock { return systemClock{time.Now(), time.NewTimer(0)} }

func (systemClock) Now() time.Time { return time.Now().Round(0) }

func (c systemClock) Uptime() time.Duration { return time.Since(c.began) }

func (c systemClock) Alarm(due time.Duration) <-chan time.Time {
	c.timer.Reset(due - c.Uptime())
	return c.timer.C
}
