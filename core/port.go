package core

import (
	"cmp"
	"time"
)

// nominalBaud is used for a port that has no speed, so that its own traffic has a cap too.
const nominalBaud = 9600

// Counters count a port's frames since the start.
type Counters struct {
	Heard, Invalid uint64
	// Repeated and Own were handed to the port. Refused were not.
	Repeated, Own, Refused uint64
	// Airtime is the time of all that was handed to the port.
	Airtime time.Duration
	// Headlines counts what happened to the frames that the port heard.
	Headlines Tally
}

// PortStatus is a port's settings and state.
type PortStatus struct {
	Port
	Counters
	Up, Muted bool
	// Load is the share of the last five minutes in which the channel carried frames heard or sent.
	// TransmitLoad is the station's part of it. Both are from 0 to 1.
	Load, TransmitLoad float64
	// LastHeard is the time of the last frame, and LastEcho that of the last one from or through this
	// station, which shows that its transmitter works. They are zero until then.
	LastHeard, LastEcho time.Time
	// Shares has an entry for each [Class].
	Shares [len(classes)]Share
}

type portState struct {
	Port
	governor
	links               linkTime
	counters            Counters
	up, muted           bool
	mutes               int // how often it has been muted
	heard               meter
	lastHeard, lastEcho moment
	// alive is like up, but it is also set when a frame is heard. A frame can arrive before the event
	// that says that the port is up.
	alive bool
}

// moment is a time since the start, or never. Unlike a time of day it stays true when the clock is set.
type moment struct {
	at  time.Duration
	set bool
}

func (e *Engine) timeOf(m moment) time.Time {
	if !m.set {
		return time.Time{}
	}
	return e.Now().Add(m.at - e.uptime)
}

// Airtime is how long an AX.25 frame of that many bytes keeps the channel busy.
func (p Port) Airtime(length int) time.Duration {
	const checkAndFlags = 4
	bits := (length + checkAndFlags) * 8
	bits += bits / 62 // bit stuffing, on average for random data
	return p.KeyUp + time.Duration(bits)*time.Second/time.Duration(p.speed())
}

func (p Port) speed() int { return cmp.Or(p.Baud, nominalBaud) }

// Port returns the status of one port.
func (e *Engine) Port(name string) (status PortStatus, ok bool) {
	p := e.ports[name]
	if p == nil {
		return PortStatus{}, false
	}
	sent := share(p.sent.total(e.uptime))
	return PortStatus{
		Port: p.Port, Counters: p.counters, Up: p.up, Muted: p.muted,
		Load: min(1, sent+share(p.heard.total(e.uptime))), TransmitLoad: min(1, sent),
		LastHeard: e.timeOf(p.lastHeard), LastEcho: e.timeOf(p.lastEcho), Shares: p.shares(e.uptime),
	}, true
}

// SetUp records that a port has come up or gone down, and tells the policy.
func (e *Engine) SetUp(name string, up bool) {
	if p := e.ports[name]; p != nil && p.up != up {
		p.up, p.alive = up, up
		e.policy.PortChanged(name, up)
	}
}

// countHeard counts a reception of that many bytes. The packet is nil if they are no valid frame.
func (p *portState) countHeard(now time.Duration, length int, packet *Packet) {
	p.counters.Heard++
	p.alive = true
	p.lastHeard = moment{now, true}
	if p.Medium == Radio && packet != nil {
		p.heard.add(now, p.AirtimeOf(packet.Frame))
	} else if p.Medium == Radio {
		p.heard.add(now, p.Airtime(length))
	}
}

func (p *portState) countSent(now time.Duration, t *Transmission) {
	if t.Origin == OriginRepeat {
		p.counters.Repeated++
	} else {
		p.counters.Own++
	}
	if t.answers != nil && t.answers.onAnswer != nil {
		t.answers.onAnswer()
	}
	p.charge(now, t)
}
