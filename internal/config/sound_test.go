package config

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"digid/core/ax25"
	"digid/internal/config/tomldoc"
	"digid/internal/driver/sound"
	"digid/internal/hardware/audio"
	"digid/internal/hardware/gpio"
	"digid/internal/hardware/ptt"
	"digid/modem"
	"digid/ports"
)

// soundPorts reads ports named a, b, ... The keys of the first begin on line 3.
func soundPorts(bodies ...string) ([]ports.Spec, error) {
	var text strings.Builder
	for i, body := range bodies {
		text.WriteString("[ports." + string(rune('a'+i)) + "]\ntype = 'sound'\n" + strings.ReplaceAll(body, "; ", "\n") + "\n")
	}
	doc := tomldoc.Parse("digid.toml", text.String())
	all := doc.Root().Table("ports")
	var specs []ports.Spec
	for _, name := range all.Keys() {
		specs = append(specs, readPort(name, all.Table(name), "station", ax25.Address{}))
	}
	checkPorts(all, specs)
	return specs, doc.Err()
}

func TestSoundSettings(t *testing.T) {
	card := audio.Endpoint{Device: "USB Audio"}
	for body, change := range map[string]func(*sound.Driver){
		"device = 'USB Audio'":                    func(*sound.Driver) {},
		"device = 'USB Audio'; output = 'None'":   func(d *sound.Driver) { d.Output = audio.Endpoint{} },
		"input = ' hw:1 '; output = 'USB Audio'":  func(d *sound.Driver) { d.Input.Device = "hw:1" },
		"device = 'USB Audio'; input_file = 'in'": func(d *sound.Driver) { d.Input = audio.Endpoint{File: filepath.Join("station", "in")} },
		"input_command = 'rtl_fm -'; rate = 24000": func(d *sound.Driver) {
			d.Input, d.Output, d.Modem.Rate = audio.Endpoint{Command: "rtl_fm -", Dir: "station"}, audio.Endpoint{}, 24000
		},
		"device = 'USB Audio'; baud = 9600; fec = 'IL2P'": func(d *sound.Driver) { d.Modem.Baud, d.Modem.FEC = 9600, "il2p" },
		"device = 'USB Audio'; ptt = 'CM108'":             func(d *sound.Driver) { d.PTT.Method, d.PTT.Pin = ptt.CM108, 3 },
		"device = 'USB Audio'; ptt = 'gpio'; ptt_pin = 17; ptt_invert = true": func(d *sound.Driver) {
			d.PTT.Method, d.PTT.Device, d.PTT.Pin, d.PTT.Invert = ptt.GPIO, "gpiochip0", 17, true
		},
		"device = 'USB Audio'; timeout = '2m'; output_delay = '400ms'; dcd_pin = 0; dcd_invert = true": func(d *sound.Driver) {
			d.Input.Timeout, d.Output.Delay, d.CarrierLED = 2*time.Minute, 400*time.Millisecond, gpio.Pin{Chip: "gpiochip0", ActiveLow: true}
		},
		"device = 'USB Audio'; ptt = 'rigctld'; ptt_device = 'localhost'": func(d *sound.Driver) {
			d.PTT.Method, d.PTT.Device = ptt.Rigctld, "localhost:4532"
		},
		"device = 'USB Audio'; baud = 300; mark = 2110; space = 2310; profile = 'light'; repair = false; level = 20": func(d *sound.Driver) {
			d.Modem, d.Level = modem.Config{Baud: 300, Rate: 48000, Mark: 2110, Space: 2310, Light: true, NoRepair: true}, 0.2
		},
	} {
		want := sound.Driver{
			Input: card, Output: card, Channel: sound.Mono, Modem: modem.Config{Baud: 1200, Rate: 48000}, Level: 0.5,
			TXDelay: 300 * time.Millisecond, TXTail: 30 * time.Millisecond, Persistence: 63, SlotTime: 100 * time.Millisecond,
			PTT: ptt.Settings{Method: ptt.VOX, Limit: 30 * time.Second},
		}
		change(&want)
		specs, err := soundPorts(body)
		if err != nil || specs[0].Driver != want || specs[0].ReceiveOnly != want.Output.IsZero() {
			t.Errorf("%s: %v\n got %#v\nwant %#v", body, err, specs[0], want)
		}
	}
}

func TestSoundMistakes(t *testing.T) {
	for _, c := range []struct{ first, second, line, want string }{
		{"", "", ":1:", "device"},
		{"device = ' '", "", ":3:", "empty"},
		{"input = 'a'; input_file = 'b'", "", ":4:", "both set"},
		{"input = 'a'; ptt = 'cm108'", "", ":4:", "no audio output"},
		{"input_file = 'a'; output_file = './a'", "", ":4:", "its own output"},
		{"device = 'a'; baud = 2400", "", ":4:", "9600"},
		{"device = 'a'; baud = 9600; rate = 8000", "", ":5:", "9600"},
		{"device = 'a'; space = 1300", "", ":4:", "apart"},
		{"device = 'a'; ptt = 'rts'", "", ":1:", "ptt_device"},
		{"device = 'a'; ptt = 'rst'; ptt_device = 'COM1'", "", ":4:", `"rts"`},
		{"device = 'a'; ptt_device = 'COM1'", "", ":4:", "does nothing"},
		{"device = 'a'; ptt = 'cm108'; ptt_pin = 9", "", ":5:", "8"},
		{"input = 'a'; output_delay = 1", "", ":4:", "without an output"},
		{"device = 'a'; ptt_limit = '3s'; output_delay = '2.5s'", "", ":4:", `output_delay; make it at least "3.83s"`},
		{"device = 'a'; ptt = 'rigctld'; ptt_device = '4532'", "", ":5:", "not a host and a port"},
		{"device = 'a'; dcd_invert = true", "", ":4:", "add dcd_pin"},
		{"device = 'a'; ptt = 'gpio'; ptt_pin = 17; dcd_pin = 17", "", ":6:", "would key the radio"},
		{"device = 'a'; txdelay = 300", "", ":4:", "a bare number is seconds"},
		{"device = 'a'", "device = 'a'", ":4:", `channel = "left"`},
		{"device = 'a'; channel = 'left'", "device = 'a'; channel = 'right'; rate = 44100", ":5:", "rates differ"},
		{"device = 'a'; channel = 'left'; ptt = 'cm108'", "device = 'a'; channel = 'right'; ptt = 'cm108'", ":6:", "a line of its own"},
	} {
		bodies := []string{c.first}
		if c.second != "" {
			bodies = append(bodies, c.second)
		}
		_, err := soundPorts(bodies...)
		if err == nil || strings.Contains(err.Error(), "\n") || !strings.Contains(err.Error(), c.line) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v; want one problem at %s with %q", bodies, err, c.line, c.want)
		}
	}
}
