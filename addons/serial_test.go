package addons_test

import (
	"testing"

	"digid/internal/test/stationtest"
)

const serialInput = stationtest.OnePort + "[[addons.serial.inputs]]\n"

// feedLines runs the add-on with a device that gives the lines of a Lua table, each at the second that is its key.
func feedLines(t *testing.T, config, lines string) *stationtest.Session {
	return stationtest.Start(t, stationtest.Folder(t, map[string]string{
		"digid.toml": config,
		"addons/serial.lua": "local lines = " + lines + `
			digi.lines = function(_, fn)
			  digi.every(1, function() local line = lines[digi.uptime()]; return line and fn(line, line:find("damaged")) end)
			end
		` + fileText(t, "serial.lua"),
	}), "2026-06-01T12:00:00Z")
}

func TestSerialSendsTheLatestLinesOnce(t *testing.T) {
	s := feedLines(t, serialInput+`device = "tty"
prefixes = ["$A", "$B"]
interval = "1m"
dest = "GPS"
path = "WIDE2-1"`, `{ "$B one", "$A one", "$A two\0\27[2J", "$A damaged", "$C", "$B" .. ("x"):rep(300), [20] = "$B two" }`)
	s.RunTo(30)
	s.ExpectSent("15 N0DIG-1>GPS,WIDE2-1:$A two..[2J", "15 :$B one")
	s.Reload()
	s.RunTo(600)
	s.ExpectSent("75 :$B two")
	if s.Noticed("a line of 302 bytes does not fit") != 1 {
		t.Errorf("no warning in %q", s.Notices)
	}
}

func TestSerialInputsShareADevice(t *testing.T) {
	s := feedLines(t, stationtest.OnePort+`[addons.serial]
legacy = true
inputs = [{ device = "tty", prefixes = ["A", "B"] }, { device = "tty", prepend = ">", offset = 20 }]`, `{ "A", "B", "C" }`)
	s.RunTo(30)
	s.ExpectSent("15 :B<0x0d>", "15 :A<0x0d>", "20 :>C<0x0d>")
}

func TestSerialMistakes(t *testing.T) {
	const device = "device = \"tty\"\n"
	expectRefusals(t, t.TempDir(), serialInput, map[string]string{
		"":                            "number 1: give either a device",
		device + "baud = 4800":        `no option "baud"`,
		device + `interval = "often"`: "interval must be 10 seconds to 30 days",
		device + "prefixes = [1]":     "prefixes must be up to 32 texts",

		device + "[[addons.serial.inputs]]\n" + device + "speed = 1200": "number 2: tty has another speed",
	})
}
