package core

import (
	"iter"
	"math"
	"slices"
	"strings"
	"time"

	"digid/core/aprs"
	"digid/core/ax25"
)

// HeardHours is how many hours of counts an entry of the heard list keeps.
const HeardHours = 8

// Heard is what the station knows of another, from one port.
type Heard struct {
	Call, Port  string
	First, Last time.Time
	// LastDirect is zero if the station was only heard through digipeaters.
	LastDirect time.Time
	// Hops is the fewest digipeaters that a copy of its last packet came through.
	Hops int
	// LastVia[i] is when the station was last heard through i+1 digipeaters, in whole seconds. It is
	// zero for never.
	LastVia [ax25.MaxPath]time.Time
	Count   int
	// Hourly counts its packets for each hour of the engine's uptime: the current hour first, then the
	// hour before, and so on.
	Hourly [HeardHours]int
	// Position, which may be nil, and Symbol are the last that it reported for itself.
	Position *aprs.Position
	Symbol   string
}

// FewestHops returns the fewest digipeaters that a packet of the station came through after that time, if one came.
func (h *Heard) FewestHops(since time.Time) (hops int, ok bool) {
	if h.LastDirect.After(since) {
		return 0, true
	}
	for i, last := range h.LastVia {
		if last.After(since) {
			return min(i+1, h.Hops), true
		}
	}
	return h.Hops, h.Last.After(since)
}

// roughMoment is a moment in whole seconds. It takes half the memory, which matters because the
// heard list has many.
type roughMoment struct {
	seconds int32
	set     bool
}

func (m moment) rough() roughMoment {
	return roughMoment{int32(max(m.at/time.Second, math.MinInt32)), m.set}
}

// heardKey and heardEntry have few pointers, because in a long list each pointer that is followed is
// a CPU cache miss.
type heardKey struct {
	call [addresseeLen]byte
	port string
}

// newHeardKey reports false for a name that is too long for any station to address.
func newHeardKey(call, port string) (key heardKey, ok bool) {
	key.port = port
	return key, copy(key.call[:], call) == len(call)
}

func (k heardKey) name() string { return strings.TrimRight(string(k.call[:]), "\x00") }

type heardEntry struct {
	first, last, direct moment
	via                 [ax25.MaxPath]roughMoment
	hops, count         int
	hourly              [HeardHours]int
	position            aprs.Position
	located             bool
	symbol              [2]byte
	sum                 digest
}

// noteHeard updates the heard list and the port's last echo. The internet is left
// out: its traffic would push the stations of the neighbourhood off the list.
func (e *Engine) noteHeard(p *Packet, port *portState) {
	if p.Medium == Internet {
		return
	}
	now, own := moment{e.uptime, true}, e.isOwn(p.Frame.Source)
	if own && !p.Direct || e.cameThroughHere(p.Frame) {
		port.lastEcho = now
	}
	key, ok := newHeardKey(p.Frame.Source.String(), p.Port)
	if own || !ok || !p.Frame.IsAPRS() {
		return
	}
	h, ok := e.heard.get(key)
	if !ok {
		h = heardEntry{first: now, last: now}
	}
	hops := p.Hops()
	if h.sum != p.sum || e.uptime-h.last.at > e.settings.Duplicates.Window || hops < h.hops {
		h.hops = hops
	}
	if hops > 0 {
		h.via[hops-1] = now.rough()
	}
	h.hourly = h.hourlyAt(e.uptime)
	h.hourly[0]++
	h.count++
	h.last, h.sum = now, p.sum
	if p.Direct {
		h.direct = now
	}
	if position, ok := p.Content().SenderPosition(); ok {
		h.locate(position, p.Content().Symbol)
	}
	e.heard.put(key, h)
	e.heard.trim(e.settings.Heard.Size, nil)
}

func (h *heardEntry) locate(position aprs.Position, symbol string) {
	h.position, h.located, h.symbol = position, true, [2]byte{}
	copy(h.symbol[:], symbol)
}

func (h *heardEntry) hourlyAt(now time.Duration) (hourly [HeardHours]int) {
	if passed := now/time.Hour - h.last.at/time.Hour; passed < HeardHours {
		copy(hourly[passed:], h.hourly[:])
	}
	return hourly
}

func (e *Engine) describeHeard(key heardKey, h heardEntry) Heard {
	heard := Heard{
		Call: key.name(), Port: key.port,
		First: e.timeOf(h.first), Last: e.timeOf(h.last), LastDirect: e.timeOf(h.direct),
		Hops: h.hops, Count: h.count, Hourly: h.hourlyAt(e.uptime),
	}
	for i, via := range h.via {
		heard.LastVia[i] = e.timeOf(moment{time.Duration(via.seconds) * time.Second, via.set})
	}
	if h.located {
		position := h.position
		heard.Position, heard.Symbol = &position, strings.TrimRight(string(h.symbol[:]), "\x00")
	}
	return heard
}

// HeardList yields the heard list, latest first.
func (e *Engine) HeardList() iter.Seq[Heard] {
	return func(yield func(Heard) bool) {
		for key, h := range e.heard.all() {
			if !yield(e.describeHeard(key, h)) {
				return
			}
		}
	}
}

// HeardCount is the number of entries in the heard list.
func (e *Engine) HeardCount() int { return e.heard.len() }

// FindHeard returns a station's entry for each port that heard it, latest first.
func (e *Engine) FindHeard(call string) []Heard {
	var found []Heard
	for _, port := range e.settings.Ports {
		key, fits := newHeardKey(call, port.Name)
		if h, ok := e.heard.get(key); ok && fits {
			found = append(found, e.describeHeard(key, h))
		}
	}
	slices.SortStableFunc(found, func(a, b Heard) int { return b.Last.Compare(a.Last) })
	return found
}

// ForgetHeard removes the entries of a call and a port, where "" stands for any, and returns their number.
func (e *Engine) ForgetHeard(call, port string) (removed int) {
	for key := range e.heard.all() {
		if (call == "" || key.name() == call) && (port == "" || key.port == port) {
			e.heard.delete(key)
			removed++
		}
	}
	return removed
}

// RestoreHeard adds an entry of an earlier run as the newest entry. A time in the future, because
// the clock has not been set yet, is taken as the start of this run.
func (e *Engine) RestoreHeard(h Heard) {
	past := func(t time.Time) moment {
		const century = 100 * 365 * 24 * time.Hour
		return moment{min(0, e.uptime+max(t.Sub(e.Now()), -century)), !t.IsZero()}
	}
	entry := heardEntry{first: past(h.First), last: past(h.Last), direct: past(h.LastDirect), hops: h.Hops, count: h.Count}
	for i, last := range h.LastVia {
		entry.via[i] = past(last).rough()
	}
	if h.Position != nil {
		entry.locate(*h.Position, h.Symbol)
	}
	if key, ok := newHeardKey(h.Call, h.Port); ok {
		e.heard.put(key, entry)
	}
}
