package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"digid/internal/test/stationtest"
)

func TestRulesThatAreEmptiedOrDeleted(t *testing.T) {
	t.Parallel()
	d, r := startWithTNC(t, "", nil)
	d.save("rules.lua", "\ufeff\r\n")
	d.await("rules.lua:1: the file is empty")
	r.repeats("emptied")
	d = r.restart(d)
	r.repeats("restarted")

	if err := os.Remove(filepath.Join(d.dir, "rules.lua")); err != nil {
		t.Fatal(err)
	}
	d.await("rules.lua: no such file")
	r.repeats("deleted")

	stationtest.Write(t, d.dir, "rules.lua", "-- This station only listens.\n")
	d.await("no rule repeats anything")
	d.await("station: reloaded")
}

func TestRestartWithBrokenRulesAndABrokenAddon(t *testing.T) {
	t.Parallel()
	d, r := startWithTNC(t, "[addons.club]\n", map[string]string{"addons/club.lua": `assert(digi.read("members.txt"))`, "members.txt": "N0ABC"})
	d.stop()
	stationtest.Write(t, d.dir, "rules.lua", "digi.route(\n")
	if err := os.Remove(filepath.Join(d.dir, "members.txt")); err != nil {
		t.Fatal(err)
	}
	r.restart(d)
	r.repeats("the rules as they last loaded")
}

func TestAMendOvertakesAScriptThatHangsAsItLoads(t *testing.T) {
	t.Parallel()
	// The first load leaves a mark in the real store. A trial of later ones has an empty store, so it is the real load that hangs.
	d, r := startWithTNC(t, "", map[string]string{"rules.lua": standardRules + `
digi.memory.set("live", true)
local function look() if digi.memory.get("hanging") then print "it hangs" else digi.after(0, look) end end
look()`})
	d.save("rules.lua", standardRules+`if digi.memory.get("live") then digi.memory.set("hanging", true) while true do end end`)
	d.await("it hangs")
	r.repeats("meanwhile")
	d.save("rules.lua", clubRules)
	d.await("station: reloaded")
	r.hear("N0ABC-9>APRS,CLUB:>mended")
	r.expect("N0ABC-9>APRS,N0DIG-1*:>mended")
	if d.stop(); strings.Contains(d.output.String(), "not reloaded") {
		t.Error("the mend waited for the script that hung")
	}
}

func TestAScriptThatKeepsReloadingDoesNotSpin(t *testing.T) {
	t.Parallel()
	began := time.Now()
	d, r := startWithTNC(t, "", map[string]string{"rules.lua": standardRules + `digi.on("start", digi.reload) digi.on("stop", digi.reload)`})
	d.await("station: reloaded")
	d.await("station: reloaded")
	r.repeats("all the same")
	d.stop()
	if n := strings.Count(d.output.String(), "station: reloaded"); time.Duration(n)*time.Second > time.Since(began) {
		t.Errorf("%d reloads in %v", n, time.Since(began))
	}
}
