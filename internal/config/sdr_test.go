package config

import (
	"strings"
	"testing"

	"digid/internal/driver/sdr"
)

func TestPortsShareADongle(t *testing.T) {
	specs, _, err := readPortsAndClients(`
ports.a = { type = "sdr", address = "localhost", frequency = 144.8, gain = "38.6 dB", output = "USB", ptt = "vox" }
ports.b = { type = "sdr", address = "localhost:1234", frequency = "145.825 MHz", ppm = -3 }
ports.c = { type = "sdr", address = "localhost", frequency = 144800000, baud = 9600 }
ports.d = { type = "sdr", file = "x.cs16", format = "cs16", frequency = 144.8, center = 144.776, rate = "240k" }`)
	if err != nil {
		t.Fatal(err)
	}
	d := specs[0].Driver.(sdr.Driver).Dongle
	if d.Rate != 1440000 || d.Gain != 38.6 || d.PPM != -3 || d != specs[2].Driver.(sdr.Driver).Dongle {
		t.Errorf("got %+v", d)
	}
	if specs[0].ReceiveOnly || !specs[1].ReceiveOnly || specs[3].Driver.(sdr.Driver).Dongle.Offset(144800000) != 24000 {
		t.Errorf("got %+v", specs)
	}
}

func TestSDRMistakes(t *testing.T) {
	const first = "ports.a = { type = 'sdr', address = 'x', frequency = 144.8, gain = 20, output = 'USB' }\n"
	for keys, want := range map[string]string{
		`address = 'x', frequency = 432.5`:                  "144.800 MHz and 432.500 MHz do not fit one dongle",
		`address = 'x', frequency = 145.825, rate = 240000`: "do not fit one dongle",
		`address = 'x', frequency = 144.8`:                  "both hear 144.800 MHz at 1200 baud",
		`address = 'x', frequency = 144.9, gain = 30`:       "gain differs from that of [ports.a]",
		`address = 'y'`:                                              "no frequency",
		`address = 'y', frequency = '2 m band'`:                      "write it like 144.800",
		`address = 'y', frequency = 144.8, rate = 480000`:            "an RTL-SDR has no rate of 480000",
		`address = 'y', frequency = 144.8, baud = 300`:               "1200 or 9600",
		`address = 'y', frequency = 144.8, gain = 'high'`:            `"auto" or 0 to 100`,
		`address = 'y', frequency = 144.8, format = 'cs16'`:          "only cu8",
		`address = 'y', frequency = 144.8, device = 'USB'`:           "same sound card",
		`address = 'y', frequency = 144.8, ptt = 'cm108'`:            "no audio output",
		`address = 'y', command = 'z', frequency = 144.8`:            "both set",
		`frequency = 144.8`:                                          "no source of samples",
		`command = 'z {rate}', frequency = 144.8`:                    "put {center} in the command",
		`command = 'z {rate} {center} {freq}', frequency = 144.8`:    "command has {freq}",
		`command = 'z {rate} {center}', frequency = 144.8, gain = 3`: "gain does nothing",
		`file = 'z', frequency = 144.8, center = 144.776`:            "rate = 240000",
		`file = 'z', frequency = 144.8, center = 145, rate = 240000`: "200.0 kHz from the centre",
	} {
		_, _, err := readPortsAndClients(first + "ports.b = { type = 'sdr', " + keys + " }")
		if err == nil {
			t.Errorf("%s: no error", keys)
		} else if got := err.Error(); !strings.HasPrefix(got, "digid.toml:2: ") || !strings.Contains(got, want) || strings.Contains(got, "\n") {
			t.Errorf("%s:\ngot %s\nwant %s", keys, got, want)
		}
	}
}
