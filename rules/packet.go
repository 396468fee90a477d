package rules

import (
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
	"digid/core/aprs"
	"digid/core/ax25"
)

// maxDelay keeps a held repeat from going out when nobody would recognise it any more.
const maxDelay = 10 * time.Minute

// packetValue is a packet as scripts see it: what was heard, and what a rule has made of it so far.
type packetValue struct {
	heard *core.Packet
	frame ax25.Frame

	to      []string // nil for the port that heard it
	delay   time.Duration
	viscous bool
	rule    *core.Rule
	reason  string

	content lua.LValue // made on first use
}

func heardPacket(p *core.Packet) *packetValue { return &packetValue{heard: p, frame: p.Frame} }

// Holds reports the memory that the value takes. See [luavm.Holder].
func (p *packetValue) Holds() (int, lua.LValue) {
	return packetSize(p.heard) + len(p.reason) + 32*len(p.to), p.content
}

// packetSize is the memory that a packet takes, in bytes, once it has been decoded.
func packetSize(p *core.Packet) int {
	const decoded = 900
	if p == nil {
		return 0
	}
	return decoded + 2*len(p.Frame.Body)
}

func (p *packetValue) ports() []string {
	if p.to == nil {
		return []string{p.heard.Port}
	}
	return p.to
}

func (sc *script) newPacket(p *packetValue) lua.LValue { return sc.wrap(packetClass, p) }

func (sc *script) sentPacket(t core.Transmission) lua.LValue {
	port, _ := sc.findPort(t.Port)
	return sc.newPacket(heardPacket(&core.Packet{Frame: t.Frame, Port: t.Port, Medium: port.Medium}))
}

var packetClass = &class{name: "a packet", library: "digi.path"}

// The methods make packets and so refer to the class. Setting them here avoids an initialization
// cycle.
func init() {
	packetClass.text = func(self any) string { return self.(*packetValue).frame.String() }
	packetClass.fields = map[string]func(*script, *lua.LState, any) lua.LValue{
		"source":   textGetter(func(p *packetValue) string { return p.frame.Source.String() }),
		"dest":     textGetter(func(p *packetValue) string { return p.frame.Dest.String() }),
		"path":     getter(packetPath),
		"used":     getter(func(_ *script, p *packetValue) any { return p.frame.Used() }),
		"info":     textGetter(func(p *packetValue) string { return p.frame.Info() }),
		"header":   textGetter(func(p *packetValue) string { return p.frame.Header() }),
		"type":     textGetter(func(p *packetValue) string { return p.frame.Type() }),
		"pid":      getter(packetPID),
		"body":     textGetter(func(p *packetValue) string { return p.frame.Body }),
		"valid":    getter(func(_ *script, p *packetValue) any { return p.frame.Validate() == nil }),
		"port":     textGetter(func(p *packetValue) string { return p.heard.Port }),
		"medium":   textGetter(func(p *packetValue) string { return p.heard.Medium.String() }),
		"direct":   getter(func(_ *script, p *packetValue) any { return p.heard.Direct }),
		"hops":     getter(func(_ *script, p *packetValue) any { return p.heard.Hops() }),
		"repaired": getter(func(_ *script, p *packetValue) any { return p.heard.Signal != nil && p.heard.Signal.Repaired }),
		"signal":   getter(packetSignal),
		"aprs":     getter(packetContent),
		"mistakes": getter(packetMistakes),
		"own_call": getter(packetOwnCall),
		"ports":    getter(func(_ *script, p *packetValue) any { return p.ports() }),
	}
	packetClass.methods = map[string]function{
		"due":     packetDue,
		"with":    derive(packetWith),
		"splice":  derive(packetSplice),
		"cut":     derive(packetCut),
		"to":      derive(packetTo),
		"delay":   derive(packetDelay),
		"because": derive(packetBecause),
		"inner":   packetInner,
	}
}

func packetPath(sc *script, p *packetValue) any {
	list := sc.vm.L.CreateTable(len(p.frame.Path), 0)
	for i, a := range p.frame.Path {
		list.RawSetInt(i+1, lua.LString(a.String()))
	}
	return list
}

func packetPID(_ *script, p *packetValue) any {
	if pid, ok := p.frame.PID(); ok {
		return int(pid)
	}
	return nil
}

func packetSignal(_ *script, p *packetValue) any {
	s := p.heard.Signal
	if s == nil {
		return nil
	}
	signal := record{"level": s.Level, "twist": s.Twist, "quality": s.Quality, "fec": s.FEC}
	if rf := s.RF; rf != nil {
		signal["snr"], signal["offset"], signal["recovered"] = rf.SNR, rf.Offset, rf.Recovered
	}
	return signal
}

func packetContent(sc *script, p *packetValue) any {
	if p.content == nil {
		p.content = sc.value(sc.content(p.heard))
	}
	return p.content
}

// content decodes a packet again if the station has its own names for devices, which the engine does not know.
func (sc *script) content(p *core.Packet) *aprs.Content {
	if devices := sc.set.sources.Devices; devices != nil {
		return new(devices.Decode(p.Frame))
	}
	return p.Content()
}

func packetOwnCall(sc *script, p *packetValue) any {
	if ports := p.ports(); len(ports) == 1 {
		if port, ok := sc.findPort(ports[0]); ok {
			return lua.LString(port.Call.String())
		}
	}
	return lua.LString(sc.settings().Call.String())
}

func packetDue(sc *script, L *lua.LState) int {
	f := receiver[*packetValue](L).frame
	if used := f.Used(); used < len(f.Path) {
		return sc.results(L, lua.LString(f.Path[used].String()))
	}
	return sc.results(L, nil)
}

func packetInner(sc *script, L *lua.LState) int {
	if inner := receiver[*packetValue](L).heard.Inner(); inner != nil {
		return sc.results(L, sc.newPacket(heardPacket(inner)))
	}
	return sc.results(L, nil)
}

// derive makes a method that changes a copy of its packet and returns that.
func derive(change func(sc *script, L *lua.LState, p *packetValue)) function {
	return func(sc *script, L *lua.LState) int {
		p := *receiver[*packetValue](L)
		change(sc, L, &p)
		L.Push(sc.newPacket(&p))
		return 1
	}
}

func packetCut(_ *script, L *lua.LState, p *packetValue) {
	length := L.CheckInt(2)
	if length < 0 {
		L.RaiseError("cut: the length may not be negative")
	}
	if excess := len(p.frame.Info()) - length; excess > 0 {
		p.frame.Body = p.frame.Body[:len(p.frame.Body)-excess]
	}
}

func packetTo(sc *script, L *lua.LState, p *packetValue) {
	p.to = []string{}
	for i := 2; i <= max(2, L.GetTop()); i++ {
		if L.Get(i) == lua.LNil {
			L.RaiseError("to wants the name of a port, not nil")
		}
		p.to = append(p.to, sc.toPorts(L, L.Get(i))...)
	}
}

func packetDelay(_ *script, L *lua.LState, p *packetValue) {
	if p.delay = toDuration(L, "a delay", float64(L.CheckNumber(2))); p.delay > maxDelay {
		L.RaiseError("a repeat may wait at most %g seconds", maxDelay.Seconds())
	}
	p.viscous = readFields(L, "delay", L.Get(3), "viscous").flag("viscous", false)
}

func packetBecause(_ *script, L *lua.LState, p *packetValue) {
	p.reason = shorten(L.CheckString(2))
	if rule := optRule(L, L.Get(3)); rule != nil {
		p.rule = rule
	}
}

func digiUnescape(sc *script, L *lua.LState) int {
	return sc.results(L, ax25.Unescape(L.CheckString(1)))
}

// digiPacket reads TNC-2 text. The packet can be looked at and not repeated, since no port heard it.
func digiPacket(sc *script, L *lua.LState) int {
	frame, err := ax25.ParseInternet(L.CheckString(1))
	if err != nil {
		return sc.results(L, nil, err)
	}
	return sc.results(L, sc.newPacket(heardPacket(&core.Packet{Frame: frame, Medium: core.Feed})))
}
