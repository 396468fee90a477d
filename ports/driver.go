// Package ports keeps a station's devices open. A [Set] owns the transmit queues, retries a
// device that fails, and applies a new configuration without disturbing what has not changed.
// What is particular to a TNC, a sound card or a server is behind the [Driver] interface.
package ports

import (
	"context"
	"fmt"
	"sync"
	"time"

	"digid/core"
)

// Spec describes one port.
type Spec struct {
	// Name is the port's name in rules and logs, and Type the kind of its driver, such as "kiss-tcp".
	Name, Type string
	Driver     Driver
	// Internet says that the port is a link to a server, not a radio. It is retried with
	// growing pauses, and keeps no frames while it is down.
	Internet bool
	// ReceiveOnly says that the port cannot transmit.
	ReceiveOnly bool
	// Baud and TXDelay give the airtime of a frame. They are 0 unless the port is a radio.
	Baud    int
	TXDelay time.Duration
	// Text is nil unless the radio carries text in place of AX.25.
	Text *core.TextMode
}

// Driver is the settings of one port, and the code that serves them. It is plain data:
// a device is reopened when [reflect.DeepEqual] finds that the Driver of one of its ports changed.
type Driver interface {
	// Device names what Run opens. Ports with the same Device share one call of Run.
	Device() string
	// Run opens the device, calls [Session.Up], and serves the session's links until the
	// device fails or ctx ends. It is called on the first of the device's ports, and again
	// whenever it returns or panics.
	Run(ctx context.Context, s *Session) error
}

// Session is one attempt to open and use a device. Its methods and those of its links
// may be called from any goroutine.
type Session struct {
	links      []*Link
	ctx        context.Context
	end        context.CancelCauseFunc
	running    sync.WaitGroup
	onUp       func(what string)
	onUnusable func(error)
	number     int
}

// Links returns the device's ports, in the order of their specs.
func (s *Session) Links() []*Link { return s.links }

// Up reports that the device is open and can take frames.
func (s *Session) Up() { s.onUp("") }

// UpAs is [Session.Up] for a driver that has several places to try. The event names what was opened in place of the device.
func (s *Session) UpAs(what string) { s.onUp(what) }

// Unusable says why the device, though open, is not up. Its links may still hear, and [Session.Up] may follow.
// It does nothing once the session is up.
func (s *Session) Unusable(cause error) { s.onUnusable(cause) }

// Number is how many sessions the device has had before this one, for a driver that has several places to try.
func (s *Session) Number() int { return s.number }

// Go runs work in a goroutine. If it panics or returns an error, the session's context ends and the
// error is reported as the reason why the ports are down. The device is reopened once all work has
// returned, or has had two seconds to do so. Go must not be called once Run and all other work have
// returned.
func (s *Session) Go(work func() error) {
	s.running.Go(func() {
		defer s.containPanic()
		if err := work(); err != nil {
			s.end(err)
		}
	})
}

func (s *Session) containPanic() {
	if p := recover(); p != nil {
		s.end(fmt.Errorf("internal error in the driver: %v", p))
	}
}

// Link is a driver's handle on one port, for one session.
type Link struct {
	session *Session
	port    *port
	driver  Driver
	wake    chan struct{}

	// Guarded by the port's lock.
	taken     []core.Transmission
	over      bool
	heldUntil time.Time
}

// Driver returns the settings of this port.
func (l *Link) Driver() Driver { return l.driver }

// Hear hands a frame to the station, and fills in its port. It may block briefly.
func (l *Link) Hear(r core.Reception) {
	r.Port = l.port.name
	l.port.update(func(s *Status) { s.Heard++ })
	l.port.set.hear(r)
	if l.port.set.crowded.Swap(false) {
		time.Sleep(time.Millisecond) // lets the writers catch up with a burst
	}
}

// Wait blocks until a frame is queued, and returns false if ctx ends first.
// Only one goroutine may wait on a link.
func (l *Link) Wait(ctx context.Context) bool {
	for ctx.Err() == nil {
		if l.session.ctx.Err() == nil && l.port.hasFrames(l) {
			return true
		}
		select {
		case <-l.wake:
		case <-ctx.Done():
		}
	}
	return false
}

// Shortcut does nothing, and never calls try. Every frame wakes [Link.Wait].
//
// Deprecated: there is no need to call it.
func (l *Link) Shortcut(try func() bool) {}

// Take returns the next frame to send, if there is one and the session has not ended. A frame's wait
// ends here, so a driver takes it only when it can send at once. It then calls [Link.Finish].
func (l *Link) Take() (core.Transmission, bool) {
	if l.session.ctx.Err() != nil {
		return core.Transmission{}, false
	}
	return l.port.take(l)
}

// Hold says that the frames about to be taken may be on the air for up to the given time. If the
// session ends before [Link.Finish], the driver has that much longer to return.
func (l *Link) Hold(most time.Duration) {
	l.port.update(func(*Status) { l.heldUntil = time.Now().Add(most) })
}

// held returns how much is left of a Hold.
func (l *Link) held() (left time.Duration) {
	l.port.update(func(*Status) {
		if len(l.taken) > 0 {
			left = time.Until(l.heldUntil)
		}
	})
	return left
}

// Finish reports that the frames taken so far were sent or, with an error, that they were lost.
func (l *Link) Finish(err error) { l.port.finish(l, err) }

// Garbage counts input that was not a usable frame, and warns of it.
func (l *Link) Garbage(why string) {
	l.port.update(func(s *Status) { s.Garbage++ })
	l.port.warn("garbage", "ignored "+why)
}

// Warn reports a problem that does not take the port down.
// Many warnings with the same format are summed up once a minute.
func (l *Link) Warn(format string, args ...any) { l.port.warn(format, fmt.Sprintf(format, args...)) }

// SetFault says why the port may not work, without taking it down. The fault remains until it is set to "" or the
// session ends.
func (l *Link) SetFault(text string) {
	l.port.update(func(s *Status) {
		if !l.over {
			s.Fault = text
		}
	})
}

// Note logs a line that is only information. If there are many, they are summed up once a minute.
func (l *Link) Note(text string) {
	l.port.set.events.throttle("note", Event{Port: l.port.name, Kind: EventNote, Text: text})
}

// SetAudio records the input level, in dB below full scale, and whether a carrier is heard.
func (l *Link) SetAudio(level float64, carrier bool) {
	l.port.update(func(s *Status) { s.HasAudio, s.Level, s.Carrier = true, level, carrier })
}

// Overrun counts a loss of recorded audio, and warns of it.
func (l *Link) Overrun() {
	l.port.update(func(s *Status) { s.Overruns, s.LastAudioLoss = s.Overruns+1, time.Now() })
	l.Warn("overrun: received audio was lost, because the machine was too busy to take it in time")
}

// Underrun counts a gap in a transmission, and warns of it.
func (l *Link) Underrun() {
	l.port.update(func(s *Status) { s.Underruns, s.LastAudioLoss = s.Underruns+1, time.Now() })
	l.Warn("underrun: a transmission had a gap, because the machine was too busy to supply its audio in time")
}
