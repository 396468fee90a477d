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
	// modeTimeout is short, as some programs that stand in for rigctld ignore the question.
	modeTimeout = 500 * time.Millisecond
	// maxRigctldReply bounds a line of reply, in bytes.
	maxRigctldReply = 256
)

// rigctldLine speaks the text protocol of hamlib's rigctld(1): "T 1" keys, "T 0" releases.
// Started with --vfo, it wants a VFO in each command, and waits for ever without one.
type rigctldLine struct {
	address string
	conn    net.Conn
	vfo     string // "", or the argument and a blank
}

func newRigctldLine(s Settings) *rigctldLine {
	return &rigctldLine{address: cmp.Or(s.Device, DefaultRigctld)}
}

func (l *rigctldLine) set(keyed bool) (err error) {
	if l.conn == nil {
		if err := l.connect(); err != nil {
			return err
		}
	}
	command := "T " + l.vfo + "0\n"
	if keyed {
		command = "T " + l.vfo + "1\n"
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

// connect asks each time which form the commands take, since rigctld may have been started anew.
func (l *rigctldLine) connect() (err error) {
	if l.conn, err = net.DialTimeout("tcp", l.address, rigctldTimeout); err != nil {
		return err
	}
	_ = l.conn.SetDeadline(time.Now().Add(modeTimeout))
	_, _ = io.WriteString(l.conn, "\\chk_vfo\n") // if this fails, so does the reading
	reply, err := readReply(l.conn)
	if l.vfo = ""; strings.TrimPrefix(reply, "CHKVFO ") == "1" { // hamlib 3 has the prefix
		l.vfo = "currVFO "
	}
	if err != nil {
		l.close() // a late answer must not pass for that to a command
		l.conn, err = net.DialTimeout("tcp", l.address, rigctldTimeout)
	}
	return err
}

func readReply(r io.Reader) (string, error) {
	line, err := bufio.NewReaderSize(r, maxRigctldReply).ReadSlice('\n')
	if err != nil {
		return "", fmt.Errorf("no answer from rigctld: %w", err)
	}
	return strings.TrimSpace(string(line)), nil
}

// readReport reads the answer to a command: "RPRT 0", or a negative hamlib error number.
func readReport(r io.Reader) error {
	reply, err := readReply(r)
	if err == nil && reply != "RPRT 0" {
		return fmt.Errorf("rigctld answered %q; check that the radio is on and rigctld's --ptt-type", reply)
	}
	return err
}

func (l *rigctldLine) close() {
	if l.conn != nil {
		_ = l.conn.Close()
		l.conn = nil
	}
}
