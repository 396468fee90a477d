package mqtt

import (
	"bufio"
	"context"
	"crypto/tls"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"net/url"
	"sync/atomic"

	paho "github.com/eclipse/paho.mqtt.golang"
)

// maxPacket has room for the largest message with its topic.
const maxPacket = MaxPayload + maxTopic + 4

func dialer(ctx context.Context, skipped *atomic.Int32) paho.OpenConnectionFunc {
	return func(u *url.URL, _ paho.ClientOptions) (net.Conn, error) {
		plain := &net.Dialer{Timeout: patience}
		dial := plain.DialContext
		if u.Scheme == "mqtts" {
			dial = (&tls.Dialer{NetDialer: plain}).DialContext
		}
		conn, err := dial(ctx, "tcp", u.Host)
		if err != nil {
			return nil, err
		}
		return guardedConn{conn, &guard{in: bufio.NewReader(conn), skipped: skipped}}, nil
	}
}

type guardedConn struct {
	net.Conn
	guard *guard
}

func (c guardedConn) Read(p []byte) (int, error) { return c.guard.Read(p) }

// guard passes on the packets of a stream, and skips those that are too large.
// The library would make room for whatever length is announced, up to 256 MB.
type guard struct {
	in      *bufio.Reader
	skipped *atomic.Int32
	// left is the bytes of the present packet that have not been passed on.
	left int
}

func (g *guard) Read(p []byte) (int, error) {
	for g.left == 0 {
		size, err := g.nextSize()
		if err != nil {
			return 0, err
		}
		if size <= maxPacket {
			g.left = size
			break
		}
		g.skipped.Add(1)
		if _, err := io.CopyN(io.Discard, g.in, int64(size)); err != nil {
			return 0, err
		}
	}
	n, err := g.in.Read(p[:min(len(p), g.left)])
	g.left -= n
	return n, err
}

// nextSize looks at the fixed header (MQTT 3.1.1, 2.2): a byte, and the remaining length in up to four.
func (g *guard) nextSize() (int, error) {
	for size := 2; size <= 5; size++ {
		header, err := g.in.Peek(size)
		if err != nil {
			return 0, err
		}
		if length, n := binary.Uvarint(header[1:]); n > 0 {
			return size + int(length), nil
		}
	}
	return 0, errors.New("the other end does not speak MQTT")
}
