package clients

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"sync"
	"sync/atomic"

	"digid/core/ax25"
	"digid/internal/driver/stream"
	"digid/ports"
)

// protocol is one client's conversation.
type protocol interface {
	// serve acts on what the client sends, until that fails.
	serve(in io.Reader) error
	// encode returns what the client is to see of a frame, which may be nothing.
	encode(channel int, frame ax25.Frame, sent bool) []byte
}

// misconduct is an error for which a client is cut off, as opposed to one that just leaves.
type misconduct string

func (m misconduct) Error() string { return string(m) }

// server is a Spec that is being served.
type server struct {
	Spec
	session *ports.Session
	link    *ports.Link
	set     *Set
	// attached, if set, says whether a program is behind the one standing client.
	attached func() bool

	received, dropped atomic.Uint64

	mu      sync.Mutex
	clients []*client
	senders []sender
}

func (s *server) serveTCP(ctx context.Context) error {
	listener, err := (&net.ListenConfig{KeepAliveConfig: stream.KeepAlive}).Listen(ctx, "tcp", s.Listen)
	if err != nil {
		return err
	}
	s.session.Go(func() error {
		<-ctx.Done()
		return listener.Close()
	})
	s.session.Up()
	for {
		conn, err := listener.Accept()
		if err != nil {
			return err
		}
		if s.count() >= s.MaxClients {
			s.dropped.Add(1)
			s.link.Warn("refused %s: there are %d clients already (max_clients)", conn.RemoteAddr(), s.MaxClients)
			_ = conn.Close()
			continue
		}
		// Left to itself, the kernel would hold megabytes for a client that reads nothing.
		_ = conn.(*net.TCPConn).SetWriteBuffer(64 << 10)
		c := s.admit(ctx, conn, conn.RemoteAddr().String())
		s.session.Go(func() error {
			s.serve(c)
			return nil
		})
	}
}

func (s *server) admit(ctx context.Context, conn connection, name string) *client {
	c := newClient(ctx, conn, name)
	switch s.Type {
	case AGWPE:
		c.protocol = &agwpeProtocol{server: s, client: c}
	case APRSIS:
		c.protocol = &aprsisProtocol{server: s, client: c}
	default:
		c.protocol = kissProtocol{s}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.clients = append(s.clients, c)
	return c
}

// serve returns when the client is gone and its connection is closed.
func (s *server) serve(c *client) {
	var fault misconduct
	if errors.As(c.run(s.session), &fault) {
		s.dropped.Add(1)
		s.link.Warn("dropped the client at %s: %s", c.name, fault)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.clients = slices.DeleteFunc(s.clients, func(other *client) bool { return other == c })
}

func (s *server) count() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.present()
}

// present is count for a caller that has the lock.
func (s *server) present() int {
	if s.attached != nil && !s.attached() {
		return 0
	}
	return len(s.clients)
}

func (s *server) offer(port string, frame ax25.Frame, sent bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.present() == 0 {
		return
	}
	channel, needsFrame := s.Channel(port), s.Type != APRSIS
	if needsFrame && !sent && slices.Contains(s.Internet, port) {
		if to := s.addresseeChannel(frame); to >= 0 {
			channel, frame = to, s.thirdParty(frame)
		} else if channel >= 0 && frame.Validate() != nil {
			frame = s.thirdParty(frame)
		}
	}
	if channel < 0 || needsFrame && frame.Validate() != nil {
		return
	}
	for _, c := range s.clients {
		c.send(c.protocol.encode(channel, frame, sent))
	}
}

// transmit passes on the bytes of a frame that a client wants sent.
func (s *server) transmit(channel int, data []byte) {
	frame, err := ax25.Parse(data)
	if err == nil {
		err = frame.Validate()
	}
	switch {
	case err != nil:
		s.link.Garbage("a client's frame: " + err.Error())
	case channel >= len(s.Radios):
		s.link.Garbage(fmt.Sprintf("a client's frame for channel %d, which is no port", channel))
	case !s.Transmit:
		s.link.Warn("did not send a client's frame, because transmit = false: %s", frame)
	default:
		s.received.Add(1)
		port, gated := s.Radios[channel].Port, s.IGate && frame.IsAPRS()
		if !gated || !s.Radios[channel].GateOnly {
			s.set.station.Send(port, frame)
		}
		if gated {
			s.noteSender(frame.Source.String(), channel)
			if !slices.Contains(s.Internet, port) {
				s.set.station.Gate(port, frame)
			}
			s.set.deliver(frame, func(*server) bool { return true })
		}
	}
}
