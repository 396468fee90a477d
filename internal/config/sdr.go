package config

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"digid/internal/config/tomldoc"
	"digid/internal/driver/sdr"
	"digid/internal/driver/sound"
	"digid/internal/hardware/dongle"
	"digid/ports"
)

const (
	sdrCommand  = "rtl_sdr -f {center} -s {rate} -g {gain} -p {ppm} -"
	defaultGain = 30 // dB
)

// placeholder is a word in braces, but not a variable of the shell.
var placeholder = regexp.MustCompile(`(?:^|[^$])\{(\w+)\}`)

// readSDR reads what is the port's own. What its dongle's ports share is left to planDongles.
func readSDR(t *tomldoc.Table, dir string) ports.Spec {
	t.Require("frequency", "144.800")
	spec := readSoundRadio(t, dir, "audio_rate")
	d := sdr.Driver{Frequency: readFrequency(t, "frequency"), Radio: spec.Driver.(sound.Driver)}
	d.Dongle.Source = readSampleSource(t, dir)
	if d.Radio.Modem.Baud == 300 {
		t.Errorf("baud", "an SDR port hears FM at 1200 or 9600 baud; for 300 baud use a sound port")
	}
	if key := firstSet(t, []string{"mark", "space", "dcd_pin"}); key != "" {
		t.Errorf(key, `%s is only for a port of type "sound"; remove it`, key)
	}
	spec.Driver = d
	return spec
}

func readSampleSource(t *tomldoc.Table, dir string) (s dongle.Source) {
	given := slices.DeleteFunc([]string{"address", "command", "file"}, func(key string) bool { return !t.Has(key) })
	switch {
	case len(given) == 0:
		t.Errorf("", `the port has no source of samples; add address = "127.0.0.1:1234" for rtl_tcp, or a command or a file`)
	case len(given) > 1:
		t.Errorf(given[1], "%s and %s are both set; remove one", given[0], given[1])
	case given[0] == "address":
		s.Address = readHostPort(t, "address", "127.0.0.1:1234", "1234")
	case given[0] == "command":
		s.Command, s.Dir = strings.ReplaceAll(readFilled(t, "command", sdrCommand), "{centre}", "{center}"), dir
		for _, m := range placeholder.FindAllStringSubmatch(s.Command, -1) {
			if !slices.Contains([]string{"center", "rate", "gain", "ppm"}, m[1]) {
				t.Errorf("command", "command has {%s}; there are {center}, {rate}, {gain} and {ppm}", m[1])
			}
		}
	case t.String("file", "") == "-":
		t.Errorf("file", "an SDR port does not read standard input; use command, or a named pipe")
	default:
		s.File = readDevicePath(t, "file", "samples.cu8", dir)
	}
	return s
}

func readFrequency(t *tomldoc.Table, key string) int64 {
	if !t.Has(key) {
		return 0
	}
	hz, err := dongle.ParseFrequency(fmt.Sprint(t.Value(key)))
	if err != nil {
		t.Errorf(key, `%s %v; write it like 144.800 or "144.800 MHz"`, key, err)
	}
	return hz
}

func readSampleRate(t *tomldoc.Table, key string) int {
	if !t.Has(key) {
		return 0
	}
	rate, _, err := dongle.ParseHertz(fmt.Sprint(t.Value(key)))
	if err != nil || rate < 48000 || rate > 3200000 {
		t.Errorf(key, "rate must be 48000 to 3200000 samples a second; write it like 240000")
		return 0
	}
	return int(math.Round(rate))
}

func readGain(t *tomldoc.Table, key string) float64 {
	if !t.Has(key) {
		return defaultGain
	}
	text := strings.ToLower(strings.TrimSpace(fmt.Sprint(t.Value(key))))
	if text == "auto" {
		return dongle.AutoGain
	}
	gain, unit, err := dongle.ParseHertz(strings.TrimSuffix(text, "db"))
	if err != nil || unit || gain < 0 || gain > 100 {
		t.Errorf(key, `gain must be "auto" or 0 to 100 dB; write it like 30`)
	}
	return gain
}
