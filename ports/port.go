package ports

import (
	"errors"
	"fmt"
	"sync"
	"time"

	"digid/core"
)

// Status is the state of a port at one moment. The counters last through reconnections and reloads.
type Status struct {
	Name, Type string
	// Device is what the port opens.
	Device string
	Up     bool
	// Since is when Up last changed, or when the port was configured.
	Since time.Time
	// LastError is why the port last went down or failed to open.
	LastError string
	// Fault is why the port may not work although it is up, or empty.
	Fault string
	// Heard, Sent and Dropped count frames, Garbage counts input that was
	// no usable frame, and Opened counts the times that the port came up.
	Heard, Sent, Dropped, Garbage, Opened uint64
	// Queued is the number of frames that wait to be sent.
	Queued int
	// HasAudio says that the port is an open sound input, and that Level and Carrier are set.
	HasAudio bool
	// Level is the input level in dB below full scale.
	Level   float64
	Carrier bool
	// Overruns counts the times that recorded audio was lost, and Underruns the transmissions that had
	// a gap in their audio. LastAudioLoss is when either last happened, or zero.
	Overruns, Underruns uint64
	LastAudioLoss       time.Time
}

var (
	errReceiveOnly = errors.New("the port only receives")
	errDown        = errors.New("the link is down")
	errFull        = errors.New("the transmit queue is full")
	errRemoved     = errors.New("the port was closed")
)

// port is the state that is kept from one session of a device to the next: the queue and the
// counters.
type port struct {
	name string
	set  *Set

	mu     sync.Mutex
	spec   Spec
	status Status
	queue  queue
	// link is the one that may take frames: nil while the port is down.
	link *Link
	// failed says that the port has been down since its device was configured.
	failed  bool
	removed bool
	// expiry is set while a timer is pending. It is left to run when the queue empties.
	expiry *time.Timer
	// drained, if set, is closed when nothing is left to send.
	drained chan struct{}
}

func newPort(set *Set, name string) *port {
	return &port{name: name, set: set, queue: newQueue(), status: Status{Name: name, Since: time.Now()}}
}

func (p *port) update(change func(*Status)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	change(&p.status)
}

func (p *port) snapshot() Status {
	p.mu.Lock()
	defer p.mu.Unlock()
	s := p.status
	s.Queued = p.queue.len()
	return s
}

func (p *port) warn(sort, text string) {
	p.set.events.throttle(sort, Event{Port: p.name, Kind: EventWarning, Text: text})
}

// configure takes a new spec. Queued frames stay, unless they were meant for another medium.
func (p *port) configure(spec Spec) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if spec.ReceiveOnly || spec.Internet != p.spec.Internet {
		p.dropAll(errRemoved)
	}
	p.spec = spec
	p.status.Type, p.status.Device = spec.Type, spec.Driver.Device()
}

func (p *port) remove() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.removed = true
	p.dropAll(errRemoved)
	if p.expiry != nil {
		p.expiry.Stop()
	}
}

func (p *port) send(t core.Transmission) (err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case p.removed:
		err = errRemoved
	case p.spec.ReceiveOnly:
		err = errReceiveOnly
	case p.spec.Internet && p.failed && p.link == nil:
		err = errDown
	case !p.queue.push(t, time.Now()):
		err = errFull
	}
	if err != nil {
		p.drop(t, err.Error())
		return fmt.Errorf("port %s: %w", p.name, err)
	}
	if p.link != nil {
		signal(p.link.wake)
		if p.queue.len() > maxRepeats/2 {
			p.set.crowded.Store(true)
		}
	}
	if p.expiry == nil {
		p.expiry = time.AfterFunc(p.queue.nextExpiry(time.Now()), p.onExpiry)
	}
	return nil
}

func (p *port) recall(spare func(core.Transmission) bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.queue.remove(func(t core.Transmission) bool {
		if spare(t) {
			return false
		}
		p.drop(t, "the transmitter was muted")
		return true
	})
	p.checkDrained()
}

func (p *port) onExpiry() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.expire(connectedWait)
	if p.queue.len() == 0 {
		p.expiry = nil
		return
	}
	p.expiry.Reset(p.queue.nextExpiry(time.Now()))
}

func (p *port) hasFrames(l *Link) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.link == l && p.queue.len() > 0
}

func (p *port) take(l *Link) (core.Transmission, bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.link != l || p.queue.len() == 0 {
		return core.Transmission{}, false
	}
	p.expire(connectedWait)
	t, ok := p.queue.pop(time.Now())
	if ok {
		l.taken = append(l.taken, t)
	}
	return t, ok
}

func (p *port) finish(l *Link, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, t := range l.taken {
		if err != nil {
			p.drop(t, err.Error())
		} else {
			p.status.Sent++
			t.Settle(true)
		}
	}
	clear(l.taken)
	l.taken = l.taken[:0]
	p.checkDrained()
}

// attach brings the port up, without the backlog that built up while it was down.
func (p *port) attach(l *Link) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if l.over || p.link == l {
		return
	}
	if p.status.Opened > 0 {
		p.expire(repeatWait)
	}
	if p.failed {
		p.queue.dedupe(func(t core.Transmission) { p.drop(t, "a later copy is waiting") })
	}
	p.link = l
	p.status.Up, p.status.Since = true, time.Now()
	p.status.Opened++
	signal(l.wake)
}

// detach ends a link permanently. The cause is nil if the device is closed on purpose.
func (p *port) detach(l *Link, cause error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if l.over {
		return
	}
	l.over, p.status.Fault = true, ""
	if p.link == l {
		p.link = nil
		p.status.Up, p.status.HasAudio, p.status.Since = false, false, time.Now()
	}
	if p.failed = cause != nil; p.failed {
		p.status.LastError = cause.Error()
		if p.spec.Internet {
			p.dropAll(errDown)
		}
	}
	p.checkDrained()
}

// drain returns a channel that is closed when the port has sent its frames or is down.
func (p *port) drain() <-chan struct{} {
	p.mu.Lock()
	defer p.mu.Unlock()
	done := make(chan struct{})
	p.drained = done
	p.checkDrained()
	return done
}

// The methods below need the lock.

func (p *port) checkDrained() {
	if p.drained != nil && (p.link == nil || p.queue.len()+len(p.link.taken) == 0) {
		close(p.drained)
		p.drained = nil
	}
}

func (p *port) expire(most time.Duration) {
	p.queue.expire(time.Now(), most, func(t core.Transmission, limit time.Duration) {
		what := "the channel"
		if p.link == nil {
			what = "the port to open"
		}
		p.drop(t, fmt.Sprintf("waited over %.0f s for %s", limit.Seconds(), what))
	})
}

func (p *port) dropAll(why error) {
	p.queue.remove(func(t core.Transmission) bool {
		p.drop(t, why.Error())
		return true
	})
}

func (p *port) drop(t core.Transmission, why string) {
	p.status.Dropped++
	t.Settle(false)
	p.set.events.throttle(why, Event{Port: p.name, Kind: EventDropped, Text: why + ": " + t.Frame.String()})
}
