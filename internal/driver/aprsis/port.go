// Package aprsis is a client of an APRS-IS server, after the pages "Connecting to APRS-IS",
// "q Construct" and "IGate Details" of aprs-is.net. Which packets pass is for the scripts to say.
package aprsis

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"

	"digid/core"
	"digid/internal/driver/stream"
	"digid/ports"
)

// Passcode proves the login. It prints as stars with any verb, so that it cannot slip into a log.
type Passcode int

// NoPasscode logs in to receive only.
const NoPasscode Passcode = -1

// Format implements [fmt.Formatter].
func (Passcode) Format(out fmt.State, _ rune) { _, _ = out.Write([]byte("*****")) }

// Port is a login on a server.
type Port struct {
	Server stream.Endpoint
	// Spares are the addresses of further servers. Each attempt is on the next of all.
	Spares   []string
	Login    string
	Passcode Passcode
	// Filter asks the server for more than the messages to stations that were gated.
	Filter string
	// OneWay says that nothing goes from the internet to the radio, which qAO tells the network.
	OneWay bool
}

// Device implements [ports.Driver].
func (p Port) Device() string { return p.describe(strings.Join(p.addresses(), " or ")) }

func (p Port) describe(server string) string {
	return fmt.Sprintf("APRS-IS server %s as %s", server, p.Login)
}

func (p Port) addresses() []string { return append([]string{p.Server.Address}, p.Spares...) }

// Run implements [ports.Driver].
func (p Port) Run(ctx context.Context, s *ports.Session) error {
	all := p.addresses()
	p.Server.Address = all[s.Number()%len(all)]
	conn, err := p.Server.Open(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	if _, err := conn.Write([]byte(p.loginLine())); err != nil {
		return err
	}
	c := &client{Port: p, conn: conn, session: s, link: s.Links()[0]}
	s.Go(func() error { return c.awaitAnswer(ctx) })
	s.Go(c.receive)
	s.Go(func() error { return c.transmit(ctx) })
	<-ctx.Done()
	return nil
}

type client struct {
	Port
	conn    *stream.Conn
	session *ports.Session
	link    *ports.Link

	answered, heard atomic.Bool

	mu sync.Mutex
	// greeting is the server's first comment, and said its latest that was no keep-alive.
	greeting, said string
}

func (c *client) receive() error {
	lines := stream.NewLines(c.conn, "\n", MaxLine)
	for {
		line, err := lines.Read()
		line, _, _ = strings.Cut(line, "\r")
		switch {
		case errors.Is(err, stream.ErrLongLine):
			c.link.Garbage(err.Error())
		case err != nil && !c.answered.Load():
			// A server that is full, or that refuses the login, says so and hangs up.
			return c.withLastWords(err)
		case err != nil:
			return err
		case strings.HasPrefix(line, "#"):
			if err := c.comment(line); err != nil {
				return err
			}
		case line != "":
			c.heard.Store(true)
			c.link.Hear(core.Reception{Data: []byte(line), Text: true})
		}
	}
}

func (c *client) transmit(ctx context.Context) error {
	for c.link.Wait(ctx) {
		t, ok := c.link.Take()
		if !ok {
			continue
		}
		line, err := c.line(t)
		if err != nil {
			c.link.Finish(err)
			continue
		}
		_, err = c.conn.Write([]byte(line))
		if c.link.Finish(err); err != nil {
			return err
		}
	}
	return nil
}
