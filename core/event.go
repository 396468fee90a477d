package core

import (
	"fmt"
	"time"
)

// Event is one thing that happened. Exactly one of its pointers is set.
// Nothing in it changes after it is published, so it may go to other goroutines.
type Event struct {
	Time   time.Time
	Uptime time.Duration

	Decision *Decision
	Sent     *Transmission
	Notice   *Notice
}

// Level says how much a notice matters.
type Level string

// The levels of a notice.
const (
	LevelInfo    Level = "info"
	LevelWarning Level = "warning"
	LevelError   Level = "error"
)

// Notice is a line for the sysop. Its text may hold any bytes, also from the air.
type Notice struct {
	Level Level
	// Source is the port, script or part of the station that the notice comes from.
	Source string
	Text   string
}

// Notify publishes a notice.
func (e *Engine) Notify(level Level, source, format string, args ...any) {
	e.publish(Event{Notice: &Notice{Level: level, Source: source, Text: fmt.Sprintf(format, args...)}})
	e.reviewWithin(reviewDelay)
}

func (e *Engine) publish(event Event) {
	switch {
	case e.env.Observe == nil:
	case e.deciding:
		e.waiting = append(e.waiting, event)
	default:
		event.Time, event.Uptime = e.Now(), e.uptime
		e.env.Observe(event)
	}
}

// DecisionPolicy is a [Policy] that is shown each decision once it is complete.
type DecisionPolicy interface{ Decided(*Decision) }

// decide fills in a decision and publishes it, followed by all that it caused.
func (e *Engine) decide(d *Decision, fill func()) {
	e.deciding = true
	defer func() {
		e.deciding, e.hearing = false, nil
		d.noteCaused(e.waiting, e.refusals)
		e.refusals = nil
		e.count(d)
		e.publish(Event{Decision: d})
		for _, event := range e.waiting {
			e.publish(event)
		}
		clear(e.waiting)
		e.waiting = e.waiting[:0]
		if policy, ok := e.policy.(DecisionPolicy); ok {
			policy.Decided(d)
		}
	}()
	fill()
}
