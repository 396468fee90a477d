package importer_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"digid/internal/importer"
	"digid/internal/importer/importtest"
	"digid/internal/test/stationtest"
)

func readFile(t testing.TB, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestRefusalsNameTheLineAndTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                                          "old.txt: the file is empty",
		"; nothing\n\nSTATION N0ABC\n":              `old.txt:3: the line that starts with "STATION" is neither`,
		"version: 2\ndigi_call: YOURCALLSIGN-2":     "old.txt:2: YOURCALLSIGN-2 is a placeholder",
		"digi_call: nocall":                         "old.txt:1: nocall is a placeholder",
		"digi_call: N0ABC-16":                       "old.txt:1: the station's callsign is not valid",
		"digi_call: N0ABC\ndigi_dest: TOOLONG":      "old.txt:2: the destination is not valid",
		"digi_call: N0ABC\nversion: 3":              `old.txt:2: version "3"`,
		"version: 2":                                "old.txt: there is no callsign",
		"version: 2\n digi_call: N0ABC":             "old.txt:2: this line does not count",
		"\nDigipeaterCallsign = N0CALL-1":           "old.txt:2: N0CALL-1 is a placeholder",
		"DigipeaterCallsign =":                      "old.txt:1: the callsign is empty",
		"TxDelay = 30":                              "old.txt: there is no callsign",
		"// a\n/* b\nDigipeaterCallsign = N0ABC":    "old.txt:2: this comment is never closed",
		strings.Repeat("; a long comment\n", 70000): "too large",
	} {
		_, err := importer.Convert(filepath.Join(stationtest.Folder(t, map[string]string{"old.txt": text}), "old.txt"), 0)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", text, err, want)
		}
	}
}

func TestAFileGivesTheSameStationHoweverItWasSaved(t *testing.T) {
	recode := func(e encoding.Encoding) func(string) string {
		return func(text string) string {
			saved, err := e.NewEncoder().String(text)
			if err != nil {
				t.Fatal(err)
			}
			return saved
		}
	}
	ways := map[string]func(string) string{
		"CP437": recode(charmap.CodePage437), "CP852": recode(charmap.CodePage852),
		"Windows-1250": recode(charmap.Windows1250), "Windows-1252": recode(charmap.Windows1252),
		"UTF-16": recode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)), "BOM": recode(unicode.UTF8BOM),
		"CR":     strings.NewReplacer("\n", "\r").Replace,
		"blanks": strings.NewReplacer("\n", " \t\n").Replace,
		"DOS":    func(text string) string { return strings.ReplaceAll(text, "\n", "\r\n") + "\x1a" },
	}
	for name, text := range map[string]string{
		"digi_ned.ini":  importtest.NedHead + "; Höhe über dem Tal\ndigipeat: all WIDE2-2 all swap DIGI_CALL,WIDE2-1\ndata_prefix: :?\n",
		"direwolf.conf": "MYCALL N0DIG-1\n# Höhe über dem Tal\nDIGIPEAT 0 0 ^A$ ^WIDE2-2$\nCBEACON info=>Grüße\n",
		"UIDIGI.TXT":    "DigipeaterCallsign = N0DIG-1\n// Höhe über dem Tal\nUITraceCall = WIDE\nBeacon1Text = >Grüße\x1c\n",
	} {
		clean, _ := importtest.Station(t, 1, map[string]string{name: text})
		for way, save := range ways {
			dir, _ := importtest.Station(t, 1, map[string]string{name: save(text)})
			for _, file := range []string{"digid.toml", "rules.lua"} {
				if got, want := readFile(t, dir, file), readFile(t, clean, file); got != want {
					t.Errorf("%s as %s: %s is\n%s\nand not\n%s", name, way, file, got, want)
				}
			}
		}
	}
}
