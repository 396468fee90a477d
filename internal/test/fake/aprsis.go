package fake

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
	"testing"
)

// Passcode is the one that [APRSIS] verifies, for any login.
const Passcode = 12345

// APRSIS is an APRS-IS server that is connected to no other. It sends no keep-alive comments.
type APRSIS struct {
	*Peer
	// Logins gets the first line of each connection once it is answered, and Lines all others.
	// The lines are split at LF, and have lost the CR before it.
	Logins, Lines chan string
}

// NewAPRSIS returns a server that listens at its Address.
func NewAPRSIS(t testing.TB) *APRSIS {
	t.Helper()
	s := &APRSIS{Logins: make(chan string, 1<<10), Lines: make(chan string, 1<<16)}
	s.Peer = NewTCPPeer(t, s.serve)
	return s
}

func (s *APRSIS) serve(conn io.ReadWriter) {
	_, _ = fmt.Fprint(conn, "# fake 1.0\r\n")
	lines := bufio.NewScanner(conn)
	if !lines.Scan() {
		return
	}
	words := strings.Fields(lines.Text())
	if len(words) < 4 || words[0] != "user" || words[2] != "pass" {
		_, _ = fmt.Fprint(conn, "# Invalid login\r\n")
		return
	}
	result := "unverified"
	if words[3] == strconv.Itoa(Passcode) {
		result = "verified"
	}
	_, _ = fmt.Fprintf(conn, "# logresp %s %s, server FAKE\r\n", words[1], result)
	s.Logins <- lines.Text()
	for lines.Scan() {
		s.Lines <- lines.Text()
	}
}

// Send passes a line to the station, and adds its CR LF.
func (s *APRSIS) Send(line string) {
	s.t.Helper()
	s.Write([]byte(line + "\r\n"))
}

// Expect fails the test unless this is the next line that the station sends after its login.
func (s *APRSIS) Expect(line string) {
	s.t.Helper()
	if got := Receive(s.t, s.Lines, "a line at the server"); got != line {
		s.t.Fatalf("the server got %q, want %q", got, line)
	}
}
