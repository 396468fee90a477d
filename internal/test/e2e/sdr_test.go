package e2e

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"digid/core/ax25"
	"digid/internal/test/fake"
	"digid/modem"
	"digid/modem/iq/simulate"
)

func TestBothPacketsOfACollisionAreRepeated(t *testing.T) {
	t.Parallel()
	server := fake.NewRTLTCP(t)
	config := fmt.Sprintf(`callsign = "N0DIG-1"
rules = "rules.lua"
[ports.vhf]
type = "sdr"
address = %q
frequency = 144.800
rate = 240000
output_file = "sent.raw"
persistence = 255
`, server.Address)
	const rules = `digi.route(function(p)
  if p.signal and p.signal.recovered then digi.log(("under another at %d dB"):format(math.floor(p.signal.snr / 10 + 0.5) * 10)) end
end)
`
	d := startStation(t, map[string]string{"digid.toml": config, "rules.lua": rules + standardRules})
	d.await("centre 144.776 MHz")
	const strong, weak = "N0ABC>APRS,%s:>The stronger of two stations", "N0XYZ-9>APRS,%s:>The weaker, under it"
	server.Send(
		fake.Sending{Packet: fmt.Sprintf(strong, "WIDE2-1"), Frequency: 144800300, SNR: 32},
		fake.Sending{Packet: fmt.Sprintf(weak, "WIDE2-1"), Frequency: 144799500, SNR: 20, After: 100 * time.Millisecond})
	d.await("Hz, quality")
	fake.Eventually(t, "both repeats in the transmitter's audio", func() bool {
		time.Sleep(200 * time.Millisecond)
		sent := transmittedIn(t, filepath.Join(d.dir, "sent.raw"))
		return strings.Contains(sent, fmt.Sprintf(strong, "N0DIG-1*")) && strings.Contains(sent, fmt.Sprintf(weak, "N0DIG-1*"))
	})
	if text := d.output.String(); !strings.Contains(text, ", recovered") || !strings.Contains(text, "under another at 20 dB") {
		t.Error("the monitor or the script did not learn of the recovery")
	}

	d.save("digid.toml", config+fmt.Sprintf("[ports.second]\ntype = 'sdr'\naddress = %q\nfrequency = 144.700\n", server.Address))
	d.await("second: up")
	server.Send(fake.Sending{Packet: "N0ABC>APRS:>After the reload", Frequency: 144700000, SNR: 25})
	d.await("second N0ABC>APRS:>After the reload")
}

// transmittedIn returns the packets in a file of raw audio.
func transmittedIn(t *testing.T, path string) (packets string) {
	raw, err := os.ReadFile(path)
	check(t, err)
	samples := make([]float32, len(raw)/2)
	for i := range samples {
		samples[i] = float32(int16(raw[2*i])|int16(raw[2*i+1])<<8) / 32768
	}
	receiver, err := modem.NewReceiver(modem.Config{Baud: 1200, Rate: 48000}, func(f modem.Frame) { packets += ax25.Format(f.Data) + "\n" })
	check(t, err)
	receiver.Write(samples)
	receiver.Flush()
	return packets
}

func TestDemoRecoversAPacketFromACollision(t *testing.T) {
	t.Parallel()
	cmd, tmp := demoCommand(t, "--sdr")
	p := startProcess(t, cmd)
	p.await(", recovered")
	p.await("tx vhf N0LOW-7>APRS,N0DIG-1*")
	status := p.stop()
	if left, _ := os.ReadDir(tmp); status != 0 || len(left) != 0 {
		t.Errorf("exit status %d, and it left %v", status, left)
	}
}

func TestDecodeIQ(t *testing.T) {
	t.Parallel()
	const packet = "N0ABC>APRS:>From IQ samples"
	audio, err := simulate.Packet(1200, fake.Frame(t, packet).Bytes(), 200*time.Millisecond)
	check(t, err)
	scene := func(format string) string {
		samples, err := simulate.New(simulate.Scene{Format: format, Rate: 240000, Length: 1500 * time.Millisecond, Bursts: []simulate.Burst{
			{Audio: audio, Start: 500 * time.Millisecond, SNR: 20, Offset: -24000},
		}})
		check(t, err)
		raw, _ := io.ReadAll(samples)
		return string(raw)
	}
	cu8 := scene("cu8")
	for _, c := range []struct {
		flags, input, want string
		heard              bool
		status             int
	}{
		{"--iq cu8 --rate 240000 --offset -24000", cu8, "1 frame (", true, 0},
		{"--iq CS16 --rate 240k --offset=-24kHz -v", scene("cs16") + "x", "SNR ", true, 0},
		{"--iq cf32 --rate 0.24M --offset -24000", scene("cf32"), "1.5 s of cf32", true, 0},
		{"--iq cu8 --rate 2048000 --offset -24000", cu8, "there are frames with --rate 240000 --offset -24000", false, 0},
		{"--iq cu8 --rate 240000 --offset 24000", cu8, "there are frames with --rate 240000 --offset -24000", false, 0},
		{"--iq cu8 --rate 240000 --offset 60000", cu8, "nothing was heard at 1200 baud, +60000 Hz", false, 0},
		{"--iq cs16 --rate 240000", cu8, "they look like cu8", false, 1},
		{"--iq cu8 --rate 240000", "RIFF\x00\x00\x00\x00WAVEfmt ", "this is a WAV file", false, 1},
		{"--iq cu8 --rate 240000", "", "there are no samples", false, 1},
		{"--iq cu8", cu8, "--rate 240000", false, 2},
		{"--iq cu9 --rate 240000", cu8, "cu8, cs16 and cf32", false, 2},
		{"--iq cu8 --rate 240", cu8, "48000 to 3200000", false, 2},
		{"--iq cu8 --rate 240000 --offset 144.8M", cu8, "does not fit", false, 2},
		{"--rate 240000", cu8, "add --iq", false, 2},
	} {
		out, messages, status := run(t, "", c.input, strings.Fields("decode "+c.flags+" -")...)
		if (out == packet+"\n") != c.heard || !strings.Contains(messages, c.want) || status != c.status {
			t.Errorf("%s: status %d\n%s%s", c.flags, status, out, messages)
		}
	}
	if _, messages, _ := run(t, "", "", "decode", "busy.cs16"); !strings.Contains(messages, "--iq cs16") {
		t.Error(messages)
	}
}
