package e2e

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

// demoCommand has no outside program to call on.
func demoCommand(t *testing.T, args ...string) (cmd *exec.Cmd, tmp string) {
	cmd, tmp = exec.Command(digid, append([]string{"demo"}, args...)...), t.TempDir()
	cmd.Env = []string{"TMPDIR=" + tmp, "PATH=" + tmp}
	return cmd, tmp
}

func TestDemoShowsFatesAndTakesAnEdit(t *testing.T) {
	t.Parallel()
	cmd, _ := demoCommand(t)
	p := startProcess(t, cmd)
	p.await("tx vhf N0ABC-9>APRS,N0DIG-1*,WIDE2-1:")

	path := regexp.MustCompile(`(?m)^ +(.*rules\.lua)$`).FindStringSubmatch(p.output.String())[1]
	rules, err := os.ReadFile(path)
	check(t, err)
	check(t, os.WriteFile(path, append([]byte("digi.route(function() return digi.drop('edited') end)\n"), rules...), 0o600))
	p.await("0 more are repeated and ")
	p.await("dropped: edited")
	if status := p.stop(); status != 0 || !strings.Contains(p.output.String(), "Your changes are kept") {
		t.Errorf("exit status %d", status)
	}
	if !regexp.MustCompile(`transmitter's audio: [1-9]`).MatchString(p.output.String()) {
		t.Error("nothing that the demo transmitted was decoded")
	}
}

func TestDemoEndsByItselfAndLeavesNothing(t *testing.T) {
	t.Parallel()
	cmd, tmp := demoCommand(t, "--duration", "1s")
	status := startProcess(t, cmd).wait()
	if left, _ := os.ReadDir(tmp); status != 0 || len(left) != 0 {
		t.Errorf("exit status %d, and it left %v", status, left)
	}
}
