package e2e

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"digid/internal/test/fake"
	"digid/internal/test/radiorig"
)

// TestTheGuardianOutlastsTheUnitsKillSignal does what systemd does after a crash: it signals the
// processes that are left. That may come at any moment of the guardian's work, so here it comes all the time.
func TestTheGuardianOutlastsTheUnitsKillSignal(t *testing.T) {
	t.Parallel()
	signal := unitSignal(t, "KillSignal")
	radio := radiorig.NewTransceiver(t)
	card := radiorig.NewFiles(t, genPackets(t, 300, "N0ABC>APRS,WIDE2-1:>"+strings.Repeat("x", 230)))
	keys := fmt.Sprintf("%sbaud = 300\ntxdelay = 2.5\nptt = \"rigctld\"\nptt_device = %q\n", rigCard, radio.Address)
	d := startStation(t, soundStation(keys), card.Env...)
	fake.Eventually(t, "the key-up", radio.Keyed)
	guardian, err := os.FindProcess(childNamed(t, d.cmd.Process.Pid, "digid-ptt-guardian"))
	check(t, err)
	go func() {
		for t.Context().Err() == nil && guardian.Signal(signal) == nil {
			time.Sleep(100 * time.Microsecond)
		}
	}()
	d.signal(syscall.SIGKILL)
	fake.Eventually(t, "the guardian to release PTT", func() bool { return !radio.Keyed() })
}

func unitSignal(t *testing.T, key string) syscall.Signal {
	unit, err := os.ReadFile("../../../packaging/digid.service")
	check(t, err)
	found := regexp.MustCompile(`(?m)^` + key + `=(\w+)`).FindSubmatch(unit)
	if found == nil || unix.SignalNum(string(found[1])) == 0 {
		t.Fatalf("the unit names no signal as its %s", key)
	}
	return unix.SignalNum(string(found[1]))
}

// childNamed returns the child of a process that has a name in its command line.
func childNamed(t *testing.T, parent int, name string) int {
	all, err := filepath.Glob("/proc/[0-9]*")
	check(t, err)
	for _, dir := range all {
		status, _ := os.ReadFile(dir + "/status") // a process may end meanwhile
		line, _ := os.ReadFile(dir + "/cmdline")
		if bytes.Contains(status, fmt.Appendf(nil, "\nPPid:\t%d\n", parent)) && bytes.Contains(line, []byte(name)) {
			pid, err := strconv.Atoi(filepath.Base(dir))
			check(t, err)
			return pid
		}
	}
	t.Fatalf("process %d has no child %s", parent, name)
	return 0
}
