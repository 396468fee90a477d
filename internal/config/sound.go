package config

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"digid/core"
	"digid/internal/config/tomldoc"
	"digid/internal/driver/sound"
	"digid/internal/hardware/audio"
	"digid/internal/hardware/gpio"
	"digid/internal/hardware/ptt"
	"digid/internal/text/suggest"
	"digid/modem"
	"digid/ports"
)

// noOutput is the output of a port that only receives.
const noOutput = "none"

func readSound(t *tomldoc.Table, dir string) ports.Spec {
	if firstSet(t, []string{"input", "input_command", "input_file"}) == "" {
		t.Require("device", `"USB Audio"`)
	}
	spec := readSoundRadio(t, dir, "rate")
	d := spec.Driver.(sound.Driver)
	d.Input.Timeout = readSilence(t)
	spec.Driver = d
	return spec
}

// readSoundRadio reads a radio on a sound card, which may lack an input. The card's sample rate is under rateKey.
func readSoundRadio(t *tomldoc.Table, dir, rateKey string) ports.Spec {
	d := sound.Driver{
		Channel: sound.Channel(t.Choice("channel", "mono", "mono", "left", "right")),
		Modem:   readModem(t, rateKey),
		Level:   t.Float("level", 50, 1, 100) / 100,

		TXDelay:     readKeyingTime(t, "txdelay", 300*time.Millisecond),
		TXTail:      readKeyingTime(t, "tx_tail", 30*time.Millisecond),
		Persistence: t.Int("persistence", 63, 0, 255),
		SlotTime:    readKeyingTime(t, "slot_time", 100*time.Millisecond),
		FullDuplex:  t.Bool("full_duplex", false),

		PTT:        readPTT(t, dir),
		Interlock:  strings.TrimSpace(t.String("interlock", "")),
		CarrierLED: readCarrierLED(t),
	}
	d.Input, d.Output = readAudioEnds(t, dir)
	d.Output.Delay = t.Duration("output_delay", 0, time.Millisecond, 5*time.Second)
	leastLimit := d.TXDelay + d.TXTail + d.Output.Delay + time.Second
	switch {
	case d.Output.IsZero() && t.Has("output_delay"):
		t.Errorf("output_delay", "output_delay does nothing on a port without an output; remove it")
	case d.PTT.Method == ptt.GPIO && d.CarrierLED.Chip == d.PTT.Device && d.CarrierLED.Line == d.PTT.Pin:
		t.Errorf("dcd_pin", "dcd_pin is the line of the PTT, so every carrier would key the radio; choose another")
	case d.Output.IsZero() && d.PTT.Method != ptt.VOX && !t.Has("output"):
		t.Errorf("ptt", `the port has PTT but no audio output; add output = "USB Audio", or remove ptt to receive only`)
	case d.PTT.Method == ptt.CM108 && !t.Has("ptt_device") && !d.Output.IsZero() && d.Output.Device == "":
		t.Errorf("ptt", `the output is no sound card, so its CM108 cannot be found; add ptt_device = "/dev/hidraw0"`)
	case d.PTT.Limit < leastLimit:
		t.Errorf("ptt_limit", "ptt_limit leaves no time for a frame after txdelay, tx_tail and output_delay; make it at least %q", leastLimit)
	}
	return ports.Spec{Driver: d, ReceiveOnly: d.Output.IsZero(), Baud: d.Modem.Baud, TXDelay: d.TXDelay}
}

// SoundPort returns the radio of the sound or SDR port of that name, or the only one if the name is empty.
// With transmit it refuses a port that the station would not transmit on.
func (c *Config) SoundPort(name string, transmit bool) (sound.Driver, error) {
	drivers := map[string]sound.Driver{}
	var names []string
	for _, port := range c.Ports {
		if d, ok := soundOf(port.Driver); ok {
			drivers[port.Name], names = d, append(names, port.Name)
		}
	}
	if name == "" && len(names) == 1 {
		name = names[0]
	}
	d, found := drivers[name]
	kind := "sound"
	if slices.ContainsFunc(c.Ports, func(p ports.Spec) bool { return p.Type == "sdr" }) {
		kind = "sound or SDR"
	}
	switch {
	case len(names) == 0:
		return d, fmt.Errorf(`%s: there is no port with type = "sound"`, c.Path)
	case name == "":
		return d, fmt.Errorf("%s: the %s ports are %s; choose one with --port", c.Path, kind, suggest.List(names))
	case !found:
		return d, fmt.Errorf("%s: there is no %s port %q%s", c.Path, kind, name, suggest.Hint(name, names))
	}
	mute := func(p core.Port) bool { return p.Name == name && (p.ReceiveOnly || core.IsPlaceholder(p.Call)) }
	if transmit && slices.ContainsFunc(c.Settings.Ports, mute) {
		return d, fmt.Errorf("%s: port %q may not transmit; it needs your callsign, an output, and no transmit = false", c.Path, name)
	}
	return d, nil
}

// readAudioEnds gives the card in device to each direction that names nothing else.
func readAudioEnds(t *tomldoc.Table, dir string) (input, output audio.Endpoint) {
	card := audio.Endpoint{Device: readFilled(t, "device", "USB Audio")}
	input = cmp.Or(readAudioEnd(t, "input", dir), card)
	output = cmp.Or(readAudioEnd(t, "output", dir), card)
	switch {
	case strings.EqualFold(output.Device, noOutput):
		output = audio.Endpoint{}
	case output.File == "-":
		t.Errorf("output_file", "standard output is for the monitor; use a named pipe or output_command")
	case output.File != "" && output.File == input.File:
		t.Errorf("output_file", "the port would hear its own output; use another file")
	case strings.HasSuffix(strings.ToLower(output.File), ".wav"):
		t.Errorf("output_file", `the output is raw audio without a header; name the file like "sent.raw"`)
	}
	return input, output
}

// readAudioEnd reads the three keys that begin with side.
func readAudioEnd(t *tomldoc.Table, side, dir string) audio.Endpoint {
	given := ""
	for _, key := range []string{side, side + "_command", side + "_file"} {
		if t.Has(key) && given != "" {
			t.Errorf(key, "%s and %s are both set; remove one", given, key)
		} else if t.Has(key) {
			given = key
		}
	}
	e := audio.Endpoint{
		Device:  readFilled(t, side, "USB Audio"),
		Command: readFilled(t, side+"_command", "rtl_fm -f 144.8M -s 48000 -"),
		File:    readFilled(t, side+"_file", side+".raw"),
	}
	if e.Command != "" {
		e.Dir = dir
	}
	if e.File != "" && e.File != "-" {
		e.File = readDevicePath(t, side+"_file", side+".raw", dir)
	}
	return e
}

// readFilled reads a text that may be left out, but not left blank.
func readFilled(t *tomldoc.Table, key, example string) string {
	text := strings.TrimSpace(t.String(key, ""))
	if text == "" && t.Has(key) {
		t.Errorf(key, "%s is empty; write it like %q", key, example)
	}
	return text
}

func readModem(t *tomldoc.Table, rateKey string) modem.Config {
	c := modem.Config{
		Baud:     map[string]int{"300": 300, "1200": 1200, "9600": 9600}[t.Choice("baud", "1200", "300", "1200", "9600")],
		Rate:     t.Int(rateKey, 48000, 8000, 192000),
		Light:    t.Choice("profile", "full", "full", "light") == "light",
		NoRepair: !t.Bool("repair", true),
	}
	// The modem judges each addition, so that its complaint lands on the line that caused it.
	fine := true
	check := func(keys ...string) {
		if err := c.Check(); err != nil && fine {
			fine = false
			t.Errorf(firstSet(t, keys), "%v", err)
		}
	}
	check(rateKey, "baud")
	c.Mark, c.Space = t.Float("mark", 0, 100, 20000), t.Float("space", 0, 100, 20000)
	check("mark", "space")
	if c.FEC = t.Choice("fec", "none", "none", "fx25-16", "fx25-32", "fx25-64", "il2p"); c.FEC == "none" {
		c.FEC = ""
	}
	check("fec")
	return c
}

func firstSet(t *tomldoc.Table, keys []string) string {
	for _, key := range keys {
		if t.Has(key) {
			return key
		}
	}
	return ""
}

func readCarrierLED(t *tomldoc.Table) gpio.Pin {
	led := gpio.Pin{
		Chip:      cmp.Or(readFilled(t, "dcd_device", gpio.DefaultChip), gpio.DefaultChip),
		Line:      t.Int("dcd_pin", 0, 0, 1023),
		ActiveLow: t.Bool("dcd_invert", false),
	}
	if t.Has("dcd_pin") {
		return led
	}
	if key := firstSet(t, []string{"dcd_device", "dcd_invert"}); key != "" {
		t.Errorf(key, "%s does nothing without the LED's line; add dcd_pin = 27, or remove it", key)
	}
	return gpio.Pin{}
}

// pttKeys holds the keys that each method takes, besides ptt and ptt_limit.
var pttKeys = map[ptt.Method]string{
	ptt.RTS:     "ptt_device ptt_invert",
	ptt.DTR:     "ptt_device ptt_invert",
	ptt.GPIO:    "ptt_device ptt_invert ptt_pin",
	ptt.CM108:   "ptt_device ptt_invert ptt_pin",
	ptt.Rigctld: "ptt_device",
}

func readPTT(t *tomldoc.Table, dir string) ptt.Settings {
	method := ptt.Method(t.Choice("ptt", "", "vox", "rts", "dtr", "gpio", "cm108", "rigctld"))
	misspelt := method == "" && t.Has("ptt")
	s := ptt.Settings{
		Method: cmp.Or(method, ptt.VOX),
		Invert: t.Bool("ptt_invert", false),
		Limit:  t.Duration("ptt_limit", ptt.DefaultLimit, 2*time.Second, 10*time.Minute),
	}
	for _, key := range []string{"ptt_device", "ptt_pin", "ptt_invert"} {
		if t.Has(key) && !misspelt && !strings.Contains(pttKeys[s.Method], key) {
			t.Errorf(key, "%s does nothing with PTT by %s; remove it, or set ptt to the method that you mean", key, s.Method)
		}
	}
	switch s.Method {
	case ptt.RTS, ptt.DTR:
		s.Device = readDevicePath(t, "ptt_device", "/dev/ttyUSB0", dir)
	case ptt.GPIO:
		t.Require("ptt_pin", "17")
		s.Device, s.Pin = cmp.Or(readFilled(t, "ptt_device", gpio.DefaultChip), gpio.DefaultChip), t.Int("ptt_pin", 0, 0, 1023)
	case ptt.CM108:
		if s.Pin = t.Int("ptt_pin", ptt.DefaultCM108Pin, 1, 8); t.Has("ptt_device") {
			s.Device = readDevicePath(t, "ptt_device", "/dev/hidraw0", dir)
		}
	case ptt.Rigctld:
		if s.Device = ptt.DefaultRigctld; t.Has("ptt_device") {
			s.Device = readHostPort(t, "ptt_device", ptt.DefaultRigctld, "4532")
		}
	}
	return s
}
