package ports

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"slices"
	"sync"
	"time"
)

const (
	firstRetry, lastRetry                 = 100 * time.Millisecond, 3 * time.Second
	firstInternetRetry, lastInternetRetry = time.Second, time.Minute

	// steady is how long a session must be up for the next failure to count as a new one.
	steady = 10 * time.Second
	// After maxFlaps short sessions in a row, a port is reported as up only after it has stayed up for
	// the time steady.
	maxFlaps = 5
	// maxReasons is how many different reasons are reported for one outage.
	maxReasons = 3
	// stopLimit is how long a driver has to return once its context has ended.
	stopLimit = 2 * time.Second
)

var errEnded = errors.New("the device closed")

// device keeps one driver running for the ports that share it.
type device struct {
	specs  []Spec
	ports  []*port
	events *reporter
	cancel context.CancelFunc
	done   chan struct{}
	// sessions belongs to the supervisor's goroutine.
	sessions int

	mu      sync.Mutex
	session *Session // nil between sessions
	stopped bool
	upSince time.Time // zero until the session is up
	flaps   int
	reasons []string // those reported since the ports were last announced as up
}

// serves reports whether the device can serve these ports without being reopened.
func (d *device) serves(specs []Spec) bool {
	if len(specs) != len(d.specs) {
		return false
	}
	for _, a := range specs {
		same := func(b Spec) bool {
			return a.Name == b.Name && a.Internet == b.Internet && reflect.DeepEqual(a.Driver, b.Driver)
		}
		if !slices.ContainsFunc(d.specs, same) {
			return false
		}
	}
	return true
}

// start opens the device after the devices that it replaces have closed, since they may hold the same
// hardware.
func (d *device) start(after []*device) {
	ctx, cancel := context.WithCancel(context.Background())
	d.cancel, d.done = cancel, make(chan struct{})
	go func() {
		defer close(d.done)
		for _, old := range after {
			<-old.done
		}
		d.supervise(ctx)
	}()
}

// stop detaches the ports from the device at once. The driver may need longer to return; d.done is
// closed after that.
func (d *device) stop() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.stopped = true
	d.detach(nil)
	d.cancel()
}

func (d *device) supervise(ctx context.Context) {
	first, last := firstRetry, lastRetry
	if d.specs[0].Internet {
		first, last = firstInternetRetry, lastInternetRetry
	}
	for pause := first; ctx.Err() == nil; pause = min(2*pause, last) {
		began := time.Now()
		if d.attempt(ctx) {
			pause, began = first, time.Now()
		}
		await(ctx.Done(), pause-time.Since(began))
	}
}

// attempt runs one session to its end, and reports whether it stayed up for the time steady.
func (d *device) attempt(ctx context.Context) bool {
	ctx, end := context.WithCancelCause(ctx)
	defer end(nil)
	s := &Session{ctx: ctx, end: end, number: d.sessions}
	d.sessions++
	s.onUp = func(what string) { d.up(s, cmp.Or(what, d.specs[0].Driver.Device())) }
	s.onUnusable = func(cause error) { d.unusable(s, cause) }
	for i, p := range d.ports {
		s.links = append(s.links, &Link{session: s, port: p, driver: d.specs[i].Driver, wake: make(chan struct{}, 1)})
	}
	if !d.begin(s) {
		return false
	}
	s.Go(func() error {
		if err := d.specs[0].Driver.Run(ctx, s); err != nil {
			return err
		}
		return errEnded
	})
	<-ctx.Done()
	wasSteady := d.down(context.Cause(ctx))

	returned := make(chan struct{})
	go func() {
		s.running.Wait()
		close(returned)
	}()
	var held time.Duration
	for _, l := range s.links {
		held = max(held, l.held())
	}
	await(returned, held+stopLimit)
	for _, l := range s.links {
		l.Finish(errEnded)
	}
	return wasSteady
}

func (d *device) begin(s *Session) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	if !d.stopped {
		d.session, d.upSince = s, time.Time{}
	}
	return !d.stopped
}

func (d *device) up(s *Session, what string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.session != s || !d.upSince.IsZero() {
		return
	}
	d.upSince = time.Now()
	for _, l := range s.links {
		l.port.attach(l)
	}
	if d.flaps < maxFlaps {
		d.announceUp(what)
		return
	}
	timer := time.AfterFunc(steady, func() {
		d.mu.Lock()
		defer d.mu.Unlock()
		if d.session == s {
			d.announceUp(what)
		}
	})
	context.AfterFunc(s.ctx, func() { timer.Stop() })
}

func (d *device) down(cause error) (wasSteady bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.stopped {
		return false
	}
	d.detach(cause)
	if !d.upSince.IsZero() {
		d.flaps++
		if wasSteady = time.Since(d.upSince) >= steady; wasSteady {
			d.flaps = 0
		}
	}
	d.announceDown(cause)
	return wasSteady
}

func (d *device) unusable(s *Session, cause error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.session != s || !d.upSince.IsZero() {
		return
	}
	for _, p := range d.ports {
		p.update(func(s *Status) { s.LastError = cause.Error() })
	}
	d.announceDown(cause)
}

// The methods below need the lock.

func (d *device) detach(cause error) {
	if d.session != nil {
		for _, l := range d.session.links {
			l.port.detach(l, cause)
		}
		d.session = nil
	}
}

func (d *device) announceDown(cause error) {
	if why := cause.Error(); len(d.reasons) < maxReasons && !slices.Contains(d.reasons, why) {
		d.reasons = append(d.reasons, why)
		d.announce(EventDown, why)
	}
}

func (d *device) announceUp(what string) {
	d.reasons = nil
	d.announce(EventUp, what)
}

func (d *device) announce(kind EventKind, text string) {
	for _, p := range d.ports {
		d.events.report(Event{Port: p.name, Kind: kind, Text: text})
	}
}
