package clients

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"digid/core/ax25"
	"digid/internal/driver/aprsis"
	"digid/internal/test/fake"
	"digid/ports"
)

func withIGate(s *Spec) {
	s.IGate, s.Internet, s.Call, s.Dest = true, []string{"is"}, ax25.Address{Call: "N0DIG"}, ax25.Address{Call: "APZDGD"}
}

func TestLocalServer(t *testing.T) {
	r := newRig(t, APRSIS, withIGate)
	expect := func(lines *bufio.Scanner, want string) {
		t.Helper()
		if !lines.Scan() || lines.Text() != want {
			t.Fatalf("got %q, %v; want %q", lines.Text(), lines.Err(), want)
		}
	}
	logIn := func(n int, login, answer string) (io.Writer, *bufio.Scanner) {
		conn := r.connect(n)
		r.offer("vhf", "N0ABC>APRS:>before the login", false)
		r.write(conn, []byte(login+"\r\n"))
		lines := bufio.NewScanner(conn)
		expect(lines, strings.TrimSpace(greeting))
		expect(lines, "# logresp "+answer+", server N0DIG")
		return conn, lines
	}
	guest, guestLines := logIn(1, "user N0DEF pass 1", "N0DEF unverified")
	own, ownLines := logIn(2, "user n0call-5 pass 13023 vers test 1", "N0CALL-5 verified")
	expect(guestLines, "N0ABC>APRS,qAR,N0DIG:>before the login")

	r.write(guest, []byte("N0DEF>APRS,TCPIP*:>unverified\n#filter m/50\n"))
	expect(guestLines, strings.TrimSpace(noFilter))
	r.write(own, []byte("N0XYZ>APRS,TCPIP*:>forged\nnonsense\nN0CALL>APRS,TCPIP*:>own\n"))
	if got := fake.Receive(t, r.submitted, "a packet"); got != "gate is N0CALL>APRS:>own" {
		t.Errorf("submitted %s", got)
	}
	expect(guestLines, "N0CALL>APRS,TCPIP*,qAC,N0DIG:>own")
	r.offer("vhf", "N0ABC>APRS:>heard<0x0a>N0BAD>APRS:>no line of its own", false)
	r.offer("vhf", "N0ABC>APRS:>last", false)
	expect(ownLines, "N0ABC>APRS,qAR,N0DIG:>heard")
	expect(ownLines, "N0ABC>APRS,qAR,N0DIG:>last")

	r.write(own, []byte(strings.Repeat("x", aprsis.MaxLine+1)))
	for e := (ports.Event{}); !strings.Contains(e.Text, "it sent a line that is too long"); {
		e = fake.Receive(t, r.events, "the client's end")
	}
}

func TestOnlyTheRightPasscodeVerifies(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		call := fmt.Sprintf("N%d%c%c", random.IntN(10), 'A'+random.IntN(26), 'A'+random.IntN(26))
		off := random.IntN(2) * (1 + random.IntN(999))
		line := fmt.Sprintf(" user  %s-%d\tpass %d", strings.ToLower(call), random.IntN(16), passcodeOf(call)+off)
		if got, ok := parseLogin(line); !ok || got.verified != (off == 0) {
			t.Fatalf("%q gave %+v, %v", line, got, ok)
		}
	}
}

func FuzzLogin(f *testing.F) {
	f.Add("user N0CALL pass 13023 vers a 1 filter m/5")
	f.Add("user \x1b[2J pass")
	f.Fuzz(func(t *testing.T, line string) {
		if got, ok := parseLogin(line); ok && !aprsis.ValidName(got.call) || got.verified && !strings.Contains(line, fmt.Sprint(passcodeOf(got.call))) {
			t.Errorf("%q gave %+v", line, got)
		}
	})
}
