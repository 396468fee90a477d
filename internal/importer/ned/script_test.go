package ned_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"digid/internal/importer/importtest"
	"digid/internal/station"
	"digid/internal/test/stationtest"
)

func readFile(t *testing.T, dir, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func appendRules(t *testing.T, dir, lua string) {
	t.Helper()
	stationtest.Write(t, dir, "rules.lua", readFile(t, dir, "rules.lua")+lua+"\n")
}

func TestEachRuleIsALineBelowItsComments(t *testing.T) {
	dir, report := importLines(t, 2, `;[[ two hops
digipeat: all wide2-2 2,1 SWAP digi_call,wide2-1 ; traced

; as long as the club's
keep_time: 45
block: N0BAD
; the end \`)
	importtest.Says(t, readFile(t, dir, "rules.lua"), `
-- [[ two hops
ned.digipeat("all", "WIDE2-2", "2,1", "swap", "DIGI_CALL,WIDE2-1") -- traced
ned.block("all", "N0BAD")
-- the end \
`)
	importtest.Says(t, readFile(t, dir, "digid.toml"), "# as long as the club's\nwindow = 45\n")
	importtest.Says(t, report, "; traced  -> rules.lua:5\n", "converted: block: N0BAD  -> rules.lua:6\n")

	got, err := stationtest.Play(t, dir, "1 rx 1 N0ABC>APRS,WIDE2-2:>\n2 rx 1 N0BAD>APRS,WIDE2-2:>")
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []string{`rules.lua:5 "digipeat WIDE2-2"`, `rules.lua:6 "block N0BAD"`} {
		if _, step := got.Decisions[i].Outcome(); step.By() != want {
			t.Errorf("the credit went to %s, not %s", step.By(), want)
		}
	}
}

func TestLinesCanBeAddedAtTheEnd(t *testing.T) {
	dir, _ := importLines(t, 1, "digipeat: all X all")
	appendRules(t, dir, `ned.digipeat(1, { "Y", "Z" }, "ALL", "keep")
digi.route(function(p) return p:swap("OWN") end)`)
	stationtest.Expect(t, dir, "1 rx 1 N0ABC>APRS,Z:>1\n1 tx 1 N0ABC>APRS,Z*:>1\n2 rx 1 N0ABC>APRS,Q:>2\n2 tx 1 N0ABC>APRS,OWN*:>2")
}

func TestMistakesInAnEditedLineAreFoundAtLoad(t *testing.T) {
	for lua, want := range map[string]string{
		`ned.digipaet("all", "X", "all")`:                     `did you mean "digipeat"`,
		`ned.digipeat("all", "X", "2")`:                       `no port "2"`,
		`ned.digipeat("all", "X")`:                            "the ports to send on must be text",
		`ned.digipeat("all", "X", "all", "swap9", "C")`:       `no operation "swap9"`,
		`ned.digipeat("all", "X", "all", "swap")`:             "swap needs calls",
		`ned.digipeat("all", "X", "all", "swap", "TOOLONG1")`: `"TOOLONG1" is no address`,
		`ned.digipeat("all", "X", "all", "swap", "C", "D")`:   "too many arguments",
		`ned.block("all", "N0ONE", "N0TWO")`:                  "too many arguments",
		`ned.digito("all", "X", "all", 16)`:                   "from 0 to 15",
		`ned.opentrac_enable(1)`:                              "true or false",
	} {
		dir := stationtest.Folder(t, map[string]string{
			"digid.toml": "rules = 'rules.lua'\n" + stationtest.OnePort, "rules.lua": "local ned = require 'digi.ned'\n" + lua,
		})
		if _, _, err := station.Check(dir); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "rules.lua:2:") {
			t.Errorf("%s: got %v, want line 2 and %q", lua, err, want)
		}
	}
}
