package core

import (
	"strings"
	"sync"

	"digid/core/aprs"
	"digid/core/ax25"
)

// Packet is a frame that a port heard. It never changes.
type Packet struct {
	Frame  ax25.Frame
	Port   string
	Medium Medium
	Signal *Signal
	// Direct is the guess that no digipeater has touched the packet.
	Direct bool

	sum     digest
	decode  sync.Once
	content aprs.Content
}

// Content returns what the packet says, decoded on first use.
func (p *Packet) Content() *aprs.Content {
	p.decode.Do(func() { p.content = aprs.Decode(p.Frame) })
	return &p.content
}

// Hops estimates how many digipeaters the packet came through. A used alias after a callsign was
// marked by that same digipeater, so N0ONE,WIDE1* is one hop.
func (p *Packet) Hops() int {
	if p.Direct || p.Medium != Radio {
		return 0
	}
	hops, afterCall := 0, false
	for _, a := range p.Frame.Path[:p.Frame.Used()] {
		_, isAlias := askedHops(a)
		if !isAlias || !afterCall {
			hops++
		}
		afterCall = !isAlias
	}
	return max(hops, 1)
}

// askedHops returns the n of an alias such as WIDEn-N or SPn-N.
func askedHops(a ax25.Address) (n uint8, ok bool) {
	digit := strings.IndexAny(a.Call, "0123456789")
	if digit < 1 || digit != len(a.Call)-1 {
		return 0, false
	}
	return a.Call[digit] - '0', true
}

// heardDirect guesses from the first address of the path whether a packet was heard direct. A
// digipeater that does not insert its call only lowers the count, so WIDE3-2 has been repeated.
// WIDE2-1 is an exception, because many stations send it as their path.
func (e *Engine) heardDirect(f ax25.Frame) bool {
	if len(f.Path) == 0 {
		return true
	}
	first, strict := f.Path[0], e.settings.Heard.StrictDirect
	switch {
	case f.Used() > 0, strict && f.Dest.SSID != 0:
		return false
	case e.isOwn(first), first.Call == "WIDE2" && first.SSID == 1:
		return true
	case strict:
		return strictAskedHops(first) <= first.SSID
	}
	n, isAlias := askedHops(first)
	return !isAlias || n <= first.SSID
}

// strictAskedHops returns the hops that an address asked for, as DIGI_NED reads it. That is the
// number, up to 15, at the end of any call. A call that has an SSID but no such number gives 15,
// the most that is possible.
func strictAskedHops(a ax25.Address) uint8 {
	rest, last := a.Call[:len(a.Call)-1], a.Call[len(a.Call)-1]
	switch {
	case last >= '0' && last <= '5' && strings.HasSuffix(rest, "1"):
		return 10 + last - '0'
	case last >= '0' && last <= '9':
		return last - '0'
	case a.SSID > 0:
		return 15
	}
	return 0
}
