package station

import (
	"sync/atomic"
	"time"

	"digid/core"
)

// patience is how long a radio frame waits for timers that were due before it. Nearly all are done by then.
const patience = 50 * time.Millisecond

// frame is a reception, and the uptime at which it was heard.
type frame struct {
	core.Reception
	at time.Duration
}

// frames are those that wait for the engine.
type frames struct {
	radio, other chan frame
	// otherPorts names the ports that are no radios.
	otherPorts atomic.Pointer[map[string]bool]

	// oldest is the radio frame that is being decided or comes next, if holding is set.
	// Both belong to the engine's goroutine.
	oldest  frame
	holding bool
}

func (f *frames) configure(ports []core.Port) {
	other := map[string]bool{}
	for _, port := range ports {
		other[port.Name] = port.Medium != core.Radio
	}
	f.otherPorts.Store(&other)
}

// radioWaits reports whether there is a radio frame to decide, and makes it the oldest.
func (f *frames) radioWaits() bool {
	if !f.holding {
		select {
		case f.oldest = <-f.radio:
			f.holding = true
		default:
		}
	}
	return f.holding
}

// Hear hands a frame to the engine. It waits while too many of its kind do.
func (s *Station) Hear(r core.Reception) {
	queue := s.frames.radio
	if other := s.frames.otherPorts.Load(); other != nil && (*other)[r.Port] {
		queue = s.frames.other
	}
	select {
	case queue <- frame{r, s.clock.Uptime()}:
	case <-s.stopped:
	}
}

// radioWait is how long ago the oldest radio frame was heard that the engine has not finished with, or 0.
func (s *Station) radioWait() time.Duration {
	if !s.frames.radioWaits() {
		return 0
	}
	return s.clock.Uptime() - s.frames.oldest.at
}

func (s *Station) decideRadio() {
	defer func() { s.frames.oldest, s.frames.holding = frame{}, false }()
	s.decide(s.frames.oldest)
}

func (s *Station) decide(f frame) {
	f.Age = s.clock.Uptime() - f.at
	s.state.Engine.Hear(f.Reception)
}
