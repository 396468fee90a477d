package deviceid

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"unicode"

	"pgregory.net/rapid"

	"digid/core/aprs"
)

const (
	sourceForm = `# a remark
---
classes:
 - class: ht
   shown: HT
mice:
 - suffix: "_\""
   vendor: Acme   # the maker
   model: Mobile
micelegacy:
 - prefix: ">"
   suffix: "%"
   features:
     - messaging
   model: "Club's H\xfctte"
tocalls:
 - tocall: "APZ*"
   vendor: Unknown
   model: Trial

 - tocall: APQQ??
   vendor: Acme
   model: Acme Digi
`
	denseForm = `---
meta:
  generation_time: 2026-01-01T00:00:00Z
mice:
  -
    model: Mobile
    suffix: '_"'
    vendor: Acme
micelegacy:
- features:
  - messaging
  model: 'Club''s Hütte'
  suffix: '%'
  prefix: '>'
tocalls:
  -
    model: 'Acme Digi'
    tocall: APQQ??
  -
    model: Trial
    tocall: APZ*
`
	jsonForm = `{"meta": {}, "mice": {"_\"": {"vendor": "Acme", "model": "Mobile"}},
"micelegacy": {">%": {"model": "Club's Hütte", "features": ["messaging"]}},
"tocalls": {"APZ*": {"model": "Trial"}, "APQQ??": {"vendor": "Acme", "model": "Digi"}}}`
)

func TestEveryFormGivesTheSameNames(t *testing.T) {
	want := &aprs.Devices{
		Destinations: []aprs.DeviceDestination{{Pattern: "APQQ??", Name: "Acme Digi"}, {Pattern: "APZ*", Name: "Trial"}},
		MicE:         map[string]string{`_"`: "Acme Mobile"},
		MicELegacy:   map[string]string{">%": "Club's Hütte"},
	}
	for _, form := range []string{sourceForm, denseForm, jsonForm} {
		for _, text := range []string{form, "\ufeff" + strings.ReplaceAll(form, "\n", " \r\n")} {
			if got, err := Parse("f", []byte(text)); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%s\ngave %+v, %v", text, got, err)
			}
		}
	}
}

func TestMistakesAreNamed(t *testing.T) {
	const start = "tocalls:\n - tocall: APQQ??\n"
	for text, want := range map[string]string{
		"":                                       "f: the file has 0 devices",
		"<!DOCTYPE html>":                        "f: this is a web page",
		"404 not found":                          "f:1: expected a section",
		"tocalls: [a]":                           "f:1: the entries of tocalls must be on the lines below",
		"tocalls:\n  APQQ: x":                    "f:2: expected an entry",
		"tocalls:\n - model: x":                  `f:2: the tocall "" is no destination`,
		"mice:\n - suffix: abc":                  `f:2: the suffix "abc"`,
		"micelegacy:\n - model: x":               "f:2: the prefix and suffix",
		start + "\tmodel: x":                     "f:3: the line is indented with a tab",
		start + "model: x":                       "f:3: model must be indented",
		start + "    model: x":                   "f:3: the line is not indented like",
		start + "   model: x\n     y":            "f:4: the line is not indented like",
		start + "   os: x\n   - tocall: APQ":     "f:4: the line is not indented like",
		start + "   tocall: APQ":                 "f:3: the entry has tocall twice",
		start + "   model: H\xfctte":             "f:3: this line is not UTF-8",
		start + "   model x":                     "f:3: expected a key and a value",
		start + "   model: \"x":                  "f:3: the closing quote is missing",
		start + "   model: 'x' y":                "f:3: there is text after",
		start + "   model: *x":                   `f:3: a value that starts with "*"`,
		start + `   model: "\q"`:                 "f:3: the value has a backslash",
		start + `   model: "\x1b[2J"`:            "f:2: the vendor and the model must be printable",
		"{\n\"tocalls\": {\n":                    "f:2: unexpected end",
		"{\n\"tocalls\": []}":                    "f:2: expected an object",
		"{\"mice\": {\n\"ab\": {\"model\": 1}}}": `f:2: "ab" must be an object`,
		strings.Repeat(" ", maxSize+1):           "f: the file has 1048577 bytes",
		start + strings.Repeat(" -\n", 5000):     "f:5002: the file has more than 5000",
	} {
		if _, err := Parse("f", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.60q gave %v, want %s", text, err, want)
		}
	}
}

func TestLoadSaysWhichFilesItDoesNotUse(t *testing.T) {
	files := map[string]string{}
	read := func(path string) ([]byte, error) {
		if text, ok := files[filepath.Base(path)]; ok {
			return []byte(text), nil
		}
		return nil, fs.ErrNotExist
	}
	if d, warnings := Load("dir", read); d != nil || warnings != nil {
		t.Errorf("no file gave %v, %q", d, warnings)
	}
	files = map[string]string{"tocalls.yaml": "oops", "tocalls.json": jsonForm, "tocalls.pretty.json": jsonForm}
	want := []string{
		`tocalls.yaml:1: expected a section such as "tocalls:"; this file is not used`,
		"tocalls.pretty.json: the names of devices come from tocalls.json; this file is not used",
	}
	if d, warnings := Load("dir", read); d == nil || !reflect.DeepEqual(warnings, want) {
		t.Errorf("got %v, %q", d, warnings)
	}
}

func TestAnyNameSurvivesItsQuotes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.StringMatching(`x[!-~äЖ]{0,9}( [!-~]{1,9})?`).Draw(t, "name")
		quoted, _ := json.Marshal(name)
		for _, text := range []string{
			fmt.Sprintf("mice:\n - suffix: ab\n   model: %s # remark", quoted),
			fmt.Sprintf("mice:\n - suffix: ab\n   model: '%s'", strings.ReplaceAll(name, "'", "''")),
			fmt.Sprintf(`{"mice": {"ab": {"model": %s}}}`, quoted),
		} {
			if d, err := Parse("f", []byte(text)); err != nil || d.MicE["ab"] != name {
				t.Fatalf("%s gave %v, %v", text, d, err)
			}
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, form := range []string{sourceForm, denseForm, jsonForm} {
		f.Add([]byte(form))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		d, err := Parse("f", data)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "f:") {
				t.Errorf("the error has no place: %v", err)
			}
			return
		}
		for _, entry := range d.Destinations {
			if entry.Pattern == "" || strings.ContainsFunc(entry.Name, unicode.IsControl) {
				t.Errorf("took %q", entry)
			}
		}
	})
}
