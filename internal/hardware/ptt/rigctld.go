package ptt

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"net"
	"strings"
	"time"
)

const (
	// rigctldTimeout allows for a slow CAT link behind the daemon.
	rigctldTimeout = 2 * time.Second
	// maxRigctldReply bounds a line of reply, in bytes.
	maxRigctldReply = 256
)

// rigctldLine speaks the text protocol of hamlib's rigctld(1): "T 1" keys, "T 0" releases.
type rigctldLine struct {
	address string
	conn    net.Conn
}

func newRigctldLine(s Settings) *rigctldLine {
	return &rigctldLine{address: cmp.Or(s.Device, DefaultRigctld)}
}

func (l *rigctldLine) set(keyed bool) (err error) {
	if l.conn == nil {
		if l.conn, err = net.DialTimeout("tcp", l.address, rigctldTimeout); err != nil {
			return err
		}
	}
	command := "T 0\n"
	if keyed {
		command = "T 1\n"
	}
	_ = l.conn.SetDeadline(time.Now().Add(rigctldTimeout))
	if _, err = io.WriteString(l.conn, command); err == nil {
		err = readReport(l.conn)
	}
	if err != nil {
		l.close()
	}
	return err
}

// readReport reads the answer to a command: "RPRT 0", or a negative hamlib error number.
func readReport(r io.Reader) error {
	line, err := bufio.NewReaderSize(r, maxRigctldReply).ReadSlice('\n')
	if err != nil {
		return fmt.Errorf("no answer from rigctld: %w", err)
	}
	if reply := strings.TrimSpace(string(line)); reply != "RPRT 0" {
		return fmt.Errorf("rigctld answered %q; check that the radio is on and rigctld's --ptt-type", reply)
	}
	return nil
}

func (l *rigctldLine) close() {
	if l.conn != nil {
		_ = l.conn.Close()
		l.conn = nil
	}
}
