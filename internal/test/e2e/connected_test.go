package e2e

import (
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"digid/internal/driver/agwpe"
	"digid/internal/test/fake"
	"digid/internal/test/radiorig"
	"digid/internal/test/stationtest"
	"digid/internal/test/testenv"
)

const hopRate = 22050

// hop plays what stations append to their audio files into a receiver, mixed and in real time, until the test ends.
func hop(t *testing.T, receiver io.Writer, senders ...string) {
	const tick, samples = 20 * time.Millisecond, hopRate / 50
	var files []*os.File
	for _, name := range senders {
		f, err := os.OpenFile(name, os.O_RDONLY|os.O_CREATE, 0o600)
		check(t, err)
		t.Cleanup(func() { _ = f.Close() })
		files = append(files, f)
	}
	go func() {
		for due := time.Now(); t.Context().Err() == nil; due = due.Add(tick) {
			time.Sleep(time.Until(due))
			mixed, raw := make([]int16, samples), make([]byte, 2*samples)
			for _, f := range files {
				n, _ := f.Read(raw) // the end of the file is silence
				for i := range n / 2 {
					mixed[i] += int16(binary.LittleEndian.Uint16(raw[2*i:])) / 2
				}
			}
			if binary.Write(receiver, binary.LittleEndian, mixed) != nil {
				return
			}
		}
	}()
}

// terminal is a Dire Wolf that does connected mode, and the AGWPE application behind it.
type terminal struct {
	net.Conn
	t    *testing.T
	sent string // the file of its audio
}

func newTerminal(t *testing.T, call, hears, settings string) *terminal {
	card, address := radiorig.NewFiles(t, nil), fake.FreeAddress(t)
	_, port, _ := net.SplitHostPort(address)
	cmd := exec.Command(testenv.Program(t, "direwolf", "direwolf"), "-t", "0", "-c", "direwolf.conf")
	cmd.Env, cmd.Dir = append(os.Environ(), card.Env...), stationtest.Folder(t, map[string]string{"direwolf.conf": fmt.Sprintf(
		"ADEVICE stdin %s\nARATE %d\nMYCALL %s\nKISSPORT 0\nAGWPORT %s\nPERSIST 255\n%s",
		radiorig.Output, hopRate, call, port, settings)})
	audio, err := cmd.StdinPipe()
	check(t, err)
	startProcess(t, cmd)
	hop(t, audio, hears)
	term := &terminal{t: t, sent: card.Sent}
	fake.Eventually(t, "Dire Wolf to listen", func() bool {
		term.Conn, err = net.Dial("tcp", address)
		return err == nil
	})
	t.Cleanup(func() { _ = term.Close() })
	term.send(agwpe.Message{Kind: 'X', From: call})
	term.receive('X')
	return term
}

func (term *terminal) send(m agwpe.Message) {
	_, err := term.Write(m.Append(nil))
	check(term.t, err)
}

// receive waits long enough for Dire Wolf to send a lost frame again.
func (term *terminal) receive(kind byte) string {
	term.t.Helper()
	check(term.t, term.SetReadDeadline(time.Now().Add(5*fake.Patience)))
	m, err := agwpe.Read(term)
	if err != nil || m.Kind != kind {
		term.t.Fatalf("got %c %q, %v; want a message of kind %c", m.Kind, m.Data, err, kind)
	}
	return string(m.Data)
}

// The window takes 13 s to hear, so its first frames wait longer than a UI frame may.
func TestTwoDireWolvesConnectThroughTheStation(t *testing.T) {
	t.Parallel()
	dir := stationtest.Folder(t, map[string]string{"digid.toml": fmt.Sprintf(
		"callsign = 'N0DIG-1'\n[ports.vhf]\ntype = 'sound'\nrate = %d\npersistence = 255\ninput_file = '-'\noutput_file = 'sent.raw'\n", hopRate)})
	cmd := exec.Command(digid, "run", "-c", dir)
	audio, err := cmd.StdinPipe()
	check(t, err)
	station := startProcess(t, cmd)
	// The two hear only the station.
	sent, settings := filepath.Join(dir, "sent.raw"), "MAXV22 0\nMAXFRAME 7\nPACLEN 256\nFRACK 15\n"
	user, bbs := newTerminal(t, "N0ABC", sent, settings), newTerminal(t, "N0BBS", sent, settings)
	hop(t, audio, user.sent, bbs.sent)
	station.await("vhf: up")

	via := make([]byte, 1+agwpe.CallLen)
	copy(via, "\x01N0DIG-1")
	user.send(agwpe.Message{Kind: 'v', From: "N0ABC", To: "N0BBS", Data: via})
	bbs.receive('C')
	user.receive('C')
	var window []string
	for n := range 7 {
		window = append(window, strings.Repeat(fmt.Sprint("frame ", n, " "), 32))
		user.send(agwpe.Message{Kind: 'D', PID: 0xf0, From: "N0ABC", To: "N0BBS", Data: []byte(window[n])})
	}
	for n, want := range window {
		if got := bbs.receive('D'); got != want {
			t.Fatalf("frame %d arrived as %q", n, got)
		}
		if strings.Contains(station.output.String(), "waited over") {
			t.Fatal("the station dropped a frame for waiting")
		}
	}
}
