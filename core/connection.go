package core

import (
	"slices"
	"strings"
	"time"

	"digid/core/ax25"
	"digid/core/internal/link"
)

const (
	// MaxLine is the longest line that a connection takes. The rest of a longer one is dropped.
	MaxLine = 256
	// MaxUnsent is the most bytes that may wait to be sent on a connection.
	MaxUnsent = 16 << 10

	// linger is how long a connection that was idle may take to disconnect.
	linger = time.Minute
	// answerTime is how long a reply on a connection gets to be sent.
	answerTime = 10 * time.Second
)

// Connection is an AX.25 connection that a [Listener] has accepted. It carries lines of text.
type Connection struct {
	Port string
	// From is the caller and To the address that it called. Path leads back to the caller.
	From, To ax25.Address
	Path     []ax25.Address
	// OnLine, unless nil, is given each line, without its end. OnClose, unless nil, is called once.
	OnLine  func(line string)
	OnClose func(reason string)

	engine      *Engine
	listener    *Listener
	link        *link.Link
	last        *Packet
	line        []byte
	afterCR     bool
	closing     bool // it takes and gives no more lines
	over        bool // the listener has been told
	timer, idle *Timer
}

func (e *Engine) newConnection(l *Listener, p *Packet) *Connection {
	plain := func(a ax25.Address) ax25.Address { return ax25.Address{Call: a.Call, SSID: a.SSID} }
	c := &Connection{Port: p.Port, From: plain(p.Frame.Source), To: plain(p.Frame.Dest), engine: e, listener: l, last: p}
	for _, a := range slices.Backward(p.Frame.Path) {
		c.Path = append(c.Path, plain(a))
	}
	return c
}

func (c *Connection) open(request link.Frame) {
	e, l := c.engine, c.listener
	timing := link.Timing{Frack: l.Frack, RespTime: l.RespTime, Check: l.Check, MaxFrame: l.MaxFrame, Retry: l.Retry}
	c.link = link.Answer(e.uptime, timing, link.Owner{Hops: len(c.Path), Send: c.send, Deliver: c.deliver}, request)
	e.connections = append(e.connections, c)
	e.Notify(LevelInfo, c.Port, "%s has connected to %s", c.From, c.To)
	c.stayAwake()
	c.schedule()
	l.Accept(c)
}

func (c *Connection) receive(p *Packet, f link.Frame) {
	waiting := c.link.Waiting()
	c.last = p
	if c.link.Receive(c.engine.uptime, f); c.link.Waiting() < waiting {
		c.stayAwake()
	}
	c.schedule()
}

// deliver cuts bytes into lines. Terminals end a line with CR, with LF, or with both.
func (c *Connection) deliver(data string) {
	c.stayAwake()
	for i := 0; i < len(data) && !c.closing; i++ {
		b, afterCR := data[i], c.afterCR
		switch c.afterCR = b == '\r'; {
		case b == '\n' && afterCR:
		case b == '\r' || b == '\n':
			line := string(c.line)
			if c.line = c.line[:0]; c.OnLine != nil {
				c.OnLine(line)
			}
		case len(c.line) < MaxLine:
			c.line = append(c.line, b)
		}
	}
}

// Room returns how many more bytes Write takes now.
func (c *Connection) Room() int {
	if c.closing {
		return 0
	}
	return MaxUnsent - c.link.Waiting()
}

// Lines returns text as a connection sends it: each line ends in CR, and other control bytes are made harmless.
func Lines(text string) string {
	var out strings.Builder
	for line := range strings.SplitSeq(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), "\n") {
		for _, r := range strings.ToValidUTF8(line, "?") {
			if r < ' ' || r >= 0x7f && r < 0xa0 {
				r = '?'
			}
			out.WriteRune(r)
		}
		out.WriteByte('\r')
	}
	return out.String()
}

// Write sends the [Lines] of text, and reports false if there is no room for them.
func (c *Connection) Write(text string) bool {
	if text = Lines(text); len(text) > c.Room() {
		return false
	}
	c.link.Write(c.engine.uptime, text)
	c.schedule()
	return true
}

// Close disconnects once the caller has all that was written. No further line is delivered.
func (c *Connection) Close() {
	if !c.closing {
		c.closing = true
		c.link.Close(c.engine.uptime)
		c.schedule()
	}
}

// Ask runs a query as if the caller had sent it in a message, but hands every reply to show.
// With owner set it has the sysop's rights.
func (c *Connection) Ask(text string, owner bool, show func(reply string)) {
	e := c.engine
	e.policy.Query(&Query{
		From: c.From.String(), To: e.callOn(c.Port).String(), Text: text, Port: c.Port, Asker: AskerRadio, Packet: c.last, Owner: owner,
		engine: e, asked: e.uptime, show: show,
	})
}

func (c *Connection) schedule() {
	e := c.engine
	c.timer.Stop()
	state, reason := c.link.State()
	if state == link.Closed {
		c.ended(reason)
	}
	if at, ok := c.link.Due(); ok && slices.Contains(e.connections, c) {
		c.timer = e.After(at-e.uptime, func() {
			c.link.Run(e.uptime)
			c.schedule()
		})
	} else if state == link.Closed {
		c.remove(reason)
	}
}

func (c *Connection) stayAwake() {
	e := c.engine
	c.idle.Stop()
	c.idle = e.After(c.listener.Idle, func() {
		c.ended("idle for too long")
		c.link.Abort(e.uptime)
		c.schedule()
		c.idle = e.After(linger, func() { c.remove("") })
	})
}

// ended tells the listener, once. The link may still have a last frame to send.
func (c *Connection) ended(reason string) {
	if c.over {
		return
	}
	c.closing, c.over = true, true
	c.engine.Notify(LevelInfo, c.Port, "the connection with %s has ended: %s", c.From, reason)
	if c.OnClose != nil {
		c.OnClose(reason)
	}
}

func (c *Connection) remove(reason string) {
	c.timer.Stop()
	c.idle.Stop()
	c.engine.connections = slices.DeleteFunc(c.engine.connections, func(other *Connection) bool { return other == c })
	c.ended(reason)
}
