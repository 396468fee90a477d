package link

import "time"

// burst is the frames of one call of Run.
type burst struct {
	link    *Link
	now     time.Duration
	airtime time.Duration
}

// run sends all frames that are needed now, and reports whether it could.
func (b *burst) run() bool {
	l := b.link
	if response := l.owes.response; response.Body != "" {
		if !b.send(response) {
			return false
		}
		l.owes.response = Frame{}
	}
	if l.state == Connected {
		if !b.information() || !b.supervise() {
			return false
		}
		if l.ending && l.Waiting() == 0 {
			l.Abort(b.now)
			l.sendAt = never
		}
	}
	return !l.owes.command || b.command()
}

func (b *burst) send(f Frame) bool {
	airtime, ok := b.link.owner.Send(f)
	if ok {
		b.airtime += airtime
	}
	return ok
}

// await starts T1. Each digipeater has to send the burst again, and the answer too.
func (b *burst) await() {
	hops := time.Duration(b.link.owner.Hops)
	b.link.timeout = b.now + (hops+1)*b.airtime + (2*hops+1)*b.link.timing.Frack
}

// information sends as many I frames as the window allows. Each also acknowledges.
func (b *burst) information() bool {
	l := b.link
	if l.peerBusy && l.Waiting() > 0 && l.timeout == never && !l.owes.command {
		b.await() // then ask whether the other end is still busy
	}
	for !l.peerBusy && !l.polling && !l.owes.command {
		if l.next == len(l.window) {
			if l.waiting == "" || len(l.window) >= l.timing.MaxFrame {
				break
			}
			l.window = append(l.window, l.cut())
		}
		if !b.send(frame(true, l.vr<<5|(l.va+byte(l.next))%modulus<<1, noLayer3+l.window[l.next])) {
			return false
		}
		l.next, l.owes.ack = l.next+1, false
		b.await()
	}
	return true
}

// readiness is RR or RNR. The link is busy while it has much to send, so that a caller cannot pile up answers.
func (l *Link) readiness() byte {
	if l.Waiting() >= busyAt {
		return rnr
	}
	return rr
}

func (b *burst) supervise() bool {
	l := b.link
	kind := l.readiness()
	if !l.owes.ack && !l.owes.final && !l.owes.reject && l.toldBusy == (kind == rnr) {
		return true
	}
	control := kind
	if kind == rr && l.owes.reject {
		control = rej
	}
	if l.owes.final {
		control |= pollFinal
	}
	if !b.send(frame(false, l.vr<<5|control, "")) {
		return false
	}
	l.owes.ack, l.owes.final, l.owes.reject, l.toldBusy = false, false, false, kind == rnr
	return true
}

func (b *burst) command() bool {
	l := b.link
	control := [...]byte{Connecting: sabm, Connected: l.vr<<5 | l.readiness(), Closing: disc}[l.state]
	if !b.send(frame(true, control|pollFinal, "")) {
		return false
	}
	l.owes.command, l.polling = false, l.state == Connected
	b.await()
	return true
}
