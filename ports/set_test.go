package ports_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"digid/core"
	"digid/internal/test/fake"
	"digid/ports"
)

// radio is a device that a test can break, keep busy and unplug. The tests run on a virtual clock.
type radio struct {
	mu       sync.Mutex
	missing  bool
	busy     chan struct{} // closed while the channel is clear
	fail     chan any      // an error to return, or a value to panic with
	linger   time.Duration // how long closing takes
	attempts []time.Time
	open     int
	overlaps int
	sent     []string
}

func newRadio() *radio {
	r := &radio{busy: make(chan struct{}), fail: make(chan any)}
	close(r.busy)
	return r
}

func (r *radio) with(change func()) {
	synctest.Wait()
	r.mu.Lock()
	defer r.mu.Unlock()
	change()
}

func (r *radio) unplug() {
	r.with(func() { r.missing = true })
	r.fail <- errors.New("unplugged")
	synctest.Wait()
}

func (r *radio) expectSent(t *testing.T, want ...string) {
	t.Helper()
	r.with(func() {
		if !slices.Equal(r.sent, want) {
			t.Fatalf("sent %q, want %q", r.sent, want)
		}
		r.sent = nil
	})
}

func (r *radio) expectAttempts(t *testing.T, want int) {
	t.Helper()
	r.with(func() {
		if len(r.attempts) != want {
			t.Fatalf("opened %d times, want %d", len(r.attempts), want)
		}
	})
}

type driver struct {
	*radio
	setting int
}

func (r *radio) spec(name string) ports.Spec {
	return ports.Spec{Name: name, Type: "test", Driver: driver{radio: r}}
}

func (d driver) Device() string { return fmt.Sprintf("radio %p", d.radio) }

func (d driver) Run(ctx context.Context, s *ports.Session) error {
	d.mu.Lock()
	d.attempts = append(d.attempts, time.Now())
	missing, linger := d.missing, d.linger
	d.overlaps += d.open
	d.open++
	d.mu.Unlock()
	defer func() {
		time.Sleep(linger)
		d.mu.Lock()
		defer d.mu.Unlock()
		d.open--
	}()
	if missing {
		return errors.New("unplugged")
	}
	s.Up()
	for _, link := range s.Links() {
		s.Go(func() error { return d.transmit(ctx, link) })
	}
	select {
	case <-ctx.Done():
		return nil
	case fault := <-d.fail:
		if err, ok := fault.(error); ok {
			return err
		}
		panic(fault)
	}
}

func (r *radio) transmit(ctx context.Context, link *ports.Link) error {
	for link.Wait(ctx) {
		r.mu.Lock()
		busy := r.busy
		r.mu.Unlock()
		select {
		case <-busy:
		case <-ctx.Done():
		}
		if t, ok := link.Take(); ok {
			r.mu.Lock()
			r.sent = append(r.sent, t.Frame.Info())
			r.mu.Unlock()
			link.Finish(nil)
		}
	}
	return nil
}

func queue(s *fake.Station, origin core.Origin, infos ...string) {
	for _, info := range infos {
		s.Queue("a", origin, "N0ABC>APRS:"+info)
	}
}

func takeEvents(s *fake.Station) (events []ports.Event) {
	for synctest.Wait(); len(s.Events) > 0; {
		events = append(events, <-s.Events)
	}
	return events
}

func TestRepeatsGoFirstAndExpire(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRadio()
		r.busy = make(chan struct{})
		s := fake.NewStation(t, r.spec("a"))
		queue(s, core.OriginStation, "old beacon")
		time.Sleep(50 * time.Second)
		queue(s, core.OriginStation, "beacon")
		queue(s, core.OriginRepeat, "old repeat")
		time.Sleep(2 * time.Second)
		queue(s, core.OriginRepeat, "one", "two")
		time.Sleep(9 * time.Second)
		s.Await(ports.EventDropped, "waited over 10 s for the channel: N0ABC>APRS:old repeat")
		s.Await(ports.EventDropped, "waited over 60 s for the channel: N0ABC>APRS:old beacon")
		close(r.busy)
		r.expectSent(t, "one", "two", "beacon")
		if got := s.Status()[0]; got.Sent != 3 || got.Dropped != 2 || got.Queued != 0 || !got.Up {
			t.Errorf("status %+v", got)
		}
	})
}

func TestFramesWaitForTheFirstConnection(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRadio()
		r.missing = true
		s := fake.NewStation(t, r.spec("a"))
		queue(s, core.OriginStation, "beacon", "status", "beacon")
		queue(s, core.OriginClient, "poll", "poll")
		time.Sleep(20 * time.Second)
		queue(s, core.OriginRepeat, "repeat")
		r.with(func() { r.missing = false })
		time.Sleep(5 * time.Second)
		r.expectSent(t, "repeat", "status", "beacon", "poll", "poll")
	})
}

func TestNoBacklogAfterReconnection(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRadio()
		s := fake.NewStation(t, r.spec("a"))
		r.unplug()
		queue(s, core.OriginStation, "old beacon")
		queue(s, core.OriginRepeat, "old repeat")
		time.Sleep(15 * time.Second)
		queue(s, core.OriginRepeat, "fresh")
		r.with(func() { r.missing = false })
		time.Sleep(5 * time.Second)
		r.expectSent(t, "fresh")
		if got := s.Status()[0]; got.Dropped != 2 || got.Opened != 2 || got.LastError != "unplugged" {
			t.Errorf("status %+v", got)
		}
	})
}

func TestInternetPortKeepsNothingAndBacksOff(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRadio()
		r.busy = make(chan struct{})
		spec := r.spec("a")
		spec.Internet = true
		s := fake.NewStation(t, spec)
		queue(s, core.OriginRepeat, "queued")
		r.unplug()
		s.Await(ports.EventDropped, "the link is down: N0ABC>APRS:queued")
		if s.Send(core.Transmission{Port: "a", Frame: fake.Frame(t, "N0ABC>APRS:late")}) == nil {
			t.Error("a link that is down took a frame")
		}
		time.Sleep(3 * time.Minute)
		r.expectAttempts(t, 8) // at 0, 1, 3, 7, 15, 31, 63 and 123 s
	})
}

func TestDeadPortIsRetriedQuietly(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRadio()
		r.missing = true
		s := fake.NewStation(t, r.spec("a"))
		for range 600 {
			queue(s, core.OriginRepeat, "lost")
			time.Sleep(time.Second)
		}
		time.Sleep(2 * time.Minute)
		events, downs, drops := takeEvents(s), 0, 0
		for _, e := range events {
			if drops += e.Count; e.Kind == ports.EventDown {
				downs++
			}
		}
		if downs != 1 || drops != 600 || s.Status()[0].Dropped != 600 || len(events) > 20 {
			t.Errorf("%d events tell of %d outages and %d drops", len(events), downs, drops)
		}
		r.with(func() {
			for i, at := range r.attempts[1:] {
				if pause := at.Sub(r.attempts[i]); pause > 5*time.Second || i == 0 && pause > time.Second/4 {
					t.Fatalf("pause %d is %v", i, pause)
				}
			}
			if since := time.Since(r.attempts[len(r.attempts)-1]); since > 5*time.Second {
				t.Errorf("no attempt for %v", since)
			}
		})
	})
}

func TestFlappingPortIsReportedOnceSteady(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRadio()
		s := fake.NewStation(t, r.spec("a"))
		for range 100 {
			r.fail <- errors.New("hung up")
		}
		if events := takeEvents(s); len(events) > 10 || events[len(events)-1].Kind != ports.EventDown {
			t.Errorf("events %v", events)
		}
		time.Sleep(15 * time.Second)
		if events := takeEvents(s); len(events) != 1 || events[0].Kind != ports.EventUp {
			t.Errorf("events %v", events)
		}
	})
}

func TestPanicIsContained(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRadio()
		s := fake.NewStation(t, r.spec("a"))
		r.fail <- "boom"
		s.Await(ports.EventDown, "boom")
		s.Await(ports.EventUp, "radio")
		queue(s, core.OriginRepeat, "after")
		r.expectSent(t, "after")
	})
}

func TestRefusals(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRadio()
		r.busy = make(chan struct{})
		listener := newRadio().spec("rx")
		listener.ReceiveOnly = true
		s := fake.NewStation(t, r.spec("a"), listener)
		queue(s, core.OriginStation, slices.Repeat([]string{"x"}, 1024)...)
		queue(s, core.OriginRepeat, "still has room")
		for port, want := range map[string]string{"a": "queue is full", "rx": "only receives", "b": "no port"} {
			err := s.Send(core.Transmission{Port: port, Origin: core.OriginStation, Frame: fake.Frame(t, "N0ABC>APRS:x")})
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("port %s: %v, want %s", port, err, want)
			}
		}
		s.Await(ports.EventDropped, "queue is full")
	})
}

func TestReloadReopensOnlyWhatChanged(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		shared, other := newRadio(), newRadio()
		shared.busy, shared.linger = make(chan struct{}), time.Second
		a, b, c := shared.spec("a"), shared.spec("b"), other.spec("c")
		s := fake.NewStation(t, a, b, c)
		queue(s, core.OriginRepeat, "kept")
		shared.expectAttempts(t, 1)

		a.Baud, c.Driver = 9600, driver{other, 1}
		s.Apply([]ports.Spec{c, b, a})
		shared.expectAttempts(t, 1)
		other.expectAttempts(t, 2)

		s.Queue("b", core.OriginRepeat, "N0ABC>APRS:orphan")
		began := time.Now()
		s.Apply([]ports.Spec{c, a})
		if time.Since(began) > 0 {
			t.Error("Apply waited for the device")
		}
		s.Await(ports.EventDropped, "the port was closed: N0ABC>APRS:orphan")
		close(shared.busy)
		time.Sleep(2 * time.Second)
		shared.expectSent(t, "kept")
		shared.expectAttempts(t, 2)
		if shared.overlaps != 0 {
			t.Error("the device was opened before it had closed")
		}
	})
}

func TestCloseSendsWhatItCanAndLeavesAHungDriver(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRadio()
		r.busy, r.linger = make(chan struct{}), time.Hour
		s := fake.NewStation(t, r.spec("a"))
		s.Await(ports.EventUp, "")
		queue(s, core.OriginStation, "goodbye")
		time.AfterFunc(time.Second, func() { close(r.busy) })
		began := time.Now()
		s.Close()
		if took := time.Since(began); took > 5*time.Second {
			t.Errorf("Close took %v", took)
		}
		r.expectSent(t, "goodbye")
		time.Sleep(time.Hour)
	})
}
