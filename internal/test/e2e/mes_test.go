package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
)

const mesTables = "[messages]\nreply_spacing = 0\n[addons.mes]\nfile = \"q.mes\"\ntimeout = 600\n"

// slowEntry writes its output at once, and then hangs until there is a file named go.
const slowEntry = "?say *\n!echo ';'%q > out; until [ -e go ]; do sleep 0.05; done\n>out\n"

func TestMesProgramsDelayNothingAndKeepTheirOutputAcrossAReload(t *testing.T) {
	t.Parallel()
	d, r := startWithTNC(t, mesTables, map[string]string{"q.mes": slowEntry + "?info\n^>old\n"})
	r.hear("N0ONE>APRS::N0DIG-1  :say one")
	fake.Eventually(t, "the program to run", func() bool {
		_, err := os.Stat(filepath.Join(d.dir, "out"))
		return err == nil
	})
	r.hear("N0TWO>APRS::N0DIG-1  :say two")
	r.repeats("while the program hangs")

	d.save("q.mes", slowEntry+"?info\n:BLN1     :new\n")
	d.await("station: reloaded")
	r.hear("N0SIX>APRS::N0DIG-1  :say six")
	r.hear("N0ABC>APRS::N0DIG-1  :info")
	r.expect("N0DIG-1>APZDGD::BLN1     :new")

	stationtest.Write(t, d.dir, "go", "")
	r.expect("N0DIG-1>APZDGD:;say one")
	r.expect("N0DIG-1>APZDGD:;say two")
	r.expect("N0DIG-1>APZDGD:;say six")
}

func TestDigiNedHeardListOutlastsAReload(t *testing.T) {
	t.Parallel()
	d, r := startWithTNC(t, "[addons.ned]\ncommands = [\"!clear\"]\n", nil)
	r.repeats("here")
	d.save("rules.lua", standardRules+"-- edited\n")
	d.await("station: reloaded")
	r.hear("N0DEF>APRS::N0DIG-1  :?aprsd")
	r.expect("N0DIG-1>APZDGD::N0DEF    :Directs= N0ABC-9")
}

func TestDigiNedExitGivesItsStatus(t *testing.T) {
	t.Parallel()
	for command, want := range map[string]int{"exit": 2, "exit 259": 3} {
		dir := stationtest.Folder(t, map[string]string{"rules.lua": standardRules,
			"digid.toml": tcpStation(fake.NewTCPTNC(t).Address) + "[addons.ned]\nenable_exit = true\ncommands = [\"" + command + "\"]\n"})
		if status := startProcess(t, exec.Command(digid, "run", "-c", dir)).wait(); status != want {
			t.Errorf("%s gave status %d, want %d", command, status, want)
		}
	}
}
