package core

import (
	"fmt"
	"time"
)

const (
	// The airtime of the last five minutes is kept in slots.
	meterSlot   = 10 * time.Second
	meterSlots  = 30
	meterWindow = meterSlots * meterSlot

	// ownShare is how much of a port's cap may be in use when the station adds traffic of its own.
	// The rest is kept for repeats.
	ownShare = 0.75

	// nominalBaud stands in on a port that has no speed, so that its own traffic has a cap too.
	nominalBaud = 9600
)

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
	// TransmitLoad is the station's part of it. Both run from 0 to 1.
	Load, TransmitLoad float64
	// LastHeard is the time of the last frame, and LastEcho that of the last one from or through this
	// station, which shows that its transmitter works. They are zero until then.
	LastHeard, LastEcho time.Time
}

type portState struct {
	Port
	counters            Counters
	up, muted           bool
	heard, sent, own    meter
	lastHeard, lastEcho moment
	// alive is like up, but a frame that is heard sets it before the news that the port is up has come.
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

// Airtime is how long a frame of that many bytes keeps the channel busy.
func (p Port) Airtime(length int) time.Duration {
	const checkAndFlags = 4
	bits := (length + checkAndFlags) * 8
	bits += bits / 62 // stuffing, for random data
	baud := p.Baud
	if baud == 0 {
		baud = nominalBaud
	}
	return p.KeyUp + time.Duration(bits)*time.Second/time.Duration(baud)
}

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
		LastHeard: e.timeOf(p.lastHeard), LastEcho: e.timeOf(p.lastEcho),
	}, true
}

// SetUp records that a port has come up or gone down, and tells the policy.
func (e *Engine) SetUp(name string, up bool) {
	if p := e.ports[name]; p != nil && p.up != up {
		p.up, p.alive = up, up
		e.policy.PortChanged(name, up)
	}
}

// Mute turns a port's transmitter off or on again. The port goes on hearing.
func (e *Engine) Mute(name string, muted bool) {
	p := e.ports[name]
	if p == nil || p.muted == muted {
		return
	}
	if p.muted = muted; muted {
		e.Notify(LevelWarning, name, "the transmitter is muted")
	} else {
		e.Notify(LevelInfo, name, "the transmitter is on again")
	}
}

func (p *portState) countHeard(now time.Duration, length int) {
	p.counters.Heard++
	p.alive = true
	p.lastHeard = moment{now, true}
	if p.Medium == Radio {
		p.heard.add(now, p.Airtime(length))
	}
}

func (p *portState) countSent(now time.Duration, t Transmission, own bool) {
	if t.Origin == OriginRepeat {
		p.counters.Repeated++
	} else {
		p.counters.Own++
	}
	airtime := p.Airtime(t.Frame.Len())
	if own {
		p.own.add(now, airtime)
	}
	if p.Medium == Radio {
		p.counters.Airtime += airtime
		p.sent.add(now, airtime)
	}
}

// overCap says why the port has no airtime left for a frame, or returns "".
func (p *portState) overCap(now time.Duration, length int, own bool) string {
	airtime := p.Airtime(length)
	if own && p.OwnAirtimeCap > 0 && share(p.own.total(now)+airtime) > p.OwnAirtimeCap {
		return fmt.Sprintf("the station's own traffic has reached %.3g%% of five minutes", 100*p.OwnAirtimeCap)
	}
	limit := p.AirtimeCap
	if own {
		limit *= ownShare
	}
	if limit > 0 && share(p.sent.total(now)+airtime) > limit {
		return fmt.Sprintf("the port has transmitted for %.3g%% of five minutes", 100*limit)
	}
	return ""
}

func share(airtime time.Duration) float64 { return float64(airtime) / float64(meterWindow) }

// meter adds up airtime over a sliding window.
type meter struct {
	slots  [meterSlots]time.Duration
	newest int64
	sum    time.Duration
}

func (m *meter) total(now time.Duration) time.Duration {
	slot := int64(now / meterSlot)
	for m.newest = max(m.newest, slot-meterSlots); m.newest < slot; {
		m.newest++
		m.sum -= m.slots[m.newest%meterSlots]
		m.slots[m.newest%meterSlots] = 0
	}
	return m.sum
}

func (m *meter) add(now, airtime time.Duration) {
	m.sum = m.total(now) + airtime
	m.slots[m.newest%meterSlots] += airtime
}
