package ports

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"digid/core"
)

// drainLimit is how long Close lets queued frames go out.
const drainLimit = 2 * time.Second

// Set is the ports of a station. Its methods may be called from any goroutine.
type Set struct {
	hear   func(core.Reception)
	events *reporter
	// crowded is set when a frame is added to a long queue. [Link.Hear] then pauses briefly, so that
	// the queue can get shorter.
	crowded atomic.Bool

	mu      sync.Mutex
	ports   []*port
	devices map[string]*device
	closing []*device
	closed  bool
}

// NewSet returns a set with no ports. It calls hear from the goroutines of the drivers; a driver
// reads nothing more while hear blocks. It calls notify from one goroutine of its own, never from
// inside a method of the set.
func NewSet(hear func(core.Reception), notify func(Event)) *Set {
	return &Set{hear: hear, events: newReporter(notify)}
}

// Apply makes these the set's ports, and returns without waiting for any device. Only devices
// whose settings changed are reopened. A port that keeps its name keeps its queue and counters.
func (s *Set) Apply(specs []Spec) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.closed {
		s.apply(specs)
	}
}

func (s *Set) apply(specs []Spec) {
	byDevice := map[string][]Spec{}
	for _, spec := range specs {
		name := spec.Driver.Device()
		byDevice[name] = append(byDevice[name], spec)
	}
	kept := s.stopChanged(byDevice)
	s.replacePorts(specs)
	for name, group := range byDevice {
		if kept[name] != nil {
			continue
		}
		d := &device{specs: group, events: s.events}
		for _, spec := range group {
			d.ports = append(d.ports, s.find(spec.Name))
		}
		d.start(slices.Clone(s.closing))
		kept[name] = d
	}
	s.devices = kept
}

// stopChanged stops the devices whose settings changed, and returns the others.
func (s *Set) stopChanged(byDevice map[string][]Spec) map[string]*device {
	s.closing = slices.DeleteFunc(s.closing, func(d *device) bool {
		select {
		case <-d.done:
			return true
		default:
			return false
		}
	})
	kept := map[string]*device{}
	for name, d := range s.devices {
		if d.serves(byDevice[name]) {
			kept[name] = d
		} else {
			d.stop()
			s.closing = append(s.closing, d)
		}
	}
	return kept
}

func (s *Set) replacePorts(specs []Spec) {
	next := make([]*port, len(specs))
	for i, spec := range specs {
		if next[i] = s.find(spec.Name); next[i] == nil {
			next[i] = newPort(s, spec.Name)
		}
		next[i].configure(spec)
	}
	for _, p := range s.ports {
		if !slices.Contains(next, p) {
			p.remove()
		}
	}
	s.ports = next
}

func (s *Set) find(name string) *port {
	for _, p := range s.ports {
		if p.name == name {
			return p
		}
	}
	return nil
}

// Send queues a frame and never blocks. Repeats go first, then beacons, the station's other frames, and those
// of clients. A repeated UI frame is dropped when it has waited 10 s, and one of a connection after 120 s.
// Other frames may wait 60 s. None waits over 10 s for a lost device to come back.
//
// A port counts every frame that it drops and reports it as an [Event]. If it does so at once, because
// its queue is full or it cannot transmit, Send returns the reason too.
func (s *Set) Send(t core.Transmission) error {
	s.mu.Lock()
	p := s.find(t.Port)
	s.mu.Unlock()
	if p == nil {
		return fmt.Errorf("no port %q", t.Port)
	}
	return p.send(t)
}

// Recall drops the frames that wait on a port that has been muted, except those for which spare
// returns true. Frames that the driver has already taken cannot be recalled.
func (s *Set) Recall(port string, spare func(core.Transmission) bool) {
	s.mu.Lock()
	p := s.find(port)
	s.mu.Unlock()
	if p != nil {
		p.recall(spare)
	}
}

// Status returns the state of each port, in the order given to Apply.
func (s *Set) Status() []Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	all := make([]Status, len(s.ports))
	for i, p := range s.ports {
		all[i] = p.snapshot()
	}
	return all
}

// Close gives open ports two seconds to send what is queued, and closes all devices.
// It waits for frames that are on the air, but not long for a driver that hangs.
func (s *Set) Close() {
	s.mu.Lock()
	open, wasClosed := s.ports, s.closed
	s.closed = true
	s.mu.Unlock()
	if wasClosed {
		return
	}
	deadline := time.Now().Add(drainLimit)
	for _, p := range open {
		await(p.drain(), time.Until(deadline))
	}

	s.mu.Lock()
	s.apply(nil)
	closing := s.closing
	s.mu.Unlock()
	for _, d := range closing {
		<-d.done
	}
	s.events.close()
}
