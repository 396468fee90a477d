package stream

import (
	"errors"
	"os"
	"syscall"
	"time"

	"go.bug.st/serial"
	"golang.org/x/sys/unix"
)

// limitRetransmission covers the half-open link that keep-alive does not: the kernel
// sends no probes while data is unacknowledged, and would retransmit for a quarter of an hour.
func limitRetransmission(limit time.Duration) func(_, _ string, socket syscall.RawConn) error {
	return func(_, _ string, socket syscall.RawConn) error {
		return socket.Control(func(fd uintptr) {
			// An emulator may lack the option. The link then only takes longer to be found dead.
			_ = unix.SetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_USER_TIMEOUT, int(limit.Milliseconds()))
		})
	}
}

type serialLine struct {
	*os.File
	raw syscall.RawConn
}

// openSerial has the library set up the line, but reads and writes through a file
// of its own, because nothing ends a blocked Write of the library's.
func openSerial(path string, speed int) (line, error) {
	file, err := os.OpenFile(path, os.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	l := serialLine{File: file}
	if l.raw, err = file.SyscallConn(); err == nil {
		err = l.setUp(speed)
	}
	if err != nil {
		_ = file.Close()
		return nil, err
	}
	return l, nil
}

func (l serialLine) setUp(speed int) error {
	// Unlike the terminal's exclusive mode, this lock ends with the process even on a pty.
	err := l.control(func(fd int) error { return unix.Flock(fd, unix.LOCK_EX|unix.LOCK_NB) })
	if errors.Is(err, unix.EWOULDBLOCK) {
		return errors.New("another port or program has it open")
	}
	port, err := serial.Open(l.Name(), &serial.Mode{BaudRate: speed})
	if err != nil {
		return err
	}
	return port.Close()
}

func (l serialLine) discard() {
	_ = l.control(func(fd int) error { return unix.IoctlSetInt(fd, unix.TCFLSH, unix.TCOFLUSH) })
}

func (l serialLine) control(call func(fd int) error) error {
	var result error
	if err := l.raw.Control(func(fd uintptr) { result = call(int(fd)) }); err != nil {
		return err
	}
	return result
}
