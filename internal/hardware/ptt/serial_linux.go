package ptt

import (
	"errors"
	"fmt"
	"io/fs"

	"golang.org/x/sys/unix"
)

// ttyLines is the descriptor of a serial port.
type ttyLines int

// openSerial does without the serial library, which leaves the lines raised while it sets the port up.
//
// Linux raises RTS and DTR on open: lowering them with the very next call leaves a pulse too short
// for a transmitter to come up. It lowers them on the last close if HUPCL is set, which releases an
// ordinary PTT even after a crash, but would key an inverted one.
func openSerial(path string, idle bool) (modemLines, error) {
	fd, err := unix.Open(path, unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if errors.Is(err, fs.ErrPermission) {
		return nil, errSerialPermission
	} else if err != nil {
		return nil, err
	}
	tty := ttyLines(fd)
	if err := tty.prepare(idle); err != nil {
		_ = unix.Close(fd)
		return nil, fmt.Errorf("%w (%w)", errNoModemLines, err)
	}
	return tty, nil
}

func (t ttyLines) prepare(idle bool) error {
	if err := t.set(unix.TIOCM_RTS|unix.TIOCM_DTR, idle); err != nil {
		return err
	}
	termios, err := unix.IoctlGetTermios(int(t), unix.TCGETS)
	if err != nil {
		return err
	}
	// With flow control the kernel would move RTS by itself, and an echo would reach the radio's CAT port.
	termios.Cflag = termios.Cflag&^(unix.CRTSCTS|unix.HUPCL) | unix.CLOCAL
	termios.Iflag, termios.Lflag = 0, 0
	if !idle {
		termios.Cflag |= unix.HUPCL
	}
	if err := unix.IoctlSetTermios(int(t), unix.TCSETS, termios); err != nil {
		return err
	}
	return unix.IoctlSetInt(int(t), unix.TIOCEXCL, 0) // another program's open would key the radio
}

func (t ttyLines) set(lines int, high bool) error {
	if high {
		return unix.IoctlSetPointerInt(int(t), unix.TIOCMBIS, lines)
	}
	return unix.IoctlSetPointerInt(int(t), unix.TIOCMBIC, lines)
}

func (t ttyLines) SetRTS(high bool) error { return t.set(unix.TIOCM_RTS, high) }
func (t ttyLines) SetDTR(high bool) error { return t.set(unix.TIOCM_DTR, high) }

func (t ttyLines) Close() error {
	_ = unix.IoctlSetInt(int(t), unix.TIOCNXCL, 0)
	return unix.Close(int(t))
}
