package console

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"strings"
	"sync"
	"time"

	"digid/core"
	"digid/internal/config"
	"digid/internal/inspect/display"
	"digid/internal/station"
)

const (
	maxSessions = 16
	// patience is how long a client may take to send its command or to read a line.
	patience    = 10 * time.Second
	monitorSize = 1024

	checkInterval = 400 * time.Millisecond
	quietFailures = 10
)

// Server is a [station.Service] that serves the console.
type Server struct {
	// These belong to the engine's goroutine.
	path     string
	stop     context.CancelFunc
	stopped  chan struct{}
	monitors map[chan core.Event]bool

	sessions chan struct{}
}

// NewServer returns a server that listens once it is configured.
func NewServer() *Server {
	s := &Server{stop: func() {}, stopped: make(chan struct{}), monitors: map[chan core.Event]bool{}, sessions: make(chan struct{}, maxSessions)}
	close(s.stopped)
	return s
}

// Configure moves the socket if its path has changed.
func (s *Server) Configure(st *station.Station, c *config.Config) {
	if c.Console == s.path {
		return
	}
	s.stop()
	ctx, stop := context.WithCancel(context.Background())
	previous, stopped := s.stopped, make(chan struct{})
	s.path, s.stop, s.stopped = c.Console, stop, stopped
	go func() {
		defer close(stopped)
		if <-previous; c.Console != "" {
			s.serve(ctx, st, c.Console)
		}
	}()
}

// Observe passes an event to those who watch. One who does not keep up misses some.
func (s *Server) Observe(e core.Event) {
	for events := range s.monitors {
		select {
		case events <- e:
		default:
		}
	}
}

// Close ends all sessions and removes the socket.
func (s *Server) Close() {
	s.stop()
	<-s.stopped
}

// serve listens until ctx ends, and again whenever the socket has been removed.
func (s *Server) serve(ctx context.Context, st *station.Station, path string) {
	var sessions sync.WaitGroup
	defer sessions.Wait()
	for failures, again := 0, false; ctx.Err() == nil; again = true {
		if listener, err := listen(path); err == nil {
			if failures = 0; again {
				st.Notify(core.LevelInfo, "console", "listens at %s again", path)
			}
			s.accept(ctx, st, listener, &sessions)
		} else if failures++; !again || failures == quietFailures { // a state folder takes a moment to come back
			failures = quietFailures
			st.Notify(core.LevelWarning, "console", "there is no console: %v; [console] socket can name another place", err)
		}
		select {
		case <-ctx.Done():
		case <-time.After(checkInterval):
		}
	}
}

// accept takes clients until ctx ends or the socket is gone.
func (s *Server) accept(ctx context.Context, st *station.Station, listener *socket, sessions *sync.WaitGroup) {
	defer listener.close()
	defer context.AfterFunc(ctx, func() { _ = listener.Close() })()
	for ctx.Err() == nil && !listener.removed() {
		_ = listener.SetDeadline(time.Now().Add(checkInterval))
		conn, err := listener.Accept()
		if err != nil {
			time.Sleep(10 * time.Millisecond) // time is up, it is closed, or we are out of files for now
			continue
		}
		select {
		case s.sessions <- struct{}{}:
			sessions.Go(func() {
				defer func() { <-s.sessions }()
				(&session{server: s, station: st, conn: conn}).run(ctx)
			})
		default:
			_, _ = io.WriteString(conn, errorMark+"too many consoles are open\n")
			_ = conn.Close()
		}
	}
}

// session is one command of one client.
type session struct {
	server  *Server
	station *station.Station
	conn    net.Conn
	// ctx ends when the client leaves or the server stops.
	ctx context.Context
}

func (s *session) run(ctx context.Context) {
	var leave context.CancelFunc
	s.ctx, leave = context.WithCancel(ctx)
	defer leave()
	context.AfterFunc(s.ctx, func() { _ = s.conn.Close() })
	_ = s.conn.SetReadDeadline(time.Now().Add(patience))
	line, err := bufio.NewReader(io.LimitReader(s.conn, maxCommand)).ReadString('\n')
	if err != nil {
		_ = s.send(errorMark, fmt.Sprintf("a command is one line of up to %d bytes", maxCommand))
		return
	}
	_ = s.conn.SetReadDeadline(time.Time{})
	go func() {
		_, _ = io.Copy(io.Discard, s.conn)
		leave()
	}()
	if err := s.execute(strings.TrimSpace(line)); err != nil {
		_ = s.send(errorMark, display.SafeLines(err.Error())) // the client may have left
	}
}

func (s *session) send(mark, text string) error {
	var marked strings.Builder
	for line := range strings.Lines(text) {
		marked.WriteString(mark + strings.TrimSuffix(line, "\n") + "\n")
	}
	_ = s.conn.SetWriteDeadline(time.Now().Add(patience))
	_, err := io.WriteString(s.conn, marked.String())
	return err
}

// Write sends whole lines of output, which must be safe for a terminal.
func (s *session) Write(p []byte) (int, error) { return len(p), s.send(outputMark, string(p)) }
