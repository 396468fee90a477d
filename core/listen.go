package core

import (
	"slices"
	"time"

	"digid/core/ax25"
	"digid/core/internal/link"
)

const (
	// MaxConnections is the most connections that the station has at once, of all listeners.
	MaxConnections = 16
	// refusalPause is the least time between two answers on a port to callers that get no connection.
	refusalPause = 2 * time.Second
	// blockedPause is how long connections wait after a port has refused one of their frames.
	blockedPause = 10 * time.Second
)

// Listener accepts AX.25 connections. Start from [DefaultListener].
type Listener struct {
	// Rule is where the listener is defined.
	Rule Rule
	// Calls are the addresses that it answers to. With none, that is the station's callsign on each port.
	Calls []ax25.Address
	Ports []string

	// Frack is the wait for an answer, RespTime the wait before an acknowledgement, and Check the silence
	// after which the caller is polled, or 0. MaxFrame is the window, 1 to 7. A Retry of 0 is no limit.
	Frack, RespTime, Check time.Duration
	MaxFrame, Retry        int

	// Limit is the most connections at once. One that carries no data for Idle is closed.
	Limit int
	Idle  time.Duration
	// Airtime is the part of any five minutes, from 0 to 1, that a port's connections may take together.
	// They also count as [ClassOwn].
	Airtime float64

	// Accept is given each new connection.
	Accept func(*Connection)
}

// DefaultListener returns the usual parameters.
func DefaultListener() Listener {
	return Listener{
		Frack: 5 * time.Second, RespTime: time.Second, Check: 3 * time.Minute, MaxFrame: 4, Retry: 10,
		Limit: 3, Idle: 5 * time.Minute, Airtime: 0.12,
	}
}

// Listen answers calls until stop is called, which also closes the listener's connections.
// Of two listeners for one address, the first gets the calls.
func (e *Engine) Listen(l Listener) (stop func()) {
	for _, port := range l.Ports {
		for _, call := range e.callsOf(&l, port) {
			if first := e.listenerFor(port, call); first != nil {
				e.Notify(LevelWarning, port, "%s gets no connection to %s, because %s answers those; give it another name with calls", l.Rule, call, first.Rule)
			}
		}
	}
	e.listeners = append(e.listeners, &l)
	return func() {
		e.listeners = slices.DeleteFunc(e.listeners, func(other *Listener) bool { return other == &l })
		for _, c := range e.connections {
			if c.listener == &l {
				c.OnLine, c.OnClose = nil, nil
				c.Write("The service has stopped, or is starting again")
				c.Close()
			}
		}
	}
}

func (e *Engine) callsOf(l *Listener, port string) []ax25.Address {
	if l.Calls == nil {
		return []ax25.Address{e.callOn(port)}
	}
	return l.Calls
}

func (e *Engine) listenerFor(port string, call ax25.Address) *Listener {
	for _, l := range e.listeners {
		if slices.Contains(l.Ports, port) && slices.ContainsFunc(e.callsOf(l, port), call.Is) {
			return l
		}
	}
	return nil
}

// takeConnection hands a frame to its connection, or answers a call.
func (e *Engine) takeConnection(d *Decision) {
	p, f := d.Packet, d.Packet.Frame
	// A frame with unused digipeaters in its path is ignored: it will be heard again when they have
	// repeated it.
	if f.IsUI() || p.Medium != Radio || f.Used() < len(f.Path) || e.isOwn(f.Source) || e.cameThroughHere(f) {
		return
	}
	// AX.25 version 1 gives both bits the same value. Such frames are treated as commands.
	frame := link.Frame{Command: f.Dest.Marked || !f.Source.Marked, Body: f.Body}
	note := func(l *Listener, result Result, reason string) {
		d.add(Step{Rule: l.Rule, Result: result, Reason: reason, Afterwards: true})
	}
	if i := slices.IndexFunc(e.connections, func(c *Connection) bool {
		return c.Port == p.Port && c.From.Is(f.Source) && c.To.Is(f.Dest)
	}); i >= 0 {
		c := e.connections[i]
		if !c.link.Restarts(frame) {
			note(c.listener, ResultAnswered, f.Type()+" of a connection")
			c.receive(p, frame)
			return
		}
		c.remove("the caller connected again")
	}
	l := e.listenerFor(p.Port, f.Dest)
	if l == nil {
		return
	}
	c, port := e.newConnection(l, p), e.ports[p.Port]
	refusal, wanted := link.Refusal(frame)
	switch {
	case !wanted:
		note(l, ResultIgnored, f.Type()+" belongs to no connection")
	case port.muted || port.ReceiveOnly:
		note(l, ResultIgnored, "no answer can go out on port "+p.Port)
	case frame.Opens() && e.hasRoom(l):
		note(l, ResultAnswered, "connection accepted")
		c.open(frame)
	case e.uptime >= port.links.refuseAt && c.trySend(refusal):
		port.links.refuseAt = e.uptime + refusalPause
		note(l, ResultAnswered, whyRefused(frame, f.Type()))
	default:
		note(l, ResultIgnored, whyRefused(frame, f.Type())+", and the port has no time to say so")
	}
}

func whyRefused(f link.Frame, kind string) string {
	switch {
	case f.Opens():
		return "there are too many connections"
	case kind == "SABME":
		return "the caller must use AX.25 version 2.0"
	}
	return kind + " belongs to no connection"
}

func (e *Engine) hasRoom(l *Listener) bool {
	own := 0
	for _, c := range e.connections {
		if c.listener == l {
			own++
		}
	}
	return own < l.Limit && len(e.connections) < MaxConnections
}

// linkTime is how a port's connections share its time.
type linkTime struct {
	meter
	// Frames that are sent at the time burstAt go out together. After them, none is sent until freeAt. A
	// TNC sends frames in the order that it got them, so this keeps a repeat from waiting behind more
	// than one window.
	burstAt, freeAt time.Duration
	burstOf         *Connection
	refuseAt        time.Duration
}

// send transmits a frame of the connection, unless its port has no time for that now.
func (c *Connection) send(f link.Frame) (airtime time.Duration, ok bool) {
	e, port := c.engine, c.engine.ports[c.Port]
	if port == nil {
		return 0, false
	}
	frame := ax25.Frame{Dest: c.From, Source: c.To, Path: c.Path, Body: f.Body}
	frame.Dest.Marked, frame.Source.Marked = f.Command, !f.Command
	t := &port.links
	airtime = port.AirtimeOf(frame)
	if e.uptime < t.freeAt && (e.uptime != t.burstAt || t.burstOf != c) || t.total(e.uptime)+airtime > airtimeOf(c.listener.Airtime) {
		return 0, false
	}
	if e.Send(Transmission{Port: c.Port, Frame: frame, Origin: OriginStation, Why: "connection with " + c.From.String()}) != nil {
		t.burstOf, t.freeAt = nil, e.uptime+blockedPause
		return 0, false
	}
	t.add(e.uptime, airtime)
	t.burstAt, t.burstOf, t.freeAt = e.uptime, c, max(t.freeAt, e.uptime)+airtime
	return airtime, true
}

func (c *Connection) trySend(f link.Frame) bool {
	_, ok := c.send(f)
	return ok
}
