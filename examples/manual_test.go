package examples

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"digid/internal/test/stationtest"
)

func pages(t *testing.T) map[string]string {
	paths, _ := filepath.Glob("../docs/*/*.md")
	top, _ := filepath.Glob("../docs/*.md")
	texts := map[string]string{}
	for _, path := range slices.Concat(paths, top, []string{"../README.md", "../CONTRIBUTING.md"}) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts[path] = string(text)
	}
	return texts
}

// manualStation has every port that the manual's examples name.
func manualStation() string {
	config := "callsign = 'N0DIG-1'\nposition = [49, -72]\nrules = 'none.lua'\n"
	for channel, name := range []string{"vhf", "uhf", "1", "2"} {
		config += fmt.Sprintf("[ports.%s]\ntype = 'kiss-tcp'\naddress = '127.0.0.1:8001'\nchannel = %d\n", name, channel)
	}
	return config + `[ports.is]
type = "aprs-is"
address = "127.0.0.1:14580"
passcode = 12345
[ports.dstar]
type = "dprs"
address = "127.0.0.1:14551"
[addons.example]
[addons.events]
`
}

// manualTraffic reaches the branches of the manual's examples. The word of each query that an example declares is added.
const manualTraffic = `0 rx vhf N0BAD>APRS,WIDE1-1:>a
0 rx vhf N0SHY>APRS,CLUB:!4903.50N/07201.75W>
0 rx vhf N0ABC-9>APRS,WIDE1-1,WIDE2-1:!4903.50N/07201.75W>
0 rx uhf N0DEF>APRS-2:T#001,1,2,3,4,5,00000000
0 rx vhf N0ABC>APRS,N0ONE*,WIDE2-1::N0DEF    :hello{1
0 rx vhf N0ABC>APRS,N0ONE,HILL:}N0FAR>APRS,TCPIP,N0ABC*:>b
0 rx 1 N0ABC>APRS-1:>c
0 rx 1 N0ABC>APRS,WIDE2-2:>d
0 rx dstar N0ABC-A>API282,DSTAR*:!4903.50N/07201.75W>
`

// Each Lua example of the manual loads as an add-on, and meets traffic without an error or a warning.
func TestLuaInTheManual(t *testing.T) {
	count := 0
	for path, text := range pages(t) {
		if isLuaReference(path) {
			continue // each of its examples has a transcript of its own
		}
		for i, block := range regexp.MustCompile("(?s)```lua\n(.*?)```").FindAllStringSubmatch(text, -1) {
			count++
			t.Run(fmt.Sprint(filepath.Base(path), i+1), func(t *testing.T) {
				transcript := manualTraffic
				queries := regexp.MustCompile(`(?:digi\.query\(|word == )"\??(\w+)`).FindAllStringSubmatch(block[1], -1)
				for _, query := range queries {
					transcript += "0 rx vhf N0ASK>APRS::N0DIG-1  :?" + query[1] + " front{1\n0 rx vhf N0ASK>APRS::N0DIG-1  :?" + query[1] + "{2\n"
				}
				record, err := stationtest.Play(t, stationtest.Folder(t, map[string]string{
					"digid.toml": manualStation(), "none.lua": "", "addons/example.lua": block[1],
					"addons/events.lua": `digi.after(1, function()
  for _, event in ipairs { "satellite.rise", "satellite.set" } do digi.emit(event, { name = "HS-1", max_elevation = 40 }) end
end)`,
				}), transcript+"3600 end")
				if err != nil || len(record.Problems) > 0 {
					t.Errorf("%v %q", err, record.Problems)
				}
				if strings.Count(strings.Join(record.Sent, "\n"), ":Unknown query") > len(queries) {
					t.Errorf("a query is answered in neither form: %q", record.Sent)
				}
			})
		}
	}
	if count < 10 {
		t.Errorf("only %d examples were found", count)
	}
}

func TestLinksInTheManual(t *testing.T) {
	all, linked := pages(t), map[string]bool{"../README.md": true}
	for path, text := range all {
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]+))?\)`).FindAllStringSubmatch(text, -1) {
			target := path
			if link[1] != "" {
				target = filepath.ToSlash(filepath.Join(filepath.Dir(path), link[1]))
			}
			linked[target] = linked[target] || target != path
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", path, err)
			} else if link[2] != "" && !slices.Contains(anchors(all[target]), link[2]) {
				t.Errorf("%s: %s has no heading %s", path, target, link[2])
			}
		}
	}
	for path := range all {
		if !linked[path] {
			t.Errorf("no other page links to %s", path)
		}
	}
}

func anchors(page string) (names []string) {
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(page, -1) {
		plain := regexp.MustCompile(`[^\w -]`).ReplaceAllString(strings.ToLower(heading[1]), "")
		names = append(names, strings.ReplaceAll(plain, " ", "-"))
	}
	return names
}
