package stream

import (
	"io"
	"net"

	"go.bug.st/serial"
)

// pipedLine is the near end of a pipe whose far end is copied to and from a serial port.
type pipedLine struct {
	net.Conn
	port serial.Port
}

// withDeadlines gives a port deadlines, and a Close that ends a blocked Write, on
// systems where a serial device cannot be used as an ordinary file.
func withDeadlines(port serial.Port) line {
	near, far := net.Pipe()
	go func() {
		_, _ = io.Copy(far, port) // the near end sees any failure as the end of the stream
		_ = far.Close()
	}()
	go func() {
		_, _ = io.Copy(port, far)
		_ = far.Close()
		_ = port.Close()
	}()
	return pipedLine{near, port}
}

// discard makes room in the port, so that a blocked write returns and the port is closed.
func (l pipedLine) discard() { _ = l.port.ResetOutputBuffer() }
