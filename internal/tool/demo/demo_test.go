package demo

import (
	"os"
	"strings"
	"testing"
	"time"

	"digid/core/ax25"
	"digid/internal/hardware/audio"
	"digid/modem"
)

var format = audio.Format{Rate: 24000, Channels: 1}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// listen returns the packets in the next stretch of the channel, without waiting for the clock.
func listen(t *testing.T, a *air, length time.Duration) (packets []string) {
	in, err := a.OpenInput(t.Context(), audio.Endpoint{}, format)
	must(t, err)
	rx, err := modem.NewReceiver(theirModem(format), func(f modem.Frame) { packets = append(packets, ax25.Format(f.Data)) })
	must(t, err)
	block := make([]float32, format.Frames(20*time.Millisecond))
	for range length / (20 * time.Millisecond) {
		must(t, in.(*receiver).render(block))
		rx.Write(block)
	}
	return packets
}

func TestEveryStationIsHeardAndTheTrafficStartsAgain(t *testing.T) {
	heard := listen(t, newAir(), round+1500*time.Millisecond)
	if len(heard) != len(traffic)+1 {
		t.Fatalf("heard %d packets, want %d: %q", len(heard), len(traffic)+1, heard)
	}
	for i, packet := range heard {
		if want := sendingAt(i).packet; packet != want || strings.Contains(packet, "}") {
			t.Errorf("heard %s, want %s", packet, want)
		}
	}
}

func TestInventedStationAcksAReply(t *testing.T) {
	a := newAir()
	out, err := a.OpenOutput(t.Context(), audio.Endpoint{}, format)
	must(t, err)
	reply, err := ax25.ParseText(call + ">APZDGD::N0ASK    :hi{7")
	must(t, err)
	tx, err := modem.NewTransmitter(theirModem(format))
	must(t, err)
	must(t, out.Play(t.Context(), tx.Modulate([][]byte{reply}, lead, 0)))
	if heard := listen(t, a, time.Second); len(heard) != 1 || heard[0] != "N0ASK>APRS::N0DIG-1  :ack7" || a.decoded.Load() != 1 {
		t.Fatalf("heard %q after %d decoded", heard, a.decoded.Load())
	}
}

func TestFolderIsKeptOnlyIfEdited(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	for _, edit := range []bool{false, true} {
		d, err := New()
		must(t, err)
		if edit {
			must(t, os.WriteFile(d.Rules(), []byte("-- mine\n"), 0o600))
		}
		kept, err := d.Close()
		must(t, err)
		if _, err := os.Stat(d.Rules()); kept != edit || (err == nil) != edit {
			t.Errorf("edited %v: kept %v, and the file gives %v", edit, kept, err)
		}
	}
}
