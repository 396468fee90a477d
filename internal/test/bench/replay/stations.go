package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const (
	configFile  = "digid.toml"
	trafficFile = "traffic.txt"

	// The callsign, the place and the port are those of examples/wide-area, so that one traffic serves all.
	plainConfig = `callsign = "N0DIG-1"
position = [49.0583, -72.0292]
[ports.vhf]
type = "sound"
device = "USB Audio"
ptt = "cm108"
`
	igateConfig = `[ports.net]
type = "aprs-is"
address = "127.0.0.1:14580"
passcode = 1
[addons.igate]
transmit = "vhf"
[addons.telemetry]
sources.battery.file = "battery.txt"
[addons.mes]
file = "answers.mes"
[addons.weather]
sources.temperature.file = "temperature.txt"
`
)

// station is either an example's folder, or the plain configuration with more tables.
type station struct {
	name, example, tables string
	// internet says that it has the port "net".
	internet bool
}

// stationsNamed returns the stations with this in their name. All have the add-on "queries", which is on by default.
func stationsNamed(part string) []station {
	return slices.DeleteFunc([]station{
		{name: "standard"},
		{name: "wide-area", example: "examples/wide-area"},
		{name: "dx, mailbox, mheard, sysop", tables: "[addons.dx]\n[addons.mailbox]\n[addons.mheard]\n[addons.sysop]\ntrust = ['N0OWN']\n"},
		{name: "igate, telemetry, mes, weather", tables: igateConfig, internet: true},
		{name: "time, whois, mheard, queries", tables: "[addons.time]\n[addons.whois]\nfile = 'members.csv'\n[addons.mheard]\n[addons.queries]\n"},
	}, func(s station) bool { return !strings.Contains(s.name, part) })
}

func (s station) write(dir, traffic string) error {
	files := map[string]string{trafficFile: traffic}
	if s.example != "" {
		if err := os.CopyFS(dir, os.DirFS(s.example)); err != nil {
			return err
		}
	} else {
		files[configFile] = plainConfig + s.tables
		files["members.csv"] = "call,name\nN0ABC,Net control\n"
		files["answers.mes"] = "?info\nA digipeater on a hill\n"
		files["battery.txt"], files["temperature.txt"] = "13\n", "4.5\n"
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
			return err
		}
	}
	return nil
}
