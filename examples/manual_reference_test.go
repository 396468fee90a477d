package examples

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"digid/internal/replay"
	"digid/internal/test/stationtest"
)

// isLuaReference says whether a page is one whose Lua examples each come with a transcript.
func isLuaReference(path string) bool {
	return strings.HasPrefix(filepath.Base(path), "lua") && !strings.Contains(path, "internals")
}

// referenceStation is the station that lua.md describes, with one script as its add-on.
func referenceStation(t *testing.T, script string) string {
	elements, err := os.ReadFile("satellite/elements.tle")
	if err != nil {
		t.Fatal(err)
	}
	files := filesOfTheManual(t)
	files["digid.toml"] = `callsign = "N0DIG-1"
position = [49, -72]
rules = "rules.lua"
ports.vhf = { type = "kiss-tcp", address = "127.0.0.1:8001" }
ports.uhf = { type = "kiss-tcp", address = "127.0.0.1:8002" }
[addons.example]
`
	files["rules.lua"], files["addons/example.lua"], files["elements.tle"] = "", script, string(elements)
	return stationtest.Folder(t, files)
}

// Each example of the Lua reference does what the transcript below it says, and reaches the function that it stands under.
func TestExamplesOfTheLuaReference(t *testing.T) {
	example := regexp.MustCompile("(?s)```lua\n(.*?)```\n(?:\n```transcript\n(.*?)```)?")
	subject := regexp.MustCompile("^### `([\\w.:]*)([.:])(\\w+)")
	shown := map[string]bool{}
	for path, text := range pages(t) {
		if !isLuaReference(path) {
			continue
		}
		for _, entry := range strings.Split(strings.ReplaceAll(text, "\n#", "\n\x00#"), "\x00") {
			heading, _, _ := strings.Cut(entry, "\n")
			for _, found := range example.FindAllStringSubmatch(entry, -1) {
				script, transcript := found[1], found[2]
				t.Run(strings.Trim(heading, "#` "), func(t *testing.T) {
					if !strings.Contains(transcript, " tx ") && !strings.Contains(transcript, " shows ") {
						t.Fatalf("%s: the example needs a transcript below it that expects something", path)
					}
					dir := referenceStation(t, script)
					stationtest.Expect(t, dir, transcript)
					record, _ := stationtest.Play(t, dir, transcript) // Expect has reported an error
					for _, problem := range record.Problems {
						if strings.HasPrefix(problem, "addons/example.lua") {
							t.Error(problem)
						}
					}
					if name := subject.FindStringSubmatch(heading); name != nil {
						shown[name[1]+name[2]+name[3]] = true
						broken := stationtest.Load(t, referenceStation(t, strings.ReplaceAll(script, name[2]+name[3], name[2]+"missing")))
						if replay.Test(broken, "transcript", strings.NewReader(transcript), replay.Options{}) == nil {
							t.Errorf("%s: the transcript passes without %s", path, name[3])
						}
					}
				})
			}
		}
	}
	for _, name := range []string{"digi.run", "digi.message", "digi.send", "digi.every", "digi.heard.get", "p.aprs"} {
		if !shown[name] {
			t.Errorf("%s has no example", name)
		}
	}
}

func TestPathsOfTheLuaReference(t *testing.T) {
	count := 0
	for path, text := range pages(t) {
		if !isLuaReference(path) {
			continue
		}
		for _, found := range regexp.MustCompile("(?m)^- `(p:.*)` gives `(.*)`$").FindAllStringSubmatch(text, -1) {
			count++
			script := fmt.Sprintf("digi.route(function(p) return %s:to('uhf') end)", found[1])
			stationtest.Expect(t, referenceStation(t, script), "0 rx vhf N0ABC>APRS,A,B*,X,Z:>a\n0 tx uhf N0ABC>APRS,"+found[2]+":>a")
		}
	}
	if count < 10 {
		t.Errorf("only %d examples were found", count)
	}
}
