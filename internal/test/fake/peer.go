package fake

import (
	"io"
	"net"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/term"

	"digid/internal/test/testenv"
)

type line interface {
	io.ReadWriteCloser
	SetWriteDeadline(time.Time) error
}

// Peer is the far end of a port's TCP connection or serial line. It is unplugged when the test ends.
type Peer struct {
	// Address is where it listens, or else Path is its device. Both last through Unplug and Plug.
	Address, Path string

	t     testing.TB
	serve func(io.ReadWriter)

	mu      sync.Mutex
	holder  io.Closer // the listener, or the far side of the terminal
	current line
}

// NewTCPPeer listens on loopback, and calls serve in a goroutine for each connection, which ends the one before.
func NewTCPPeer(t testing.TB, serve func(io.ReadWriter)) *Peer {
	return start(&Peer{t: t, serve: serve, Address: "127.0.0.1:0"})
}

// NewSerialPeer makes a pseudo-terminal, and calls serve in a goroutine each time it is plugged in.
func NewSerialPeer(t testing.TB, serve func(io.ReadWriter)) *Peer {
	return start(&Peer{t: t, serve: serve, Path: filepath.Join(t.TempDir(), "tty")})
}

func start(p *Peer) *Peer {
	p.t.Helper()
	p.Plug()
	p.t.Cleanup(p.Unplug)
	return p
}

// Plug undoes Unplug.
func (p *Peer) Plug() {
	p.t.Helper()
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.Path != "" {
		p.plugSerial()
		return
	}
	// A child that another test has forked can hold the closed listener until its program starts.
	listener, err := net.Listen("tcp", p.Address)
	for deadline := time.Now().Add(Patience); err != nil && time.Now().Before(deadline); {
		time.Sleep(2 * time.Millisecond)
		listener, err = net.Listen("tcp", p.Address)
	}
	check(p.t, err)
	p.holder, p.Address = listener, listener.Addr().String()
	go p.accept(listener)
}

func (p *Peer) accept(listener net.Listener) {
	for {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		p.mu.Lock()
		if p.holder == listener {
			p.hangUp()
			p.current = conn
			go p.serve(conn)
		} else {
			_ = conn.Close()
		}
		p.mu.Unlock()
	}
}

func (p *Peer) plugSerial() {
	master, far, err := pty.Open()
	if err != nil {
		testenv.Missing(p.t, "no pseudo-terminal: %v", err)
	}
	_, err = term.MakeRaw(int(far.Fd()))
	check(p.t, err)
	check(p.t, allowDeadlines(master))
	check(p.t, os.Symlink(far.Name(), p.Path))
	p.holder, p.current = far, master
	go p.serve(master)
}

// Unplug makes the peer vanish: nothing listens, or the device is gone.
func (p *Peer) Unplug() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.holder != nil {
		_ = p.holder.Close()
		p.holder = nil
	}
	if p.Path != "" {
		_ = os.Remove(p.Path)
	}
	p.hangUp()
}

func (p *Peer) hangUp() {
	if p.current != nil {
		_ = p.current.Close()
		p.current = nil
	}
}

// Write sends bytes as they are. It waits for a TCP connection. On a serial line it does not:
// the bytes are read when the device is opened.
func (p *Peer) Write(data []byte) {
	p.t.Helper()
	var conn line
	Eventually(p.t, "a connection", func() bool {
		p.mu.Lock()
		defer p.mu.Unlock()
		conn = p.current
		return conn != nil
	})
	_ = conn.SetWriteDeadline(time.Now().Add(Patience)) // not every system has them on a terminal
	_, err := conn.Write(data)
	check(p.t, err)
}
