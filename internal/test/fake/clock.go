package fake

import (
	"sync"
	"time"
)

// Clock is that of a live station, and moves only when the test moves it.
type Clock struct {
	mu          sync.Mutex
	zero        time.Time
	uptime, due time.Duration
	alarm       chan time.Time // nil once it has rung
}

// NewClock returns a clock at noon of some day.
func NewClock() *Clock { return &Clock{zero: time.Date(2026, 3, 14, 12, 0, 0, 0, time.UTC)} }

// Restarted returns a clock with the same time of day, and no uptime.
func (c *Clock) Restarted() *Clock { return &Clock{zero: c.Now()} }

// Now is the time of day.
func (c *Clock) Now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.zero.Add(c.uptime)
}

// Uptime is the time that has passed.
func (c *Clock) Uptime() time.Duration {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.uptime
}

// Alarm delivers at that uptime, unless another has been set.
func (c *Clock) Alarm(due time.Duration) <-chan time.Time {
	alarm := make(chan time.Time)
	c.change(func() { c.due, c.alarm = due, alarm })
	return alarm
}

// Pass moves the clock on.
func (c *Clock) Pass(d time.Duration) { c.change(func() { c.uptime += d }) }

// Set changes only the time of day.
func (c *Clock) Set(now time.Time) { c.change(func() { c.zero = now.Add(-c.uptime) }) }

func (c *Clock) change(how func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if how(); c.alarm != nil && c.due <= c.uptime {
		close(c.alarm)
		c.alarm = nil
	}
}
