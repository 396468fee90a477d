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
