package examples

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"os"
	"strings"
	"testing"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/driver/kiss"
	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
	"digid/ports"
)

// tracker is an SCS Tracker as its manual describes it. It starts in terminal mode, where a command is ESC, a line and CR,
// and where any other line is transmitted. @K starts KISS, and the bytes 192, 255, 192, 13 end it.
type tracker struct {
	// entered gets the settings each time KISS starts, and left is told when it ends.
	entered chan map[string]string
	left    chan bool
	air     chan string
}

func (tr tracker) serve(line io.ReadWriter) {
	in := bufio.NewReader(line)
	// Its owner has used it as a tracker and a digipeater.
	settings := map[string]string{"I": "DSPTNC", "%B": "1200", "R": "1", "%AD": "3", "%A": "1", "%AF": "600"}
	for {
		text, err := in.ReadString('\r')
		if err != nil {
			return
		}
		command, isCommand := strings.CutPrefix(strings.TrimSuffix(text, "\r"), "\x1b")
		name, value, _ := strings.Cut(command, " ")
		switch {
		case !isCommand:
			tr.air <- "unproto " + text
		case name == "@K":
			tr.entered <- maps.Clone(settings)
			tr.left <- tr.kiss(in, settings["I"] != "DSPTNC")
		default:
			settings[name] = value
		}
	}
}

// kiss reports whether the mode was ended in the proper way.
func (tr tracker) kiss(in *bufio.Reader, transmits bool) bool {
	for {
		frame, err := in.ReadString(0xc0)
		if err != nil {
			return false
		} else if frame == "\xff\xc0" {
			next, _ := in.ReadByte()
			return next == '\r'
		}
		if f, err := kiss.NewReader(strings.NewReader("\xc0" + frame)).Read(); err == nil && f.Command == kiss.Data && transmits {
			tr.air <- ax25.Format(f.Data)
		}
	}
}

func TestTheRecipeForRobustPacketWorksATracker(t *testing.T) {
	tr := tracker{make(chan map[string]string, 1), make(chan bool, 1), make(chan string, 16)}
	peer := fake.NewSerialPeer(t, tr.serve)
	example, _ := os.ReadFile("hf-gateway/digid.toml")
	guide, _ := os.ReadFile("../docs/guides/hf.md")
	_, recipe, _ := strings.Cut(string(example), "[ports.robust]\n")
	if recipe, _, _ = strings.Cut(recipe, "\n\n"); !strings.Contains(string(guide), recipe) {
		t.Error("the guide has another recipe than the example")
	}
	dir := stationtest.Folder(t, map[string]string{
		"digid.toml": "callsign = 'N0DIG-1'\n[ports.robust]\n" + strings.Replace(recipe, "/dev/ttyUSB0", peer.Path, 1),
	})
	s := fake.NewStation(t, stationtest.Load(t, dir).Ports...)
	want := map[string]string{"I": "N0DIG-1", "%B": "R300", "R": "0", "%AD": "0", "%A": "0", "%AF": "0"}
	if got := fake.Receive(t, tr.entered, "KISS mode"); !maps.Equal(got, want) {
		t.Errorf("the Tracker has the settings %v", got)
	}
	s.Await(ports.EventUp, "")

	peer.Write(kiss.Frame{Data: fake.Frame(t, "N0ABC>APRS,ECHO:>in").Bytes()}.Append(nil))
	s.ExpectHeard("robust", "N0ABC>APRS,ECHO:>in")
	s.Queue("robust", core.OriginRepeat, "N0ABC>APRS,N0DIG-1*:>in")
	if got := fake.Receive(t, tr.air, "a transmission"); got != "N0ABC>APRS,N0DIG-1*:>in" {
		t.Errorf("the Tracker sent %q", got)
	}
	if s.Apply(nil); !fake.Receive(t, tr.left, "terminal mode") || len(tr.air) > 0 {
		t.Error("the Tracker was not brought back to terminal mode in silence")
	}
}

// An echo of this packet takes 14.7 s on PSK63, so four fit the port's 60 s. Reckoned as AX.25 at 62 baud, five would.
func TestTheHFGatewayKeepsToItsAirtimeOnPSK63(t *testing.T) {
	s := stationtest.Start(t, "hf-gateway", "2026-06-01T12:00:00Z")
	var want []string
	for i, source := range []string{"N0ONE", "N0TWO", "N0TRE", "N0FOR", "N0FIV"} {
		const info = ":=4809.00N/01621.00E&ON THE AIR WITH 5 WATTS"
		s.RunTo(float64(30 * i))
		s.Hear("psk", source+">APSK63,ECHO,NOGATE"+info)
		if want = nil; i < 4 {
			want = []string{fmt.Sprint(30*i) + " tx psk " + source + ">APSK63,N0DIG-1*,NOGATE" + info}
		}
		s.ExpectSent(want...)
	}
}
