//go:build !linux

package stream

import (
	"syscall"
	"time"

	"go.bug.st/serial"
)

func limitRetransmission(time.Duration) func(_, _ string, _ syscall.RawConn) error { return nil }

func openSerial(path string, speed int) (line, error) {
	port, err := serial.Open(path, &serial.Mode{BaudRate: speed})
	if err != nil {
		return nil, err
	}
	return withDeadlines(port), nil
}
