package clients

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

func (s *server) servePTY(ctx context.Context) error {
	t, err := openTerminal()
	if err != nil {
		return fmt.Errorf("cannot make a pseudo-terminal: %w", err)
	}
	defer func() { _ = t.master.Close() }()
	if err := t.link(s.Listen); err != nil {
		return err
	}
	defer t.unlink(s.Listen)
	s.mu.Lock()
	s.attached = t.attached
	s.mu.Unlock()
	for ctx.Err() == nil {
		c := s.admit(ctx, &visit{terminal: t}, s.Listen)
		s.session.Up()
		s.serve(c)
		if err := t.reset(); err != nil {
			return err
		}
	}
	return nil
}

// terminal is a pseudo-terminal whose far side is left closed. The kernel
// then tells whether a client has it open, and nothing piles up while none has.
type terminal struct {
	master *os.File
	raw    syscall.RawConn
	path   string
}

func openTerminal() (*terminal, error) {
	master, far, err := pty.Open()
	if err != nil {
		return nil, err
	}
	t := &terminal{master: master, path: far.Name()}
	// Echo would send every frame heard straight back to the radio.
	_, notRaw := term.MakeRaw(int(far.Fd()))
	// The library leaves the master blocking, where deadlines have no effect.
	notPolled := unix.SetNonblock(int(master.Fd()), true)
	t.raw, err = master.SyscallConn()
	// Members of the station's group may use the radio. If this fails, its own user still can.
	if far.Chown(-1, os.Getgid()) == nil {
		_ = far.Chmod(0o660)
	}
	if err := errors.Join(err, notRaw, notPolled, far.Close()); err != nil {
		_ = master.Close()
		return nil, err
	}
	return t, nil
}

// link replaces only what an earlier run can have left.
func (t *terminal) link(name string) error {
	if target, err := os.Readlink(name); err == nil && strings.HasPrefix(target, "/dev/pts/") {
		_ = os.Remove(name) // Symlink says what is wrong
	}
	err := os.Symlink(t.path, name)
	switch {
	case errors.Is(err, os.ErrExist):
		return fmt.Errorf("%s exists and is not a link to a pseudo-terminal; remove it or choose another name", name)
	case err != nil:
		return fmt.Errorf("cannot make the link %s: %w", name, errors.Unwrap(err))
	}
	return nil
}

func (t *terminal) unlink(name string) {
	if target, _ := os.Readlink(name); target == t.path {
		_ = os.Remove(name)
	}
}

func (t *terminal) attached() (open bool) {
	_ = t.raw.Control(func(fd uintptr) {
		state := []unix.PollFd{{Fd: int32(fd)}}
		_, err := unix.Poll(state, 0)
		for errors.Is(err, unix.EINTR) {
			_, err = unix.Poll(state, 0)
		}
		open = err == nil && state[0].Revents&unix.POLLHUP == 0
	})
	return open
}

// reset throws away what a client left unread, so that the next does not take it for news.
func (t *terminal) reset() error {
	// This fails if a client that stopped reading holds the terminal exclusively, and then only it is affected.
	if far, err := unix.Open(t.path, unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0); err == nil {
		_ = unix.IoctlSetInt(far, unix.TCFLSH, unix.TCIFLUSH)
		_ = unix.Close(far)
	}
	return t.master.SetDeadline(time.Time{})
}

// visit is the connection of one client of a terminal. It starts before the client comes.
type visit struct {
	*terminal
	used atomic.Bool

	mu     sync.Mutex
	closed bool
}

// Read waits for a client and its data, and ends when that client has closed the terminal.
func (v *visit) Read(p []byte) (n int, err error) {
	var failure error
	err = v.raw.Read(func(fd uintptr) bool {
		n, failure = unix.Read(int(fd), p)
		vacant := errors.Is(failure, unix.EIO) && !v.used.Load()
		return !vacant && !errors.Is(failure, unix.EAGAIN)
	})
	if err != nil {
		return 0, err
	}
	if failure != nil || n == 0 {
		return 0, io.EOF
	}
	v.used.Store(true)
	return n, nil
}

// Write discards the data while there is no client.
func (v *visit) Write(p []byte) (int, error) {
	if !v.attached() {
		return len(p), nil
	}
	v.used.Store(true)
	n, err := v.master.Write(p)
	if err == nil && !v.attached() {
		err = io.ErrClosedPipe // it left too soon for Read to notice
	}
	return n, err
}

func (v *visit) SetWriteDeadline(deadline time.Time) error {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.closed {
		return os.ErrClosed
	}
	return v.master.SetWriteDeadline(deadline)
}

// Close ends Read and Write, and leaves the terminal for the next visit.
func (v *visit) Close() error {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.closed = true
	return v.master.SetDeadline(time.Now())
}
