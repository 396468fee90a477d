package e2e

import (
	"bytes"
	"encoding/binary"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"digid/core/ax25"
	"digid/internal/driver/agwpe"
	"digid/internal/driver/kiss"
	"digid/internal/test/fake"
	"digid/modem"
)

// lossyAir carries frames between a Dire Wolf's audio files and a TNC. It loses every nth frame each way,
// unless n is 0, and it is also the digipeater N0HOP.
type lossyAir struct {
	t       *testing.T
	n       int
	tnc     *fake.TNC
	toWolf  *os.File
	carried [2]int
}

func (a *lossyAir) carry(way int, data []byte, deliver func([]byte)) {
	if a.carried[way]++; a.n > 0 && a.carried[way]%a.n == 0 {
		return
	}
	deliver(data)
	if f, err := ax25.Parse(data); err == nil && len(f.Path) == 1 && f.Path[0].Call == "N0HOP" && !f.Path[0].Marked {
		f.Path[0].Marked = true
		deliver(f.Bytes())
	}
}

func (a *lossyAir) run(wolfSends string) {
	config := modem.Config{Baud: 1200, Rate: hopRate}
	tx, err := modem.NewTransmitter(config)
	check(a.t, err)
	rx, err := modem.NewReceiver(config, func(f modem.Frame) {
		a.carry(0, f.Data, func(data []byte) { a.tnc.Write(kiss.Frame{Data: data}.Append(nil)) })
	})
	check(a.t, err)
	audio, err := os.OpenFile(wolfSends, os.O_RDONLY|os.O_CREATE, 0o600)
	check(a.t, err)
	play := func(data []byte) {
		var raw []byte
		for _, x := range tx.Modulate([][]byte{data}, 60*time.Millisecond, 10*time.Millisecond) {
			raw = binary.LittleEndian.AppendUint16(raw, uint16(int16(x*20000)))
		}
		_, _ = a.toWolf.Write(raw) // a failure shows as silence
	}
	done := make(chan struct{})
	a.t.Cleanup(func() { <-done })
	go func() {
		defer close(done)
		defer func() { _ = audio.Close() }()
		var heard bytes.Buffer
		for ticker := time.Tick(20 * time.Millisecond); a.t.Context().Err() == nil; {
			select {
			case f := <-a.tnc.Frames:
				if f.Command == kiss.Data {
					a.carry(1, f.Data, play)
				}
			case <-ticker:
				_, _ = io.Copy(&heard, audio)
				samples := make([]float32, heard.Len()/2)
				for i := range samples {
					samples[i] = float32(int16(binary.LittleEndian.Uint16(heard.Next(2)))) / 32768
				}
				rx.Write(samples)
			}
		}
	}()
}

// await reads until the station has said a text.
func (term *terminal) await(text string) {
	term.t.Helper()
	for said := ""; !strings.Contains(said, text); {
		said += term.receive('D')
	}
}

func TestDireWolfLogsInAndChangesABeacon(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name string
		via  bool
		lose int
	}{{"directly", false, 0}, {"through a digipeater", true, 0}, {"with a fifth lost", false, 5}, {"through a digipeater with a fifth lost", true, 5}} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			air := &lossyAir{t: t, n: c.lose, tnc: fake.NewTCPTNC(t)}
			station := startStation(t, map[string]string{"rules.lua": "", "digid.toml": tcpStation(air.tnc.Address) + `
[[beacons]]
text = ">old"
interval = 0
[addons.terminal]
frack = 1
resptime = "100ms"
[addons.sysop]
secret = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ"
`})
			station.await(": up")
			hears := filepath.Join(t.TempDir(), "air.raw")
			var err error
			air.toWolf, err = os.Create(hears)
			check(t, err)
			t.Cleanup(func() { _ = air.toWolf.Close() })
			user := newTerminal(t, "N0OWN", hears, "FRACK 2\nTXDELAY 10\nTXTAIL 5\n") // it first asks for version 2.2
			air.run(user.sent)

			call := agwpe.Message{Kind: 'C', From: "N0OWN", To: "N0DIG-1"}
			if c.via {
				call.Kind, call.Data = 'v', make([]byte, 1+agwpe.CallLen)
				copy(call.Data, "\x01N0HOP")
			}
			user.send(call)
			user.receive('C')
			user.await("HELP lists the commands")
			for _, step := range [][2]string{{"sysop 287082", "You are the sysop"}, {"bt 1 >new", "BTEXT 1 >new"}, {"quit", "73"}} {
				user.send(agwpe.Message{Kind: 'D', PID: 0xf0, From: "N0OWN", To: "N0DIG-1", Data: []byte(step[0] + "\r")})
				user.await(step[1])
			}
			user.receive('d')
			station.awaitAll("the caller must use AX.25 version 2.0", "the connection with N0OWN has ended")

			station.stop()
			station = startDaemon(t, station.dir)
			station.await(": up")
			if _, stderr, status := run(t, station.dir, "", "console", "beacon"); status != 0 {
				t.Fatal(stderr)
			}
			station.await("N0DIG-1>APZDGD:>new")
		})
	}
}
