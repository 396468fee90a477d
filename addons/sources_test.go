package addons_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"digid/internal/test/stationtest"
	"digid/internal/test/testenv"
)

const sensorHead = "position = [49, -72]\n" + stationtest.OnePort + "[messages]\nretries = []\nper_sender = 1000\n"

// sensorStation starts a station with these tables at noon. Files are names and texts in turn.
func sensorStation(t *testing.T, tables string, files ...string) *stationtest.Session {
	all := map[string]string{"digid.toml": sensorHead + tables}
	for i := 0; i < len(files); i += 2 {
		all[files[i]] = files[i+1]
	}
	return stationtest.Start(t, stationtest.Folder(t, all), "2026-03-14T12:00:00Z")
}

func oneSource(spec string) string {
	return "[addons.telemetry]\ndefinitions_interval = 0\nanalog = [{ source = 'x' }]\n[addons.telemetry.sources.x]\n" + spec
}

func expectNotices(t *testing.T, s *stationtest.Session, part string, times int) {
	t.Helper()
	if s.Noticed(part) != times {
		t.Errorf("want %q %d times in %q", part, times, s.Notices)
	}
}

func oneWire(bytes, verdict, value string) string {
	return fmt.Sprintf("%s : crc=57 %s\n%[1]s t=%[3]s\n", bytes, verdict, value)
}

const scratchpad = "72 01 4b 46 7f ff 0e 10 57"

func TestSensorFiles(t *testing.T) {
	for _, c := range []struct{ text, options, want string }{
		{"12640\n", "scale = 0.001", "12.64"},
		{"\ufeff 12,5 V \r\n\r\n", "", "12.5"},
		{"\xff\xfe4\x002\x00\r\x00\n\x00", "", "042"},
		{"−3.25 °C", "offset = 1", "-2.25"},
		{"1.5e3", "", "1500"},
		{"0", "", "000"},
		{"-0.0001", "", "000"},
		{"temp=48.3'C\n", "pattern = 'temp=([%d.]+)'", "48.3"},
		{oneWire(scratchpad, "YES", "-10125"), "scale = 0.001", "-10.125"},
	} {
		s := sensorStation(t, oneSource("file = 'x'\n"+c.options), "x", c.text)
		s.RunTo(60)
		s.ExpectSent("60 :T#000," + c.want + ",000,000,000,000,00000000")
	}
}

func TestABadSensorFileIsReportedOnceAndNotSent(t *testing.T) {
	for text, want := range map[string]string{
		"":                                  "x: it is empty",
		"Error 5":                           `"Error 5" is not one number`,
		"12 13":                             "is not one number",
		"nan":                               "is not one number",
		"0x1f":                              "is not one number",
		"1,234":                             "can mean two things",
		"1e999":                             "sensor x gives no value",
		"101":                               "101 is outside -50 to 100",
		strings.Repeat(" ", 70000):          "longer than 64 KiB",
		oneWire(scratchpad, "NO", "23"):     "the CRC is wrong",
		oneWire(scratchpad, "YES", "85000"): "power-on value",
		oneWire(scratchpad, "YES", ""):      "no t=",
		oneWire("00 00 00 00 00 00 00 00 00", "YES", "0"): "only zeros",
	} {
		s := sensorStation(t, oneSource("file = 'x'\nmin = -50\nmax = 100"), "x", "7")
		s.RunTo(60)
		stationtest.Write(t, s.Dir, "x", text)
		s.RunTo(1300)
		stationtest.Write(t, s.Dir, "x", "8")
		s.RunTo(1860)
		s.ExpectSent("60 T#000,007,", "1860 T#001,008,")
		expectNotices(t, s, want, 1)
		expectNotices(t, s, "sensor x works again", 1)
	}
}

func TestProgramsAndScriptsAsSources(t *testing.T) {
	testenv.Program(t, "sh", "dash")
	s := sensorStation(t, `[addons.club]
[addons.telemetry]
definitions_interval = 0
analog = [{ source = "adc" }, { source = "broken" }, { source = "lua" }, { source = "flat" }, { source = "nobody" }]
bits = [{ source = "flag" }]
[addons.telemetry.sources]
adc = { program = ["./adc", "4; 2"], pattern = "; (.*)" }
broken.program = "./broken"
lua = { event = "club.volts", scale = 2 }
flat.event = "club.flat"
nobody.event = "club.none"
flag.event = "club.flag"`,
		"adc", "#!/bin/sh\necho \"$1\"", "broken", "#!/bin/sh\necho 5; exit 3",
		"addons/club.lua", `digi.on("club.volts", function() return 6.3 end)
digi.on("club.flat", function() return "the meter is off" end)
digi.on("club.flag", function() return true end)`)
	s.RunTo(60)
	s.ExpectSent("60 :T#000,002,,12.6,,,10000000")
	expectNotices(t, s, "sensor broken gives no value", 1)
	expectNotices(t, s, "sensor flat gives no value: the meter is off", 1)
	expectNotices(t, s, `no digi.on("club.none", ...)`, 1)
	if status := s.Status("telemetry"); !strings.Contains(status, `"lua":"12.6"`) || !strings.Contains(status, "the meter is off") {
		t.Errorf("the page shows %s", status)
	}
}

func TestSourceMistakes(t *testing.T) {
	expectRefusals(t, t.TempDir(), sensorHead+oneSource(""), map[string]string{
		"":                                "x: it needs one of file, program",
		"fil = 'a'":                       `did you mean "file"`,
		"file = 'a'\ngpio = 1":            "it has both file and gpio",
		"file = 'a'\npull = 'up'":         `a sensor with file has no option "pull"`,
		"file = 'a'\nscale = '2'":         "scale must be a number",
		"file = 'a'\npattern = '([0'":     "sources: x: ",
		"file = 'a'\nevery = 'often'":     "every must be 1 seconds",
		"gpio = 1.5":                      "a whole number",
		"gpio = 'GPIO17'":                 "without quotes",
		"gpio = 1\npull = 'high'":         `"up" or "down"`,
		"program = []":                    "program must be a list",
		"event = 'volts'":                 "has a dot",
		"counter = 'herd'":                "one of heard, load",
		"counter = 'heard'\nport = 'uhf'": `no port "uhf"`,
	})
}

// FuzzSensorFiles gives the same text, of up to 70,000 bytes, to a source and as wxnow.txt. A script's error fails it.
func FuzzSensorFiles(f *testing.F) {
	for _, seed := range []string{
		"12,5 V", "1e", "-", oneWire(scratchpad, "YES", "1"), wxnowSample, "Feb 99 0000 99:99pm\n999/...g-1-t---h  b.1...s9.9",
	} {
		f.Add(seed)
	}
	wellFormed := regexp.MustCompile(`:(T#\d{3}(,-?\d+(\.\d+)?){5},0{8}|=4900.00N/07200.00W_[\d.]{3}/[\d.]{3}g[\d.]{3}t[\d.-]{3}([rpPLl]\d{3}|h\d\d|b\d{5}|s[\d.]{3})*)$`)
	f.Fuzz(func(t *testing.T, text string) {
		s := sensorStation(t, "[addons.weather]\n"+oneSource("file = 'wxnow.txt'"), "wxnow.txt", text[:min(len(text), 70000)])
		s.RunTo(100)
		for _, line := range s.Sent {
			if !wellFormed.MatchString(line) {
				t.Errorf("sent %s", line)
			}
		}
	})
}
