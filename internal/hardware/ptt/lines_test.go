package ptt

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/creack/pty"

	"digid/internal/test/fake"
	"digid/internal/test/radiorig"
)

// fakeUART counts its openings, and fails once when told to.
type fakeUART struct {
	rts, dtr, open, fail bool
	openings             int
}

func (u *fakeUART) pool() *serialPool {
	return &serialPool{open: func(_ string, idle bool) (modemLines, error) {
		u.rts, u.dtr, u.open, u.fail = idle, idle, true, false
		u.openings++
		return u, nil
	}}
}

func (u *fakeUART) set(line *bool, high bool) error {
	if u.fail || !u.open {
		return errors.New("unplugged")
	}
	*line = high
	return nil
}

func (u *fakeUART) SetRTS(high bool) error { return u.set(&u.rts, high) }
func (u *fakeUART) SetDTR(high bool) error { return u.set(&u.dtr, high) }
func (u *fakeUART) Close() error           { u.open = false; return nil }

func TestTwoRadiosShareASerialPort(t *testing.T) {
	for _, invert := range []bool{false, true} {
		uart := &fakeUART{}
		pool := uart.pool()
		claim := func(m Method) *Switch {
			l, err := pool.claim(Settings{Method: m, Device: "/dev/ttyUSB0", Invert: invert})
			must(t, err)
			return openOn(t, l, 0)
		}
		expect := func(when string, rts, dtr bool, openings int) {
			t.Helper()
			if uart.rts != (rts != invert) || uart.dtr != (dtr != invert) || uart.openings != openings || !uart.open {
				t.Fatalf("invert %v, %s: %+v", invert, when, *uart)
			}
		}
		a := claim(RTS)
		expect("one open", false, false, 1)
		must(t, a.Key(ignore))
		b := claim(DTR)
		expect("the second opened while the first sends", true, false, 1)
		must(t, a.Close())
		expect("the first closed", false, false, 1)
		uart.fail = true
		must(t, b.Key(ignore))
		expect("plugged in again", false, true, 2)
		if must(t, b.Close()); uart.dtr != invert {
			t.Fatalf("invert %v, both closed: %+v", invert, *uart)
		}
	}
}

func TestSerialPortIsOpenedOnceWhileItsRadioIsRetried(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		uart := &fakeUART{}
		pool := uart.pool()
		attempt := func(invert bool) {
			l, err := pool.claim(Settings{Method: RTS, Device: "/dev/ttyUSB0", Invert: invert})
			must(t, err)
			must(t, l.set(false))
			l.close()
			time.Sleep(3 * time.Second)
		}
		for range 20 {
			attempt(false)
		}
		if uart.openings != 1 {
			t.Errorf("%d openings", uart.openings)
		}
		if attempt(true); !uart.rts || !uart.dtr {
			t.Errorf("the lines are not idle after a change of polarity: %+v", *uart)
		}
		time.Sleep(linger)
		if synctest.Wait(); uart.open {
			t.Error("a port that nobody uses stays open")
		}
	})
}

func TestSerialLineIsClaimedOnce(t *testing.T) {
	pool := (&fakeUART{}).pool()
	_, err := pool.claim(Settings{Method: RTS, Device: "COM1"})
	must(t, err)
	for want, s := range map[string]Settings{
		"already uses RTS": {Method: RTS, Device: "COM1"},
		"both be inverted": {Method: DTR, Device: "COM1", Invert: true},
	} {
		if _, err := pool.claim(s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestPseudoTerminalIsRefusedClearly(t *testing.T) {
	master, slave, err := pty.Open()
	if err != nil {
		t.Skip(err)
	}
	defer func() { _, _ = master.Close(), slave.Close() }()
	_, err = Open(Settings{Method: RTS, Device: slave.Name()})
	if err == nil || !strings.Contains(err.Error(), slave.Name()+": this is not a serial port with RTS") {
		t.Fatal(err)
	}
}

func TestCM108Reports(t *testing.T) {
	for _, c := range []struct {
		settings Settings
		off, on  []byte
	}{
		{Settings{}, []byte{0, 0, 0, 4, 0}, []byte{0, 0, 4, 4, 0}},
		{Settings{Pin: 1, Invert: true}, []byte{0, 0, 1, 1, 0}, []byte{0, 0, 0, 1, 0}},
	} {
		c.settings.Method, c.settings.Device = CM108, filepath.Join(t.TempDir(), "hidraw0")
		must(t, os.WriteFile(c.settings.Device, nil, 0o600))
		s, err := Open(c.settings)
		must(t, err)
		must(t, errors.Join(s.Key(ignore), s.Close()))
		got, _ := os.ReadFile(c.settings.Device)
		if want := bytes.Join([][]byte{c.off, c.on, c.off}, nil); !bytes.Equal(got, want) {
			t.Errorf("wrote % x, want % x", got, want)
		}
	}
}

func TestRigctld(t *testing.T) {
	rig := radiorig.NewTransceiver(t)
	if rig.Ask("T 1"); !rig.Keyed() {
		t.Fatal("the dummy rig cannot be keyed")
	}
	s, err := Open(Settings{Method: Rigctld, Device: rig.Address})
	if must(t, err); rig.Keyed() {
		t.Fatal("Open left the rig keyed")
	}
	rig.Restart()
	if must(t, s.Key(ignore)); !rig.Keyed() {
		t.Fatal("not keyed after rigctld came back")
	}
	if must(t, s.Close()); rig.Keyed() {
		t.Fatal("Close left the rig keyed")
	}
}

func TestRigctldWithAndWithoutVFO(t *testing.T) {
	rig := radiorig.NewTransceiver(t)
	s, err := Open(Settings{Method: Rigctld, Device: rig.Address})
	must(t, err)
	for _, vfo := range []bool{true, false} {
		rig.RestartWithVFO(vfo)
		if must(t, s.Key(ignore)); !rig.Keyed() {
			t.Fatalf("not keyed with --vfo %v", vfo)
		}
		if must(t, s.Release()); rig.Keyed() {
			t.Fatalf("not released with --vfo %v", vfo)
		}
	}
	must(t, s.Close())
}

func TestAStandInForRigctldMayKnowOnlyPTT(t *testing.T) {
	commands := make(chan string, 10)
	peer := fake.NewTCPPeer(t, func(conn io.ReadWriter) {
		for lines := bufio.NewScanner(conn); lines.Scan(); {
			if strings.HasPrefix(lines.Text(), "T ") {
				commands <- lines.Text()
				_, _ = io.WriteString(conn, "RPRT 0\n")
			}
		}
	})
	line := newRigctldLine(Settings{Device: peer.Address})
	defer line.close()
	if must(t, line.set(true)); <-commands != "T 1" {
		t.Error("it got another command")
	}
}

// FuzzRigctldReply reads at most maxRigctldReply bytes of any input.
func FuzzRigctldReply(f *testing.F) {
	for _, seed := range []string{"RPRT 0\n", "RPRT -9\n", "RPRT 0", "\x1b[2J\n", strings.Repeat("x", 999)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, reply string) {
		err := readReport(strings.NewReader(reply))
		if err == nil && !strings.Contains(reply, "RPRT 0") || err != nil && strings.ContainsAny(err.Error(), "\x1b\n") {
			t.Fatalf("%q gave %v", reply, err)
		}
	})
}
