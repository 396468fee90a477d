package core

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

const (
	// ownPart is how much of a port's cap may be in use when the station or a client
	// adds traffic of its own. The rest is kept for repeats and acks.
	ownPart = 0.75
	// ackPart is the part of the station's own share that is reserved for acks.
	ackPart = 0.1
)

// Class says against which share of a port's airtime a transmission counts.
type Class int

const (
	// ClassRepeat is a packet from a radio port that is not faster than the sending port, or any
	// packet on its way to APRS-IS.
	ClassRepeat Class = iota
	// ClassLink is a packet from a faster radio.
	ClassLink
	// ClassBeacon is a beacon on its schedule. A beacon that is sent on request, or that does not fit in this share,
	// counts as [ClassOwn].
	ClassBeacon
	// ClassOwn is everything else that the station sends. That includes packets that it brings from
	// the internet or a feed to the radio, and each copy of a repeat after the first.
	ClassOwn
	// ClassClient is from the programs that share the radio.
	ClassClient
)

var classes = [...]struct{ name, traffic, key string }{
	ClassRepeat: {"repeat", "repeats", "airtime_cap"},
	ClassLink:   {"link", "packets from faster ports", "link_airtime_cap"},
	ClassBeacon: {"beacon", "beacons", "beacon_airtime_cap"},
	ClassOwn:    {"own", "the station's own packets", "own_airtime_cap"},
	ClassClient: {"client", "the packets of clients", "client_airtime_cap"},
}

// String returns "repeat", "link", "beacon", "own" or "client".
func (c Class) String() string { return classes[c].name }

// Share is the state of one class on a port.
type Share struct {
	Class Class
	// Limit and Used are fractions of five minutes, from 0 to 1. A Limit of 0 means that the class has no
	// limit of its own.
	Limit, Used float64
	// UsedUp says that a frame of the class was refused because no airtime was left, in the last five minutes, and Reason
	// says why.
	UsedUp bool
	Reason string
}

// Limit is the part of any five minutes that a class may take on the port, or 0 if it has no limit of its own.
func (p Port) Limit(c Class) float64 {
	return [...]float64{
		ClassRepeat: p.AirtimeCap,
		ClassLink:   p.LinkAirtimeCap * cmp.Or(p.AirtimeCap, 1),
		ClassBeacon: p.BeaconAirtimeCap,
		ClassOwn:    p.OwnAirtimeCap,
		ClassClient: cmp.Or(p.ClientAirtimeCap, p.OwnAirtimeCap),
	}[c]
}

// purpose marks the frames for which a part of their class's share is kept.
type purpose int

const (
	forAck purpose = iota + 1
	// forListedBeacon marks a beacon from [Settings.Beacons].
	forListedBeacon
)

// governor counts the airtime that a port has used. Every transmission is checked against it.
type governor struct {
	// sent counts all that a radio port has sent. Each frame is also counted in its class. Acks are also
	// counted in acks, and the beacons of the settings in listed.
	sent, acks, listed meter
	classes            [len(classes)]struct {
		meter
		refused moment
		reason  string
	}
	// listedNeed is the most airtime that the beacons of the settings take in five minutes.
	listedNeed time.Duration
	// policyBeacons is set once the policy has sent a beacon. The engine cannot know how much airtime
	// such beacons will need.
	policyBeacons bool
}

// classOfRepeat is the class of a packet's copy on a port. extra means that it is not the first
// copy on that port.
func (e *Engine) classOfRepeat(p *Packet, port string, extra bool) Class {
	from, to := e.ports[p.Port], e.ports[port]
	onAir := to != nil && to.Medium == Radio
	switch {
	case onAir && p.Medium == Radio && from != nil && from.speed() > to.speed():
		return ClassLink
	case extra, onAir && p.Medium != Radio:
		return ClassOwn
	}
	return ClassRepeat
}

// plan works out the airtime that the port's beacons will need.
func (p *portState) plan(beacons []Beacon) {
	p.listedNeed = 0
	for _, b := range beacons {
		if b.Interval > 0 && slices.Contains(b.Ports, p.Name) {
			p.listedNeed += (meterWindow/b.Interval + 1) * p.AirtimeOf(b.frame(p.Call))
		}
	}
}

// grant says why the port has no airtime left for a frame, or returns "". It also sets the frame's
// final class: a beacon that does not fit the beacons' share becomes ClassOwn.
func (p *portState) grant(now time.Duration, t *Transmission) (reason string) {
	airtime := p.AirtimeOf(t.Frame)
	check := func() string { return cmp.Or(p.overShare(now, t, airtime), p.overCap(now, t, airtime)) }
	refuse := func(c Class) { p.classes[c].refused, p.classes[c].reason = moment{now, true}, reason }
	beacon := t.Class == ClassBeacon
	if beacon {
		p.policyBeacons = p.policyBeacons || t.purpose != forListedBeacon
		if p.BeaconAirtimeCap > 0 && check() == "" {
			return ""
		}
		t.Class, t.purpose = ClassOwn, 0
	}
	if reason = check(); reason != "" {
		if refuse(t.Class); beacon {
			refuse(ClassBeacon)
		}
	}
	return reason
}

// overShare says why a frame does not fit in the share of its class, or returns "". Airtime that is
// reserved in that share, for acks or for the beacons of the settings, is not open to other frames.
func (p *portState) overShare(now time.Duration, t *Transmission, airtime time.Duration) string {
	limit := p.Limit(t.Class)
	if limit == 0 || t.Class == ClassRepeat {
		return ""
	}
	var kept time.Duration
	switch {
	case t.purpose != 0:
	case t.Class == ClassOwn:
		kept = airtimeOf(limit*ackPart) - p.acks.total(now)
	case t.Class == ClassBeacon:
		kept = p.listedNeed - p.listed.total(now)
	}
	if p.classes[t.Class].total(now)+airtime+max(kept, 0) <= airtimeOf(limit) {
		return ""
	}
	return fmt.Sprintf("%s have used their %.3g%% of five minutes; see %s", classes[t.Class].traffic, 100*limit, classes[t.Class].key)
}

// overCap says why a frame does not fit under the airtime cap of the whole port, or returns "". A
// part of the cap is reserved for beacons.
func (p *portState) overCap(now time.Duration, t *Transmission, airtime time.Duration) string {
	if p.AirtimeCap == 0 {
		return ""
	}
	room, used := airtimeOf(p.AirtimeCap), p.sent.total(now)
	keep := func(kept, taken time.Duration) { room, used = room-kept, used-min(kept, taken) }
	most := min(airtimeOf(p.BeaconAirtimeCap), room/2)
	forListed, listed := min(p.listedNeed, most), p.listed.total(now)
	if t.Class != ClassBeacon && p.policyBeacons {
		keep(min(room/4, most-forListed), p.classes[ClassBeacon].total(now)-listed)
	}
	if t.purpose != forListedBeacon {
		keep(forListed, listed)
	}
	if t.Class == ClassClient || t.Class == ClassOwn && t.purpose != forAck {
		room = time.Duration(float64(room) * ownPart)
	}
	if used+airtime <= room {
		return ""
	}
	return fmt.Sprintf("the port may transmit for %.3g%% of five minutes, and has no more of that for %s; see airtime_cap",
		100*p.AirtimeCap, classes[t.Class].traffic)
}

// charge counts the airtime of a frame that the port has taken.
func (p *portState) charge(now time.Duration, t *Transmission) {
	airtime := p.AirtimeOf(t.Frame)
	p.classes[t.Class].add(now, airtime)
	switch t.purpose {
	case forAck:
		p.acks.add(now, airtime)
	case forListedBeacon:
		p.listed.add(now, airtime)
	}
	if p.Medium == Radio {
		p.counters.Airtime += airtime
		p.sent.add(now, airtime)
	}
}

func (p *portState) shares(now time.Duration) (all [len(classes)]Share) {
	for i := range all {
		c := &p.classes[i]
		all[i] = Share{Class: Class(i), Limit: p.Limit(Class(i)), Used: share(c.total(now))}
		if c.refused.set && now < c.refused.at+meterWindow {
			all[i].UsedUp, all[i].Reason = true, c.reason
		}
	}
	return all
}

func (e *Engine) airtimeProblems() (found []Problem) {
	for _, port := range e.settings.Ports {
		for _, s := range e.ports[port.Name].shares(e.uptime) {
			if s.UsedUp {
				found = append(found, Problem{
					Kind: "airtime", Subject: port.Name + " " + s.Class.String(), Unlogged: true,
					Title: fmt.Sprintf("Port %s drops %s for want of airtime", port.Name, classes[s.Class].traffic), Text: s.Reason,
					Advice: "See in the log what sends so much. If that is as it should be, raise the port's limit in digid.toml.",
				})
			}
		}
	}
	return found
}
