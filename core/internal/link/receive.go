package link

import "time"

// Receive takes a frame from the other end. Check [Link.Restarts] first.
func (l *Link) Receive(now time.Duration, f Frame) {
	if l.state == Closed {
		return
	}
	l.heardAt = now
	switch control := f.Body[0]; {
	case control&3 == 3:
		l.unnumbered(f)
	case l.state != Connected:
		return
	case control&1 == 0:
		l.information(now, f)
		return
	default:
		l.supervisory(f)
	}
	l.sendAt = min(l.sendAt, now)
}

func (l *Link) unnumbered(f Frame) {
	switch kind := f.kind(); {
	case f.Opens():
		// If the first answer was lost, so was all that followed it.
		l.owes.response, l.next, l.polling = frame(false, ua|f.bit(), ""), 0, false
	case kind == disc && f.Command:
		l.end("the other end disconnected", frame(false, ua|f.bit(), ""))
	case kind == ua && l.state == Connecting:
		l.state, l.begun, l.owes.command, l.tries, l.timeout = Connected, true, false, 0, never
	case (kind == ua || kind == dm) && l.state == Closing:
		l.end("disconnected", Frame{})
	case kind == dm:
		l.end("the other end has no such connection", Frame{})
	case kind == frmr:
		l.end("the other end reported a protocol error", frame(false, dm, ""))
	case kind == sabme || kind == xid:
		l.owes.response, _ = Refusal(f)
	}
}

// acknowledge drops the frames before number nr. It reports false for a number that cannot be right. The
// specification then resets the link, but on the air that is nearly always a late copy, so it is ignored.
func (l *Link) acknowledge(nr byte) bool {
	n := int((nr - l.va) % modulus)
	if n > len(l.window) {
		return false
	}
	l.begun, l.va, l.window, l.next = true, nr, l.window[n:], max(0, l.next-n)
	if n > 0 && !l.polling {
		if l.tries = 0; len(l.window) == 0 {
			l.timeout = never
		}
	}
	return true
}

func (l *Link) supervisory(f Frame) {
	control := f.Body[0]
	if !l.acknowledge(control >> 5) {
		return
	}
	kind := control & 0x0f
	if l.peerBusy && kind != rnr || kind == rej {
		l.next = 0
	}
	l.peerBusy = kind == rnr
	if f.bit() != 0 && f.Command {
		l.owes.final = true
	} else if f.bit() != 0 && l.polling {
		l.polling, l.owes.command, l.next, l.tries, l.timeout = false, false, 0, 0, never
	}
}

func (l *Link) information(now time.Duration, f Frame) {
	if !f.Command || len(f.Body) < 2 || !l.acknowledge(f.Body[0]>>5) {
		return
	}
	if l.owes.ack {
		l.sendAt = max(l.sendAt, now+l.timing.RespTime) // more frames may follow
	}
	l.owes.ack, l.sendAt = true, min(l.sendAt, now+l.timing.RespTime)
	if f.bit() != 0 {
		l.owes.final, l.sendAt = true, now
	}
	switch {
	case l.readiness() == rnr: // the frame is dropped, and the acknowledgement says so
	case f.Body[0]>>1%modulus == l.vr:
		l.vr, l.rejected, l.owes.reject = (l.vr+1)%modulus, false, false
		l.owner.Deliver(f.Body[2:])
	case !l.rejected:
		l.rejected, l.owes.reject = true, true
	}
}
