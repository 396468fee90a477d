package examples

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"digid/internal/station"
	"digid/internal/test/stationtest"
	"digid/scripts"
)

// filesOfTheManual are the files that its configurations name.
func filesOfTheManual(t *testing.T) map[string]string {
	read := func(path string) string {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	return map[string]string{
		"members.csv":  "Call,Name\nN0ABC,Net control\n",
		"position.txt": "!4903.50N/07201.75W#\n",
		"digi_ned.mes": read("digi_ned.mes"),
		"amateur.tle":  strings.NewReplacer("POLARBIRD", "ISS", "EQUATORIAL", "SO-50").Replace(read("satellite/elements.tle")),
		"rules.lua":    `digi.route(require("digi.wide").standard())`,

		"tiles/0/0/0.png": "",
	}
}

// wholeStation adds to an example what every station needs, and the port that it names.
func wholeStation(example string) string {
	if !strings.HasPrefix(example, "callsign") {
		example = "callsign = 'N0DIG-1'\nposition = [49, -72]\nrules = 'rules.lua'\n" + example
	}
	for channel, port := range []string{"vhf", "1"} {
		if !strings.Contains(example, "[ports."+port+"]") {
			example += fmt.Sprintf("[ports.%s]\ntype = 'kiss-tcp'\naddress = '127.0.0.1:1'\nchannel = %d\n", port, channel)
		}
	}
	// The manual prints no secret, since somebody would use it.
	return strings.ReplaceAll(example, `secret = "..."`, `secret = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567"`)
}

// Each TOML example of the manual passes "digid check", and the configuration draws no warning.
func TestTOMLInTheManual(t *testing.T) {
	count := 0
	for path, text := range pages(t) {
		if slices.Contains(stationtest.Guides, strings.TrimPrefix(filepath.ToSlash(path), "../docs/")) {
			continue // its examples build on one another, and internal/test/e2e follows them in order
		}
		for i, block := range regexp.MustCompile("(?s)```toml\r?\n(.*?)```").FindAllStringSubmatch(text, -1) {
			count++
			t.Run(fmt.Sprint(filepath.Base(path), i+1), func(t *testing.T) {
				files := filesOfTheManual(t)
				files["digid.toml"] = wholeStation(block[1])
				if c, _, err := station.Check(stationtest.Folder(t, files)); err != nil {
					t.Error(err)
				} else if len(c.Warnings) > 0 {
					t.Error(c.Warnings)
				}
			})
		}
	}
	if count < 20 {
		t.Errorf("only %d examples were found", count)
	}
}

// What the manual and the example stations require is promised, and what is promised exists.
func TestExamplesRequireOnlyPromisedModules(t *testing.T) {
	texts, promised := pages(t), map[string]bool{}
	for _, row := range regexp.MustCompile("(?m)^\\| `digi\\..*").FindAllString(texts["../docs/reference/compatibility.md"], -1) {
		for _, name := range regexp.MustCompile("`(digi\\.[a-z.]+)`").FindAllStringSubmatch(row, -1) {
			promised[name[1]] = true
			if _, err := fs.Stat(scripts.Files, strings.ReplaceAll(name[1], ".", "/")+".lua"); err != nil {
				t.Error(err)
			}
		}
	}
	rules, _ := filepath.Glob("*/rules.lua")
	for _, path := range rules {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts[path] = string(text)
	}
	for path, text := range texts {
		for _, name := range regexp.MustCompile(`require[ (]"(digi\.[a-z.]+)"`).FindAllStringSubmatch(text, -1) {
			if !promised[name[1]] {
				t.Errorf("%s requires %s, which compatibility.md does not list", path, name[1])
			}
		}
	}
}
