package guided

import (
	"errors"
	"fmt"
	"maps"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"digid/internal/config"
	"digid/internal/hardware/audio"
	"digid/internal/hardware/devices"
	"digid/internal/hardware/dongle"
)

// port is the lines of a table under [ports].
type port []string

func (p port) with(key, value string) port {
	return append(slices.Clip(p), key+" = "+strconv.Quote(value))
}

func ofType(name string) port { return port{}.with("type", name) }

var errorPlace = regexp.MustCompile(`(?m)^` + regexp.QuoteMeta(config.FileName) + `[:0-9]* `)

// check has the reader of the configuration judge the lines, so that no answer makes a file that does not load.
// The later lines stand in for keys that are required and not yet asked for.
func (p port) check(later ...string) error {
	text := "callsign = \"N0DIG\"\n[ports.vhf]\n" + strings.Join(slices.Concat(p, later), "\n")
	if _, err := config.Load(config.FileName, func(string) ([]byte, error) { return []byte(text), nil }); err != nil {
		return errors.New(errorPlace.ReplaceAllString(err.Error(), ""))
	}
	return nil
}

// radio is the station's radio port.
type radio struct {
	port
	// onlyHears is set for a dongle, and for a card with no output.
	onlyHears bool
}

// offer is a choice in a list, and the further questions that it needs.
type offer[T any] struct {
	about string
	take  func() T
}

func pick[T any](d *dialog, title string, offers []offer[T], usual int) T {
	var choices []string
	for _, o := range offers {
		choices = append(choices, o.about)
	}
	return offers[d.choose(title, choices, usual)].take()
}

func (d *dialog) radio(scan func() (devices.Inventory, error)) (r radio) {
	for r.port == nil && d.err == nil {
		found, err := scan()
		if err != nil {
			d.say("\nwarning: %v", err)
		}
		offers := d.foundRadios(found)
		if len(offers) == 0 {
			d.say("\ndigid found no sound card, serial port or dongle.")
		}
		r = pick(d, "How is the radio connected?", append(offers, []offer[radio]{
			{"A KISS TNC on the network, or a program such as Dire Wolf", func() radio { return radio{port: d.address(ofType("kiss-tcp"), "8001")} }},
			{"An AGWPE modem on the network", func() radio { return radio{port: d.address(ofType("agwpe"), "8000")} }},
			{"A dongle behind rtl_tcp", func() radio { return d.dongle(d.address(ofType("sdr"), "1234", `frequency = 144.8`)) }},
			{"A TNC on a serial port that is not in this list", func() radio { return d.serialTNC(d.value(ofType("kiss-serial"), "device", "Serial port")) }},
			{"Search again: I have now plugged it in", func() radio { return radio{} }},
		}...), -1)
	}
	return r
}

func (d *dialog) foundRadios(found devices.Inventory) (offers []offer[radio]) {
	sound := func(about, name string, plays bool, card audio.Card) {
		if !plays {
			about += " (it only records)"
		}
		offers = append(offers, offer[radio]{about, func() radio {
			if !plays {
				return radio{ofType("sound").with("input", name), true}
			}
			return radio{port: d.ptt(ofType("sound").with("device", name), card, found)}
		}})
	}
	for _, card := range found.Cards {
		if name := found.Cards.Spelling(card); card.Capture >= 0 {
			about := "Sound card " + name
			if cable := found.Cable(card); cable.Name != "" {
				about += ": probably " + cable.Name
			}
			sound(about, name, card.Playback >= 0, card)
		}
	}
	for _, device := range found.Named {
		if device.Records {
			sound("Sound device "+device.Name, device.Name, device.Plays, audio.Card{Number: -1})
		}
	}
	for _, path := range found.Serial {
		if slices.Contains(slices.Collect(maps.Values(found.Beside)), path) {
			continue // opened as a TNC, it would raise RTS and key the radio
		}
		offers = append(offers, offer[radio]{"Serial port " + path + ", if it has a KISS TNC", func() radio { return d.serialTNC(ofType("kiss-serial").with("device", path)) }})
	}
	for _, stick := range found.Dongles {
		offers = append(offers, offer[radio]{"RTL-SDR dongle " + stick.Name, func() radio {
			if _, err := exec.LookPath("rtl_sdr"); err != nil {
				d.say("  The dongle needs the program rtl_sdr, which is not installed. On Debian: sudo apt install rtl-sdr")
			}
			return d.dongle(ofType("sdr").with("command", stick.Command))
		}})
	}
	return offers
}

// ptt offers first what the cable is known to need. For an unknown cable the sysop must choose.
func (d *dialog) ptt(p port, card audio.Card, found devices.Inventory) port {
	var offers []offer[port]
	usual, cable := -1, found.Cable(card)
	add := func(about, kind, device string) {
		if kind == cable.PTT && device == cable.Device {
			usual = len(offers)
		}
		lines := p.with("ptt", kind)
		if device != "" {
			lines = lines.with("ptt_device", device)
		}
		offers = append(offers, offer[port]{about, func() port { return lines }})
	}
	if card.Hidraw != "" {
		add("The CM108 chip of the sound card", "cm108", "")
	}
	for _, path := range found.Serial {
		add("RTS of "+path, "rts", path)
		add("DTR of "+path, "dtr", path)
	}
	for _, chip := range found.Chips {
		offers = append(offers, offer[port]{"A GPIO pin of " + chip.Name, func() port {
			return d.number(p.with("ptt", "gpio").with("ptt_device", chip.Name), "ptt_pin", "Pin (the BCM number on a Raspberry Pi)", "")
		}})
	}
	add("rigctld on this machine", "rigctld", "")
	add("VOX, a SignaLink, or no PTT", "vox", "")
	return pick(d, "What keys the transmitter (PTT)?", offers, usual)
}

func (d *dialog) serialTNC(p port) radio {
	d.say("This must be a TNC. If the port is a PTT cable, press Ctrl-C now: listening on it can key the radio.")
	return radio{port: d.number(p, "speed", "Speed of the serial line, not on the air", "9600")}
}

func (d *dialog) dongle(p port) (r radio) {
	d.say("APRS is on 144.800 MHz in Europe, on 144.390 in North America, and on 145.175 in Australia.")
	d.ask("Frequency", "", func(answer string) error {
		hertz, err := dongle.ParseFrequency(answer)
		if err != nil {
			return err
		}
		r = radio{p.with("frequency", strconv.FormatFloat(float64(hertz)/1e6, 'f', -1, 64)+" MHz"), true}
		return r.check()
	})
	return r
}

// address takes a host, a port on this machine, or both.
func (d *dialog) address(p port, usualPort string, later ...string) (whole port) {
	d.ask("Address", "127.0.0.1:"+usualPort, func(answer string) error {
		answer = strings.Join(strings.Fields(strings.TrimPrefix(answer, "tcp://")), ":")
		if _, err := strconv.Atoi(answer); err == nil {
			answer = "127.0.0.1:" + answer
		} else if !strings.Contains(answer, ":") {
			answer += ":" + usualPort
		}
		whole = p.with("address", answer)
		return whole.check(later...)
	})
	return whole
}

func (d *dialog) value(p port, key, question string, later ...string) (whole port) {
	d.ask(question, "", func(answer string) error {
		whole = p.with(key, answer)
		return whole.check(later...)
	})
	return whole
}

func (d *dialog) number(p port, key, question, usual string) (whole port) {
	d.ask(question, usual, func(answer string) error {
		n, err := strconv.ParseUint(answer, 10, 31)
		if err != nil {
			return errors.New("type a number, with digits only")
		}
		whole = append(slices.Clip(p), fmt.Sprintf("%s = %d", key, n))
		return whole.check()
	})
	return whole
}

// server asks for the APRS-IS port of an IGate.
func (d *dialog) server() port {
	d.say("\nAn IGate needs an APRS-IS server near you, and the passcode for your callsign. digid does not make passcodes.")
	p := d.value(ofType("aprs-is"), "address", "Server", "passcode = 0")
	return d.number(p, "passcode", "Passcode", "")
}
