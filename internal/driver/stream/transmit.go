package stream

import (
	"context"
	"sync"

	"digid/core/ax25"
	"digid/ports"
)

// tcpBatch is how many bytes of queued frames go into one write. A serial line gets one
// frame at a time, so that the rest stay where they can still be dropped as stale.
const tcpBatch = 8192

// Encoder appends a frame of one port in the device's protocol.
type Encoder func(buffer []byte, link *ports.Link, frame ax25.Frame) []byte

// Transmit starts writing the frames of all the session's links. A failed write ends the session.
func (c *Conn) Transmit(ctx context.Context, s *ports.Session, encode Encoder) {
	w := &writer{conn: c, encode: encode, batch: 1}
	if c.endpoint.Address != "" {
		w.batch = tcpBatch
	}
	for _, link := range s.Links() {
		s.Go(func() (err error) {
			for err == nil && link.Wait(ctx) {
				err = w.writeBatch(link)
			}
			return err
		})
	}
}

type writer struct {
	conn   *Conn
	encode Encoder
	batch  int

	// mu is held from taking frames until they are written, as the links of one device share its line.
	mu     sync.Mutex
	buffer []byte
}

func (w *writer) writeBatch(link *ports.Link) (err error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for w.buffer = w.buffer[:0]; len(w.buffer) < w.batch; {
		t, ok := link.Take()
		if !ok {
			break
		}
		w.buffer = w.encode(w.buffer, link, t.Frame)
	}
	if len(w.buffer) > 0 {
		_, err = w.conn.Write(w.buffer)
	}
	link.Finish(err)
	return err
}
