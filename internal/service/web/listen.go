package web

import (
	"context"
	"io"
	"log"
	"net"
	"net/http"
	"slices"
	"sync"
	"time"

	"digid/core"
	"digid/internal/config"
	"digid/ports"
)

const (
	maxConnections = 64
	// acceptGap is the least time between new connections, which bounds the work that a flood of them makes.
	acceptGap = 4 * time.Millisecond
	// patience is how long a client may take to send a request, or to begin the next one.
	patience = 10 * time.Second
	// answerLimit is the time for making an answer and for the client to read it.
	answerLimit    = 30 * time.Second
	maxHeaderBytes = 16 << 10
)

// driver is the [ports.Driver] of the listener.
type driver struct {
	config.Web
	site *site
}

func (d driver) Device() string { return d.Listen }

func (d driver) Run(ctx context.Context, session *ports.Session) error {
	listener, err := d.listen(ctx)
	if err != nil {
		return err
	}
	server := &http.Server{
		Handler: d.site.handler(d.Web), ConnState: new(connections).track,
		ReadTimeout: patience, IdleTimeout: patience, WriteTimeout: answerLimit, MaxHeaderBytes: maxHeaderBytes,
		ErrorLog: log.New(io.Discard, "", 0), // a client must not be able to fill the station's log
	}
	session.Go(func() error {
		<-ctx.Done()
		return server.Close()
	})
	session.Up()
	d.site.station.Notify(core.LevelInfo, source, "the page is at http://%s/", d.Listen)
	return server.Serve(listener)
}

func (d driver) listen(ctx context.Context) (net.Listener, error) {
	select {
	case listener := <-d.Opened:
		return listener, nil
	default:
		return new(net.ListenConfig).Listen(ctx, "tcp", d.Listen)
	}
}

// connections bounds the open connections. The one that has been quiet longest
// makes room, so that stuck clients cannot keep a live one out.
type connections struct {
	mu   sync.Mutex
	open []net.Conn // the longest quiet first
}

func (c *connections) track(conn net.Conn, state http.ConnState) {
	if state == http.StateNew {
		defer time.Sleep(acceptGap) // this state is reported by the loop that accepts
		if tcp, ok := conn.(*net.TCPConn); ok {
			// Left to itself, the kernel would hold megabytes for a client that reads nothing.
			_ = tcp.SetWriteBuffer(64 << 10)
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	i := slices.Index(c.open, conn)
	if i >= 0 {
		c.open = slices.Delete(c.open, i, i+1)
	}
	if state == http.StateNew || i >= 0 && state != http.StateClosed {
		c.open = append(c.open, conn)
	}
	if len(c.open) > maxConnections {
		_ = c.open[0].Close()
		c.open = slices.Delete(c.open, 0, 1)
	}
}
