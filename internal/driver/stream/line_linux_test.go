package stream

import (
	"net"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"

	"digid/internal/test/testenv"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// halfOpen returns a connection whose other end ignores every packet, like a host that lost power.
func halfOpen(t *testing.T) *Conn {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	defer func() { _ = listener.Close() }()
	conn, err := Endpoint{Address: listener.Addr().String(), Silence: time.Minute}.Open(t.Context())
	check(t, err)
	t.Cleanup(conn.Close)
	far, err := listener.Accept()
	check(t, err)
	t.Cleanup(func() { _ = far.Close() })
	testenv.Deafen(t, far.(*net.TCPConn))
	return conn
}

func TestHalfOpenLinkIsNoticed(t *testing.T) {
	usual := KeepAlive
	defer func() { KeepAlive = usual }()
	KeepAlive.Idle, KeepAlive.Interval, KeepAlive.Count = time.Second, time.Second, 1
	idle, sending := halfOpen(t), halfOpen(t)
	_, err := sending.Write([]byte("never acknowledged"))
	check(t, err)
	for _, conn := range []*Conn{idle, sending} {
		if _, err := conn.Read(make([]byte, 1)); err == nil || !strings.HasSuffix(err.Error(), ": no answer") {
			t.Errorf("Read gave %v", err)
		}
	}
}

func TestSerialLine(t *testing.T) {
	master, far, err := pty.Open()
	check(t, err)
	defer func() { _, _ = master.Close(), far.Close() }()
	at := Endpoint{Path: far.Name(), Speed: 19200}
	conn, err := at.Open(t.Context())
	check(t, err)
	defer conn.Close()
	settings, err := unix.IoctlGetTermios(int(far.Fd()), unix.TCGETS)
	check(t, err)
	if settings.Cflag&unix.CBAUD != unix.B19200 || settings.Lflag&(unix.ECHO|unix.ICANON) != 0 {
		t.Errorf("the line is set to %+v", settings)
	}
	if _, err := at.Open(t.Context()); err == nil || !strings.Contains(err.Error(), "has it open") {
		t.Errorf("a second Open gave %v", err)
	}
	time.AfterFunc(50*time.Millisecond, conn.Close)
	if _, err := conn.Write(make([]byte, 1<<20)); err == nil || !strings.Contains(err.Error(), "closed") {
		t.Errorf("a blocked Write ended with %v", err)
	}
}
