package ptt

import "golang.org/x/sys/unix"

// prepareLines does what the serial library cannot, and returns a function to call once the library
// has opened the port. Failures are left for the library to report.
//
// Linux raises RTS and DTR on open: lowering them with the very next call leaves a pulse too short
// for a transmitter to come up. It lowers them on the last close if HUPCL is set, which releases an
// ordinary PTT even after a crash, but would key an inverted one.
func prepareLines(path string, idle bool) (done func()) {
	fd, err := unix.Open(path, unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return func() {}
	}
	if !idle {
		_ = unix.IoctlSetPointerInt(fd, unix.TIOCMBIC, unix.TIOCM_RTS|unix.TIOCM_DTR)
	}
	return func() {
		if termios, err := unix.IoctlGetTermios(fd, unix.TCGETS); err == nil {
			termios.Cflag |= unix.HUPCL
			if idle {
				termios.Cflag &^= unix.HUPCL
			}
			_ = unix.IoctlSetTermios(fd, unix.TCSETS, termios)
		}
		_ = unix.Close(fd)
	}
}
