// Package gps follows a receiver's position: from NMEA 0183 on a serial port or TCP, or from gpsd.
package gps

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"digid/internal/driver/stream"
	"digid/rules/internal/lines"
)

// DefaultTimeout is the Timeout of a Receiver that gives none.
const DefaultTimeout = 10 * time.Second

var (
	// ErrNoFix means that the receiver reports that it does not know its position.
	ErrNoFix = errors.New("the receiver has no fix")
	// ErrSilent says that nothing usable has come for the timeout.
	ErrSilent = errors.New("no position")
)

// Fix is a measured position. A value counts only where its Has field is set.
type Fix struct {
	Latitude, Longitude float64   // degrees north and east
	Time                time.Time // by the receiver; zero if it sends no date
	Course              float64   // degrees from true north, 0 up to but not 360
	Speed               float64   // knots
	Altitude            float64   // metres above mean sea level

	HasCourse, HasSpeed, HasAltitude bool
}

// Receiver is a source of fixes.
type Receiver struct {
	stream.Endpoint
	// GPSD says that the address is a gpsd's. Otherwise NMEA is expected.
	GPSD bool
	// Timeout is how long a fix stays valid without a new one.
	Timeout time.Duration
}

// decoder reads a protocol. It returns a fix, or ErrNoFix, or errNoNews for any line that says neither.
type decoder interface {
	decode(line string, now time.Time) (Fix, error)
}

var errNoNews = errors.New("not a position report")

// Run calls found for each report of a position, which may be several a second, until the context ends.
// It calls lost once when no position is available, and again only if the cause changes: ErrNoFix,
// ErrSilent, or a fault of the connection. Both run on the caller's goroutine.
func (r Receiver) Run(ctx context.Context, found func(Fix), lost func(error)) {
	r.Timeout = cmp.Or(r.Timeout, DefaultTimeout)
	var reader sync.WaitGroup
	defer reader.Wait()
	events := make(chan event)
	reader.Go(func() { r.read(ctx, events) })

	silence := time.NewTimer(r.Timeout)
	defer silence.Stop()
	silent := fmt.Errorf("%w from %s for %v", ErrSilent, r.Place(), r.Timeout)
	if r.Address == "" {
		silent = fmt.Errorf("%w; is its speed %d?", silent, r.Speed)
	}
	var cause error
	for ctx.Err() == nil {
		var e event
		select {
		case <-ctx.Done():
			return
		case <-silence.C:
			e.err = silent
		case e = <-events:
			silence.Reset(r.Timeout)
		}
		switch {
		case e.connected:
			continue
		case e.err == nil:
			found(e.fix)
		case !errors.Is(e.err, cause):
			lost(e.err)
		}
		if cause = e.err; e.disconnected {
			silence.Stop() // the silence that follows needs no second report
		}
	}
}

type event struct {
	fix                     Fix
	err                     error
	connected, disconnected bool
}

func (r Receiver) read(ctx context.Context, events chan<- event) {
	send := func(e event) {
		select {
		case events <- e:
		case <-ctx.Done():
		}
	}
	source := lines.Source{Endpoint: r.Endpoint}
	if r.GPSD {
		source.Greeting = gpsdWatch
	}
	var protocol decoder
	source.Run(ctx, func(line string) {
		if fix, err := protocol.decode(line, time.Now()); !errors.Is(err, errNoNews) {
			send(event{fix: fix, err: err})
		}
	}, func(err error) {
		protocol = r.newDecoder() // it may be another receiver now
		send(event{err: err, connected: err == nil, disconnected: err != nil})
	})
}

func (r Receiver) newDecoder() decoder {
	if r.GPSD {
		return &gpsdDecoder{timeout: r.Timeout}
	}
	return &nmeaDecoder{timeout: r.Timeout}
}
