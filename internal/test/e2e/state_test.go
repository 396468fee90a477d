package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"digid/internal/onetime"
	"digid/internal/test/fake"
)

const (
	stateSecret = "MFRGGZDFMZTWQ2LKNNWG23TPOBYXE43U"
	sysopTable  = "[addons.sysop]\nsecret = '" + stateSecret + "'\n"

	// countingRules keep their count in memory and write it back when they stop, which must not undo a restore.
	countingRules = standardRules + `local n = digi.store.get("n") or 0
digi.query("count", function() n = n + 1 digi.store.set("n", n) return "count " .. n end)
digi.on("stop", function() digi.store.set("n", n) end)`
)

func listedCode(t *testing.T, number uint64) string {
	secret, err := onetime.Parse(stateSecret)
	check(t, err)
	code, err := secret.Counted(number)
	check(t, err)
	return code
}

// command sends a code and a text, and expects a reply that matches.
func (r fakeRadio) command(t *testing.T, from, code, reply string) {
	t.Helper()
	r.hear(from + ">APRS::N0DIG-1  :" + code + " status")
	r.expectMatch(t, reply)
}

func TestStateCommands(t *testing.T) {
	t.Parallel()
	for _, running := range []bool{true, false} {
		d, r := startWithTNC(t, sysopTable, map[string]string{"rules.lua": countingRules})
		state := func(status int, command string, wanted ...string) {
			t.Helper()
			if !running {
				d.stop()
			}
			expectRun(t, d.dir, status, "state "+command, wanted...)
			if !running {
				d = r.restart(d)
			}
			awaitConsole(t, d)
		}
		awaitConsole(t, d)
		r.repeats("early")
		expectRun(t, d.dir, 0, "console ?count", "count 1")
		r.command(t, "N0SYS", listedCode(t, 1), "vhf")
		state(0, "backup copy.db", `^wrote \d+ values to copy.db\n$`)
		state(0, "show", `heard +2 `, `rules +1 `, "used stay used")
		state(0, "show heard", "N0ABC-9 vhf")
		state(1, "clear herd", `did you mean "heard"`)
		state(1, "backup rules.lua", "is no backup")
		state(1, "restore rules.lua", "is no backup")

		expectRun(t, d.dir, 0, "console ?count", "count 2")
		r.command(t, "N0SYS", listedCode(t, 2), "vhf")
		expectRun(t, d.dir, 0, "console mute")
		state(0, "clear", "cleared: .*heard, rules", "port vhf is muted")
		expectRun(t, d.dir, 0, "console ?count", "count 1")
		if stdout, _, _ := run(t, d.dir, "", "console", "heard"); strings.Contains(stdout, "N0ABC") {
			t.Errorf("still heard: %s", stdout)
		}
		state(0, "restore state/before.db")
		expectRun(t, d.dir, 0, "console ?count", "count 3")

		state(0, "restore copy.db", "port vhf is muted", "used stay used")
		expectRun(t, d.dir, 0, "console ?count", "count 2")
		expectRun(t, d.dir, 0, "console heard", "N0ABC-9")
		expectRun(t, d.dir, 0, "console status", "muted")
		state(0, "clear mutes")
		r.command(t, "N0XYZ", listedCode(t, 2), "sent before")
		state(0, "clear codes", "are good again")
		r.command(t, "N0DEF", listedCode(t, 2), "vhf")
	}
}

func TestStateWithTheConsoleOff(t *testing.T) {
	t.Parallel()
	d, r := startWithTNC(t, "[console]\nenabled = false\n", nil)
	r.repeats("heard")
	d = r.restart(d)
	expectRun(t, d.dir, 0, "state backup copy.db", "as the running station last saved it")
	expectRun(t, d.dir, 1, "state clear", "nothing is changed: stop the station")
	data, err := os.ReadFile(filepath.Join(d.dir, "copy.db"))
	check(t, err)
	d.save("copy.db", strings.ReplaceAll(string(data), "N0ABC", "N0ABD"))
	d.stop()
	expectRun(t, d.dir, 1, "state restore copy.db", "copy.db is damaged")
	expectRun(t, d.dir, 0, "state show heard", "N0ABC-9")
}

func awaitConsole(t *testing.T, d *daemon) {
	t.Helper()
	fake.Eventually(t, "the console", func() bool {
		_, _, status := run(t, d.dir, "", "console", "status")
		return status == 0
	})
}

func TestLostRecordsFailSafe(t *testing.T) {
	t.Parallel()
	d, r := startWithTNC(t, sysopTable, nil)
	r.command(t, "N0SYS", listedCode(t, 1), "vhf")
	secret, _ := onetime.Parse(stateSecret)
	timed, _, err := secret.Timed(time.Now())
	check(t, err)
	r.command(t, "N0SYS", timed, "vhf")
	d.stop()
	for _, name := range []string{"state.db", "vital.copy"} {
		check(t, os.Truncate(filepath.Join(d.dir, "state", name), 20))
	}
	d = r.restart(r.restart(d))
	awaitConsole(t, d)
	expectRun(t, d.dir, 0, "console status", "state was damaged", "list of one-time codes is off", "up, muted")
	expectRun(t, d.dir, 0, "console unmute")
	r.command(t, "N0XYZ", listedCode(t, 1), "the list is off")
	r.command(t, "N0XYZ", timed, "sent before")
	expectRun(t, d.dir, 0, "console !unlock 2", "taken again")
	r.command(t, "N0SYS", listedCode(t, 2), "vhf")
	expectRun(t, d.dir, 1, "console !unlock 2", "up to 2 are used")
	expectRun(t, d.dir, 1, "console !tx on vfh", "No such port")
	expectRun(t, d.dir, 1, "console !dance", "Try: tx")
	expectRun(t, d.dir, 1, "console tx on", "! before a sysop command")
}

func TestABackupFromALostStateTurnsTheListOff(t *testing.T) {
	t.Parallel()
	d, r := startWithTNC(t, sysopTable, nil)
	r.command(t, "N0SYS", listedCode(t, 1), "vhf")
	expectRun(t, d.dir, 0, "state backup copy.db")
	r.command(t, "N0SYS", listedCode(t, 2), "vhf")
	d.stop()
	check(t, os.RemoveAll(filepath.Join(d.dir, "state")))
	d = r.restart(d)
	if !strings.Contains(d.output.String(), "the list starts at 1") {
		t.Errorf("the log says %s", d.output)
	}
	awaitConsole(t, d)
	expectRun(t, d.dir, 0, "state restore copy.db", "none of the list works")
	r.command(t, "N0XYZ", listedCode(t, 2), "the list is off")
}

func TestARemovedStateFolderComesBack(t *testing.T) {
	t.Parallel()
	d, r := startWithTNC(t, "[log]\ntnc2 = 'state/air.log'\n", nil)
	awaitConsole(t, d)
	r.repeats("before")
	expectRun(t, d.dir, 0, "console mute")
	expectRun(t, d.dir, 0, "state show", "vhf is muted")
	check(t, os.Rename(filepath.Join(d.dir, "state"), filepath.Join(t.TempDir(), "gone")))
	expectRun(t, d.dir, 0, "state show", "vhf is muted")
	check(t, os.Rename(filepath.Join(d.dir, "state"), filepath.Join(t.TempDir(), "gone")))
	expectRun(t, d.dir, 1, "run", "already running")
	d.await("was removed")
	awaitConsole(t, d)
	r.hear("N0ABC>APRS:>after")
	fake.Eventually(t, "the log and the state", func() bool {
		log, _ := os.ReadFile(filepath.Join(d.dir, "state", "air.log"))
		_, err := os.Stat(filepath.Join(d.dir, "state", "vital.copy"))
		return strings.Contains(string(log), ">after") && err == nil
	})
	d = r.kill(d)
	expectRun(t, d.dir, 0, "state show mutes", "vhf")
}

func TestStateCommandsTellOfAnEndedLockout(t *testing.T) {
	t.Parallel()
	d, r := startWithTNC(t, sysopTable, nil)
	awaitConsole(t, d)
	r.command(t, "N0SYS", listedCode(t, 1), "vhf")
	expectRun(t, d.dir, 0, "state backup copy.db")
	r.command(t, "N0XYZ", "123450", "(?i)code")
	expectRun(t, d.dir, 0, "state restore copy.db", "ends any later lockout")
	r.command(t, "N0DEF", "123451", "(?i)code")
	expectRun(t, d.dir, 0, "state clear", "ends any lockout")
	expectRun(t, d.dir, 0, "state clear", "nothing to clear")
	expectRun(t, d.dir, 0, "state restore state/before.db")
	expectRun(t, d.dir, 0, "state show sysop", "guesses")
}
