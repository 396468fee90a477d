package direwolf

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"digid/modem"
)

var (
	tonePair = regexp.MustCompile(`\b(\d{3,4})[: ](\d{3,4})\b`)
	comPort  = regexp.MustCompile(`(?i)^COM([1-9]\d?)$`)
)

// mute keeps a port off the air, because of a line that could not be converted.
func (c *channel) mute(s *statement, why string) {
	c.silent = true
	c.table.Explain("transmit", false, fmt.Sprintf("because of line %d: %s", s.Number, s.Text), s.Line)
	s.Unsupported("%s", why)
	s.Warn("port %s has transmit = false, and nothing was set up to send on it", c.name)
}

func chooseModem(c *channel, s *statement) error {
	baud, _ := whole(s.Arg(0), 1, 100000)
	if baud != 300 && baud != 1200 && baud != 9600 {
		return s.fatalf("digid has modems for 300, 1200 and 9600 baud, and none for %.20q; remove that channel, and import again", s.Arg(0))
	}
	settings := modem.Config{Baud: baud, Rate: c.rate}
	c.table.Set("baud", baud, s.Line)
	options := strings.Join(s.Rest(1), " ")
	if tones := tonePair.FindStringSubmatch(options); tones != nil && baud != 9600 {
		mark, err1 := whole(tones[1], 300, 3000)
		space, err2 := whole(tones[2], 300, 3000)
		if err := cmp.Or(err1, err2); err != nil {
			return s.fatalf("a tone: %v", err)
		}
		settings.Mark, settings.Space = float64(mark), float64(space)
		c.table.Set("mark", mark)
		c.table.Set("space", space)
		options = strings.TrimSpace(strings.Replace(options, tones[0], "", 1))
	}
	if err := settings.Check(); err != nil {
		return s.fatalf("%v", err)
	} else if baud != 9600 && strings.Contains(strings.ToUpper(options), "G3RUH") {
		return s.fatalf("digid has G3RUH at 9600 baud only")
	} else if options != "" {
		s.Change("%s tunes Dire Wolf's demodulators, and is left out", options)
	}
	return nil
}

func keyingTime(key string) func(*channel, *statement) error {
	return func(c *channel, s *statement) error {
		n, err := whole(s.Arg(0), 0, 255)
		if err == nil {
			c.table.Set(key, fmt.Sprintf("%dms", 10*n), s.Line)
		}
		return err
	}
}

func persistence(c *channel, s *statement) error {
	n, err := whole(s.Arg(0), 0, 255)
	if err == nil {
		c.table.Set("persistence", n, s.Line)
	}
	return err
}

func extraWait(_ *channel, s *statement) error {
	n, err := whole(s.Arg(0), 0, 255)
	if n > 0 {
		s.Unsupported("digid has no wait before the first slot; a lower persistence makes it wait longer")
	}
	return err
}

func fullDuplex(c *channel, s *statement) error {
	word := strings.ToUpper(s.Arg(0))
	if word != "ON" && word != "OFF" {
		return errors.New("it must be ON or OFF")
	}
	c.table.Set("full_duplex", word == "ON", s.Line)
	return nil
}

func fixBits(c *channel, s *statement) error {
	n, err := whole(s.Arg(0), 0, 4)
	if err != nil {
		return err
	}
	c.table.Set("repair", n > 0, s.Line)
	if len(s.Rest(1)) > 0 || n > 0 {
		s.Change("digid chooses the bits to repair by itself, and passes no frame with a wrong check sequence")
	}
	return nil
}

func errorCorrection(c *channel, s *statement) error {
	fec := "il2p"
	if s.keyword == "FX25TX" {
		fec = map[string]string{"0": "none", "1": "fx25-16", "16": "fx25-16", "32": "fx25-32", "64": "fx25-64"}[s.Arg(0)]
	}
	if fec == "" {
		return errors.New("it must be 0, 1, 16, 32 or 64")
	}
	c.table.Set("fec", fec, s.Line)
	if s.keyword == "FX25TX" && s.Arg(0) == "1" {
		s.Change("all frames get 16 check bytes, whatever their length")
	} else if s.keyword == "IL2PTX" && strings.ContainsAny(strings.Join(s.Rest(0), ""), "-0") {
		s.Change("digid sends IL2P in one form only, with the normal polarity")
	}
	return nil
}

func inhibit(c *channel, s *statement) error {
	c.mute(s, "digid has no input that holds back the transmitter; a script can call digi.mute when a digi.gpio line is on")
	return nil
}

// keying is the settings of PTT.
type keying struct {
	method, device string
	// pin is a number, or the name of a serial line; a minus in front inverts it.
	pin string
}

func ptt(c *channel, s *statement) error {
	var k keying
	switch method := strings.ToUpper(s.Arg(0)); method {
	case "LPT":
		c.mute(s, "digid has no PTT on a parallel port")
		return nil
	case "GPIO":
		k = keying{"gpio", "", s.Arg(1)}
	case "GPIOD":
		k = keying{"gpio", strings.TrimPrefix(s.Arg(1), "/dev/"), s.Arg(2)}
	case "CM108":
		k = keying{"cm108", "", "3"}
		for _, arg := range s.Rest(1) {
			if _, err := whole(arg, -99, 99); err == nil {
				k.pin = arg
			} else {
				k.device = arg
			}
		}
	case "RIG":
		return rig(c, s)
	default:
		k = serialKeying(s)
	}
	pin, inverted := strings.CutPrefix(k.pin, "-")
	c.table.Set("ptt", k.method, s.Line)
	if strings.TrimSpace(k.device) != "" {
		c.table.Set("ptt_device", k.device)
	}
	if inverted {
		c.table.Set("ptt_invert", true)
	}
	var n int
	var err error
	switch k.method {
	case "rts", "dtr":
		return nil
	case "gpio":
		n, err = whole(pin, 0, 1023)
	case "cm108":
		n, err = whole(pin, 1, 8)
	default:
		return s.fatalf("PTT must be a serial port with RTS or DTR, or GPIO, GPIOD, CM108 or RIG")
	}
	if err != nil {
		return s.fatalf("the pin %v", err)
	} else if n > 63 {
		s.Warn("digid counts the lines of each GPIO chip from 0; check ptt_device and ptt_pin with gpioinfo")
	}
	c.table.Set("ptt_pin", n)
	return nil
}

func serialKeying(s *statement) keying {
	k := keying{device: s.Arg(0), pin: strings.ToLower(s.Arg(1))}
	if line := strings.TrimPrefix(k.pin, "-"); line == "rts" || line == "dtr" {
		k.method = line
	}
	if comPort.MatchString(k.device) {
		s.Warn(`on Linux, put in the serial port that "digid devices" lists`)
	}
	if s.Arg(2) != "" {
		s.Change("digid keys one line only, and leaves out %s", s.Arg(2))
		s.Warn("check that your interface keys with %s alone", s.Arg(1))
	}
	return k
}

func rig(c *channel, s *statement) error {
	if len(s.Args) < 3 {
		return s.fatalf("PTT RIG needs a model and a port")
	}
	c.table.Set("ptt", "rigctld", s.Line)
	host, port, _ := strings.Cut(s.Arg(2), ":")
	if address, err := hostAndPort(host, cmp.Or(port, "4532")); s.Arg(1) == "2" && err == nil {
		c.table.Set("ptt_device", address)
		return nil
	}
	command := fmt.Sprintf("rigctld -T 127.0.0.1 -m %s -r %s", s.Arg(1), s.Arg(2))
	if s.Arg(3) != "" {
		command += " -s " + s.Arg(3)
	}
	c.table.Explain("ptt", "rigctld", "needs: "+command)
	s.Change("digid reaches the radio through Hamlib's rigctld")
	s.Warn("keep this running, or the port cannot transmit: %s", command)
	return nil
}
