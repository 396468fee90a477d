// Package stream opens the byte streams that drivers speak over, TCP connections and serial
// lines, in such a way that no read or write on them can hang for good.
package stream

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"syscall"
	"time"
)

const (
	// dialLimit keeps attempts on a host that does not answer under 5 s apart.
	dialLimit = 4 * time.Second
	// writeLimit is how long the other end may refuse data before it counts as lost.
	writeLimit = 10 * time.Second
	// distantLimit replaces dialLimit and the patience of KeepAlive across the internet.
	distantLimit = 30 * time.Second
)

// KeepAlive finds a TCP peer that went away without a word, such as one that lost power.
var KeepAlive = net.KeepAliveConfig{Enable: true, Idle: 5 * time.Second, Interval: 2 * time.Second, Count: 5}

// Endpoint is a TCP address or, if that is empty, a serial device.
type Endpoint struct {
	Address string
	Path    string
	// Speed is the serial line's bit rate.
	Speed int
	// Silence, unless 0, makes Read fail when nothing has come for so long.
	Silence time.Duration
	// Distant is for a server on the internet, perhaps over a slow and metered link.
	// It gets longer to answer, and no keep-alive probes.
	Distant bool
}

// Place returns the address or the path.
func (e Endpoint) Place() string { return e.Address + e.Path }

// Conflict says why two ports cannot share the endpoint, or returns nil.
func (e Endpoint) Conflict(other Endpoint) error {
	switch {
	case e.Speed != other.Speed:
		return fmt.Errorf("their speeds differ (%d and %d)", e.Speed, other.Speed)
	case e.Silence != other.Silence:
		return errors.New("their timeouts differ")
	}
	return nil
}

// line is what a TCP connection and a serial line have in common.
type line interface {
	io.ReadWriteCloser
	SetReadDeadline(time.Time) error
	SetWriteDeadline(time.Time) error
	// discard throws away what was written and has not left yet.
	discard()
}

type tcpLine struct{ *net.TCPConn }

func (l tcpLine) discard() { _ = l.SetLinger(0) }

// Conn is an open endpoint. Its errors are worded for the log, and do not change from one
// connection to the next. Close ends a blocked Read or Write.
type Conn struct {
	line     line
	endpoint Endpoint
}

// Open connects, with a fresh look-up of the host's name, or opens the serial device.
func (e Endpoint) Open(ctx context.Context) (*Conn, error) {
	c := &Conn{endpoint: e}
	var err error
	if e.Address != "" {
		c.line, err = e.dial(ctx)
	} else {
		c.line, err = openSerial(e.Path, e.Speed)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot open %s: %w", e.Place(), explain(err))
	}
	return c, nil
}

// Read waits for data.
func (c *Conn) Read(p []byte) (int, error) {
	if limit := c.endpoint.Silence; limit > 0 {
		_ = c.line.SetReadDeadline(time.Now().Add(limit)) // fails only when closed, as Read then does
	}
	n, err := c.line.Read(p)
	switch {
	case err == nil:
		return n, nil
	case errors.Is(err, os.ErrDeadlineExceeded):
		return n, fmt.Errorf("%s was silent for %v", c.endpoint.Place(), c.endpoint.Silence)
	case errors.Is(err, io.EOF):
		return n, fmt.Errorf("lost %s: closed at the other end", c.endpoint.Place())
	}
	return n, fmt.Errorf("lost %s: %w", c.endpoint.Place(), explain(err))
}

// Write fails if the other end does not take the data within 10 s.
func (c *Conn) Write(p []byte) (int, error) {
	_ = c.line.SetWriteDeadline(time.Now().Add(writeLimit)) // fails only when closed, as Write then does
	n, err := c.line.Write(p)
	if err == nil {
		return n, nil
	}
	c.line.discard() // or it would go on the air when the other end wakes up
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return n, fmt.Errorf("%s took no data for %v", c.endpoint.Place(), writeLimit)
	}
	return n, fmt.Errorf("lost %s: %w", c.endpoint.Place(), explain(err))
}

// Close closes the connection.
func (c *Conn) Close() { _ = c.line.Close() }

// CloseWith tries for half a second to write some last bytes, and closes the connection.
func (c *Conn) CloseWith(last []byte) {
	timer := time.AfterFunc(500*time.Millisecond, func() {
		c.line.discard()
		c.Close()
	})
	defer timer.Stop()
	_, _ = c.Write(last) // a device that is gone needs no farewell
	c.Close()
}

func (e Endpoint) dial(ctx context.Context) (line, error) {
	deadPeer := KeepAlive.Idle + time.Duration(KeepAlive.Count)*KeepAlive.Interval
	dialer := net.Dialer{Timeout: dialLimit, KeepAliveConfig: KeepAlive, Control: limitRetransmission(deadPeer)}
	if e.Distant {
		dialer = net.Dialer{Timeout: distantLimit, KeepAlive: -1, Control: limitRetransmission(distantLimit)}
	}
	conn, err := dialer.DialContext(ctx, "tcp", e.Address)
	if err != nil {
		return nil, err
	}
	return tcpLine{conn.(*net.TCPConn)}, nil
}

// explain reduces an error to its cause, without system calls and local port numbers.
func explain(err error) error {
	var lookup *net.DNSError
	if errors.As(err, &lookup) {
		if lookup.IsNotFound {
			return errors.New("no such host")
		}
		return errors.New("the host's name could not be looked up")
	}
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	switch {
	case errors.Is(err, syscall.EACCES):
		return fmt.Errorf("%w (a serial device needs its group, often dialout)", err)
	case os.IsTimeout(err):
		return errors.New("no answer")
	}
	return err
}
