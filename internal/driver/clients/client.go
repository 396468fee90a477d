package clients

import (
	"context"
	"errors"
	"io"
	"os"
	"sync"
	"time"

	"digid/ports"
)

// A client is dropped when it is maxBacklog bytes behind, or takes nothing for maxStall.
const (
	maxBacklog = 512 << 10
	maxStall   = 10 * time.Second

	errNotReading = misconduct("it stopped reading")
)

// connection is a client's stream. Close ends a blocked Read or Write.
type connection interface {
	io.ReadWriteCloser
	SetWriteDeadline(time.Time) error
}

type client struct {
	name     string
	conn     connection
	protocol protocol
	ctx      context.Context
	end      context.CancelCauseFunc
	wake     chan struct{}

	mu      sync.Mutex
	backlog []byte
}

func newClient(ctx context.Context, conn connection, name string) *client {
	c := &client{name: name, conn: conn, wake: make(chan struct{}, 1)}
	c.ctx, c.end = context.WithCancelCause(ctx)
	return c
}

// run returns why the client is gone.
func (c *client) run(session *ports.Session) error {
	var busy sync.WaitGroup
	for _, work := range []func() error{c.write, func() error { return c.protocol.serve(c.conn) }} {
		busy.Add(1)
		session.Go(func() error {
			defer busy.Done()
			c.end(work())
			return nil
		})
	}
	<-c.ctx.Done()
	_ = c.conn.Close()
	busy.Wait()
	return context.Cause(c.ctx)
}

// send never blocks.
func (c *client) send(data []byte) {
	if len(data) == 0 {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.backlog)+len(data) > maxBacklog {
		c.end(errNotReading)
		return
	}
	c.backlog = append(c.backlog, data...)
	select {
	case c.wake <- struct{}{}:
	default:
	}
}

func (c *client) write() error {
	for {
		select {
		case <-c.wake:
		case <-c.ctx.Done():
			return nil
		}
		c.mu.Lock()
		data := c.backlog
		c.backlog = nil
		c.mu.Unlock()
		for len(data) > 0 {
			_ = c.conn.SetWriteDeadline(time.Now().Add(maxStall)) // fails only when closed, as Write then does
			n, err := c.conn.Write(data)
			if late := errors.Is(err, os.ErrDeadlineExceeded); late && n == 0 {
				return errNotReading
			} else if err != nil && !late {
				return err
			}
			data = data[n:]
		}
	}
}
