package addons_test

import (
	"strings"
	"testing"

	"digid/internal/test/stationtest"
)

func TestTelemetryWithNoWiring(t *testing.T) {
	stationtest.Expect(t, stationtest.Folder(t, map[string]string{"digid.toml": stationtest.OnePort + "[addons.telemetry]"}), `
1 rx 1 N0ABC>APRS,WIDE1-1:>one
1 tx 1 N0ABC>APRS,N0DIG-1*:>one
2 rx 1 N0ABC>APRS:>two
3 rx 1 N0DEF>APRS:>three
30 tx 1 N0DIG-1>APZDGD::N0DIG-1  :PARM.Heard,Digi,Stns,Load,Tx
35 tx 1 N0DIG-1>APZDGD::N0DIG-1  :UNIT.pkts,pkts,calls,%,%
40 tx 1 N0DIG-1>APZDGD::N0DIG-1  :EQNS.0,1,0,0,1,0,0,1,0,0,0.1,0,0,0.1,0
45 tx 1 N0DIG-1>APZDGD::N0DIG-1  :BITS.11111111
60 tx 1 N0DIG-1>APZDGD:T#000,003,001,002,016,011,00000000
61 rx 1 N0GHI>APRS:>counted in the next report, and only there
660 tx 1 N0DIG-1>APZDGD:T#001,001,000,001,000,000,00000000
1260 tx 1 N0DIG-1>APZDGD:T#002,000,000,000,000,000,00000000
1300 end`)
}

const hilltop = `[addons.telemetry]
title = "Hilltop"
sources = { v = { file = "v" }, t = { file = "t" }, door = { file = "door" }, mains = { file = "mains" } }
analog = [{ source = "v", name = "Battery", unit = "V", step = 0.02 }, { source = "t", name = "Temp", unit = "C", step = 0.1, lowest = -40 }]
bits = [{ source = "mains", name = "Mains" }, { source = "door", name = "Door", label = "open" }]
`

const beaconed = "beacon = true\n[[beacons]]\ncomment = 'hill!W12!'\npath = 'WIDE2-1'\ninterval = 0\n"

func startHilltop(t *testing.T, more string) *stationtest.Session {
	return sensorStation(t, hilltop+more, "v", "12.64", "t", "-7.5", "door", "1", "mains", "0")
}

func TestTelemetryAcrossAReload(t *testing.T) {
	s := startHilltop(t, "")
	s.RunTo(659.99)
	s.Sent = nil
	s.Reload()
	s.RunTo(700)
	s.ExpectSent("660 :T#001,632,325,000,000,000,01000000") // before any new reading

	stationtest.Write(t, s.Dir, "digid.toml", sensorHead+strings.Replace(hilltop, "0.02", "0.04", 1))
	s.Reload()
	s.RunTo(1260)
	s.ExpectSent("705 :PARM.Battery,Temp,,,,Mains,Door", "710 :UNIT.V,C,,,,on,open", "715 :EQNS.0,0.04,0,", "720 :BITS.", "1260 :T#002,316,")
}

func TestEachPortDefinesItsOwnCall(t *testing.T) {
	s := sensorStation(t, "[ports.2]\ntype = 'kiss-tcp'\naddress = '127.0.0.1:8002'\ncallsign = 'N0DIG-2'\n[addons.telemetry]")
	s.RunTo(30)
	s.ExpectSent("30 1 N0DIG-1>APZDGD::N0DIG-1  :PARM", "30 2 N0DIG-2>APZDGD::N0DIG-2  :PARM")
}

func TestFailedChannelsAreLeftOut(t *testing.T) {
	for _, c := range []struct{ file, text, report, beacon string }{
		{"", "", "632,325,000,000,000,01000000", `|!!'w$U!!!!!!!#|`},
		{"v", "", ",325,000,000,000,01000000", ""},
		{"t", "", "632,,000,000,000,01000000", `|!!'w|`},
		{"t", "-41", "632,-10,000,000,000,01000000", `|!!'w|`},
		{"door", "", "632,325,000,000,000", `|!!'w$U|`},
	} {
		for more, want := range map[string]string{"": ":T#000," + c.report, beaconed: ",WIDE2-1:=4900.00N/07200.00W#hill" + c.beacon + "!W12!"} {
			s := startHilltop(t, "definitions_interval = 0\n"+more)
			if c.file != "" {
				stationtest.Write(t, s.Dir, c.file, c.text)
			}
			if s.RunTo(60); len(s.Sent) != 1 || !strings.HasSuffix(s.Sent[0], want) {
				t.Errorf("sent %q, want %s", s.Sent, want)
			}
		}
	}
}

func TestTlmQuery(t *testing.T) {
	for query, want := range map[string]string{
		"?tlm":         "Battery 12.64 V, Temp -7.5 C, Mains not on, Door open{",
		"TLM A2":       "Temp -7.5 C{",
		"tlm b":        "Mains not on, Door open{",
		"?tlm battery": "Battery 12.64 V{",
		"tlm a5":       "No such channel",
		"tlm %s[":      "No such channel",
	} {
		s := startHilltop(t, "")
		s.RunTo(1)
		askStation(s, "N0ABC", query)
		s.RunTo(9)
		s.ExpectSent("1 :N0ABC    :" + want)
	}
}

func TestAlarms(t *testing.T) {
	s := startHilltop(t, `interval = 0
alarms = [
  { source = "v", below = 11.8, above = 15, hysteresis = 0.5, to = ["n0own", "N0TWO"], text = "battery", pause = 60, path = "" },
  { source = "mains", above = 0.5, to = "N0OWN", path = "WIDE2-1" },
]`)
	now := 0.0
	step := func(file, text string, seconds float64, want ...string) {
		t.Helper()
		stationtest.Write(t, s.Dir, file, text)
		now += seconds
		s.RunTo(now)
		s.ExpectSent(want...)
	}
	step("v", "11.8", 120)
	step("v", "11.7", 120, "150 APZDGD::N0OWN    :ALARM battery: 11.7", "150 :N0TWO    :ALARM battery: 11.7")
	s.Reload()
	step("v", "12.2", 120)
	step("v", "", 120)
	step("v", "11.7", 120)
	step("v", "12.3", 120, "630 OK battery: 12.3", "630 OK battery: 12.3")
	step("v", "15.1", 120, "750 ALARM battery: 15.1", "750 ALARM battery: 15.1")

	// What happens during the pause is told after it, even if it is over.
	step("mains", "1", 60, "870 WIDE2-1::N0OWN    :ALARM mains: 1")
	step("mains", "0", 600, "1470 OK mains: 0")
	step("mains", "1", 60)
	step("mains", "0", 1200, "2070 ALARM mains: 1", "2670 OK mains: 0")
}

func TestOutIsForTheSysop(t *testing.T) {
	s := newSite(t, "[addons.sysop]\ntrust = ['N0OWN']\n[addons.telemetry]\ninterval = 0\noutputs.fan.gpio = 17\noutputs.mast = { gpio = [5, 6], on = true }")
	s.ask("N0ABC", "!out fan on", "Only for the sysop")
	s.ask("N0OWN", "!out", "fan off, mast 11")
	s.ask("N0OWN", "!OUT Fan ON", "fan on")
	s.ask("N0OWN", "!out mast 0", "mast 01")
	s.ask("N0OWN", "!out mast 000", "Say on, off or pulse, or one of 0 1 x p for each line")
	s.ask("N0OWN", "!out pump on", "No such output; there are: fan, mast")
}

func TestTelemetryMistakes(t *testing.T) {
	const one = "sources.v.counter = 'heard'\n"
	expectRefusals(t, t.TempDir(), sensorHead+"[addons.telemetry]\n", map[string]string{
		"interval = 5":                                 "must be 60 seconds to a day",
		"path = 'WIDE2-99'":                            "path: ",
		"beacon = true":                                "it needs a position in [[beacons]]",
		"tele_info = 'x'":                              "needs legacy = true",
		"sources = [{ file = 'x' }]":                   "single brackets",
		"outputs.Fan.gpio = 1":                         "small letters",
		"title = 'a|b'":                                "no {, | or ~",
		one + "analog = [{source='w'}]":                `there is no sensor "w"; the sensors are: v`,
		one + "analog = [{source='v', name='a,b'}]":    "may not have a comma",
		one + "analog = [{source='v', step=0}]":        "step must be",
		one + "analog = [{source='v'}]\nbeacon = true": "it needs a step",
		one + "analog = [" + strings.Repeat("{source='v'},", 6) + "]":           "room for 5, not 6",
		one + "bits = [{source='v', name='" + strings.Repeat("n", 60) + "'}]":   "a message holds 67",
		one + "alarms = [{source='v', to='N0OWN'}]":                             "it needs above or below",
		one + "alarms = [{source='v', above=1}]":                                "to must be a callsign",
		one + "alarms = [{source='v', above=2, below=1, hysteresis=1, to='A'}]": "leave room",
	})
}
