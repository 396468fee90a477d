// Package link is one end of an AX.25 connection: version 2.0, modulo 8. It knows no addresses and has no
// clock. Its owner hands it frames with [Link.Receive], and calls [Link.Run] when [Link.Due] says.
//
// Receive only notes which answers are needed, and Run sends them. So at most one answer waits, even if
// frames come very fast.
package link

import (
	"strings"
	"time"
)

const (
	// MaxInfo is the most bytes that are sent in one frame.
	MaxInfo = 128
	// busyAt is how many bytes may wait to be sent before the link takes no more from the other end.
	busyAt = 2048
	// heldFor is the pause after a frame that could not be sent.
	heldFor = 250 * time.Millisecond

	never = time.Duration(1<<63 - 1)
)

// Timing has the parameters of a link, with the names that TNCs give them.
type Timing struct {
	Frack    time.Duration // T1: the wait for an answer, without digipeaters
	RespTime time.Duration // T2: the wait for further frames before an acknowledgement
	Check    time.Duration // T3: the silence after which the other end is polled; 0 is never
	MaxFrame int           // frames that may be unacknowledged, 1 to 7
	Retry    int           // N2: tries after the first; 0 is no limit
}

// Owner is what a link needs from outside.
type Owner struct {
	Hops int // digipeaters between the ends
	// Send transmits a frame and returns its airtime. If it cannot now, the link tries again later.
	Send func(Frame) (airtime time.Duration, ok bool)
	// Deliver gets each byte once and in order. It may call Write and Close.
	Deliver func(data string)
}

// State is the state of a link.
type State int

// The states.
const (
	Connecting State = iota
	Connected
	Closing // a DISC must be sent or has been sent
	Closed
)

// Link is one end of a connection.
type Link struct {
	timing Timing
	owner  Owner
	state  State
	reason string // why it is closed

	waiting string   // written, and in no frame yet
	window  []string // in frames, and not acknowledged
	next    int      // the first of window that is to be sent, or sent again
	va, vr  byte     // the numbers of window[0], and of the next frame to come

	begun    bool // the other end has shown that it knows of the link
	ending   bool // Close was called
	peerBusy bool
	toldBusy bool
	rejected bool // a REJ was queued since the last frame that came in order
	polling  bool // a poll waits for an answer with the final bit
	tries    int

	owes                     owed
	sendAt, timeout, heardAt time.Duration
}

// owed is what Run has to send.
type owed struct {
	response           Frame // an unnumbered one, if it has a Body
	command            bool  // SABM, a poll or DISC, depending on the state
	ack, final, reject bool
}

// Dial returns a link that calls the other end.
func Dial(now time.Duration, t Timing, o Owner) *Link {
	return &Link{timing: t, owner: o, state: Connecting, owes: owed{command: true}, sendAt: now, timeout: never, heardAt: now}
}

// Answer returns a link that accepts a frame for which [Frame.Opens] is true.
func Answer(now time.Duration, t Timing, o Owner, request Frame) *Link {
	l := &Link{timing: t, owner: o, state: Connected, timeout: never}
	l.Receive(now, request)
	return l
}

// State returns the link's state, and if it is closed, why.
func (l *Link) State() (State, string) { return l.state, l.reason }

// Waiting returns how many bytes are written and not yet acknowledged.
func (l *Link) Waiting() int {
	n := len(l.waiting)
	for _, data := range l.window {
		n += len(data)
	}
	return n
}

// Write queues bytes. After Close it drops them.
func (l *Link) Write(now time.Duration, data string) {
	if !l.ending && l.state < Closing {
		l.waiting += data
		l.sendAt = min(l.sendAt, now)
	}
}

// Close disconnects once all that was written is acknowledged.
func (l *Link) Close(now time.Duration) { l.ending, l.sendAt = true, min(l.sendAt, now) }

// Abort disconnects at once.
func (l *Link) Abort(now time.Duration) {
	if l.state < Closing {
		l.state, l.owes, l.tries, l.sendAt, l.timeout = Closing, owed{response: l.owes.response, command: true}, 0, now, never
	}
}

func (l *Link) end(reason string, response Frame) {
	l.state, l.reason, l.owes, l.timeout = Closed, reason, owed{response: response}, never
}

// Restarts reports whether the frame is a new call from the other end, which ends this link. A request
// that is only sent again, because its answer was lost, is not a new call.
func (l *Link) Restarts(f Frame) bool { return f.Opens() && (l.begun || l.state >= Closing) }

// Due returns when Run has something to do. After the end it is false.
func (l *Link) Due() (at time.Duration, ok bool) {
	at = min(l.sendAt, l.timeout, l.checkAt())
	return at, at != never
}

func (l *Link) checkAt() time.Duration {
	if l.state != Connected || l.timing.Check == 0 || l.timeout != never || l.sendAt != never {
		return never
	}
	return l.heardAt + l.timing.Check
}

// Run sends what is due.
func (l *Link) Run(now time.Duration) {
	switch {
	case now >= l.checkAt():
		l.owes.command, l.sendAt = true, now
	case now < l.timeout:
	case l.timing.Retry > 0 && l.tries >= l.timing.Retry:
		l.end("no answer", frame(false, dm, ""))
		l.sendAt = now
	default:
		l.tries++
		l.owes.command, l.sendAt, l.timeout = true, now, never
	}
	if now >= l.sendAt {
		out := burst{link: l, now: now}
		if l.sendAt = never; !out.run() {
			l.sendAt = now + heldFor
		}
	}
}

// cut removes the bytes for the next frame from the waiting bytes.
func (l *Link) cut() string {
	n := min(len(l.waiting), MaxInfo)
	data := strings.Clone(l.waiting[:n])
	l.waiting = l.waiting[n:]
	return data
}
