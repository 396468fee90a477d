package e2e

import (
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/creack/pty"

	"digid/internal/test/fake"
	"digid/internal/test/radiorig"
	"digid/internal/test/stationtest"
)

// These tests are not parallel, because each station takes the first free address for its page.

// newcomer sits at the terminal of "digid init".
type newcomer struct {
	*process
	keyboard *os.File
}

// startInit runs in dir, which is also the home folder unless env names another.
func startInit(t *testing.T, dir string, env []string, args ...string) newcomer {
	keyboard, terminal, err := pty.Open()
	check(t, err)
	t.Cleanup(func() { _, _ = keyboard.Close(), terminal.Close() })
	cmd := exec.Command("sh", append([]string{"-c", `exec "$0" init "$@" 2>&1`, digid}, args...)...)
	cmd.Dir, cmd.Env = dir, append(append(os.Environ(), "HOME="+dir, "NO_COLOR=1"), env...)
	cmd.Stdin, cmd.Stdout, cmd.SysProcAttr = terminal, terminal, &syscall.SysProcAttr{Setsid: true, Setctty: true}
	p := startProcess(t, cmd)
	go func() { _, _ = io.Copy(p.output, keyboard) }()
	return newcomer{p, keyboard}
}

func (n newcomer) press(keys string) {
	_, err := io.WriteString(n.keyboard, keys)
	check(n.t, err)
}

func (n newcomer) answer(question, answer string) {
	n.t.Helper()
	n.await(question)
	n.press(answer + "\r")
}

// introduce declines what this machine has to import, such as the file of Debian's aprx.
func (n newcomer) introduce() {
	for next := ""; next != "Callsign: "; {
		fake.Eventually(n.t, "a question", func() bool {
			next = regexp.MustCompile(`Import it\?|Callsign: `).FindString(n.output.String()[n.seen:])
			return next != ""
		})
		n.answer(next, map[string]string{"Callsign: ": "n0abc-1"}[next])
	}
	n.answer("Position: ", "48,15 16,35")
	n.answer("Is it right?", "")
}

func TestGuidedStartFromAnEmptyFolderToARepeat(t *testing.T) {
	dir, tnc := t.TempDir(), fake.NewTCPTNC(t)
	n := startInit(t, dir, nil, "hill")
	n.introduce()
	n.answer("Number: ", "dire wolf")
	n.answer("Address", tnc.Address)
	n.answer("Number: ", "1")
	n.await("vhf: up")
	tnc.Hear(0, "N0DEF-9>APRS,WIDE1-1:>On the road")
	tnc.Hear(0, "N0DEF-9>APRS,WIDE1-1:>\x1b[2J")
	n.answer("<0x1b>[2J", "")
	n.answer("May it transmit?", "yes")
	n.answer("Start it now?", "")
	n.await("vhf: up")
	tnc.Hear(0, "N0DEF-9>APRS,WIDE1-1:>At home")
	// A repeat of what was heard before the yes would come first. The beacon may, on a slow machine.
	_, sent := tnc.Next()
	if strings.HasPrefix(sent, "N0ABC-1>") {
		_, sent = tnc.Next()
	}
	if sent != "N0DEF-9>APRS,N0ABC-1*:>At home" {
		t.Errorf("the station sent %s", sent)
	}
	page, err := http.Get(regexp.MustCompile(`http://127\S+`).FindString(n.output.String()))
	check(t, err)
	if _ = page.Body.Close(); page.StatusCode != http.StatusOK {
		t.Error("the page answers", page.Status)
	}
	n.await("tx vhf N0DEF-9")
	n.press("\x03")
	if status := n.wait(); status != 0 {
		t.Errorf("Ctrl-C ends the station with status %d", status)
	}

	manual, err := os.ReadFile("../../../docs/start/on-the-air.md")
	check(t, err)
	// The devices, their numbers, the addresses and the times differ between machines.
	varies := regexp.MustCompile(`^  \d  |Number: 3|127\.0\.0\.1:\d+|^\d\d:\d\d:\d\d`)
	blocks := regexp.MustCompile("(?s)```text\n(.*?)```").FindAllStringSubmatch(strings.ReplaceAll(string(manual), "\r", ""), -1)
	for _, block := range blocks {
		for line := range strings.Lines(block[1]) {
			if !shows(n.output.String(), varies.ReplaceAllString(strings.TrimRight(line, " \n"), "...")) {
				t.Errorf("the manual shows %q, which was not printed", line)
			}
		}
	}
	if len(blocks) == 0 {
		t.Error("the manual shows no output")
	}
}

func TestGuidedStartOfAnIGateOnADongle(t *testing.T) {
	dir, dongle, server := t.TempDir(), fake.NewRTLTCP(t), fake.NewAPRSIS(t)
	n := startInit(t, dir, nil)
	n.answer("Folder for the station [.]: ", "")
	n.introduce()
	n.answer("Number: ", "rtl_tcp")
	n.answer("Address", dongle.Address)
	n.answer("Frequency: ", "144,800")
	n.await("cannot be a digipeater")
	n.answer("Number: ", "1")
	n.answer("Server: ", server.Address)
	n.answer("Passcode: ", "12345")
	n.await("level ")
	dongle.Send(fake.Sending{Packet: "N0DEF>APRS:>first", Frequency: 144800000, SNR: 30})
	n.answer("N0DEF>APRS:>first", "")
	n.answer("May it send to APRS-IS?", "yes")
	n.answer("Start it now?", "")
	fake.Eventually(t, "both ports", func() bool {
		return strings.Contains(n.output.String(), "vhf: up") && strings.Contains(n.output.String(), "is: up")
	})
	dongle.Send(fake.Sending{Packet: "N0DEF>APRS:>second", Frequency: 144800000, SNR: 30})
	n.await("tx is N0DEF>APRS")
}

func TestGuidedStartShowsTheLevelOfASoundCard(t *testing.T) {
	rig := radiorig.NewFiles(t, genPackets(t, 1200, "N0DEF>APRS,WIDE1-1:>one"))
	dir := t.TempDir()
	n := startInit(t, dir, rig.Env, "hill")
	n.introduce()
	n.answer("Number: ", "device "+radiorig.Input)
	n.await("Number: ")
	if strings.Contains(n.output.String(), "(PTT)") {
		n.press("vox\r")
		n.await("Number: ")
	}
	n.press("listen only\r")
	n.await("level ")
	n.await("N0DEF>APRS,WIDE1-1:>one")
	n.press("\x03")
	n.await("the station is in hill, and it only listens")
	if out, _, _ := run(t, dir, "", "check", "-c", "hill"); n.wait() != 1 || !strings.Contains(out, "only listens") {
		t.Errorf("status %d, and check says %s", n.wait(), out)
	}
}

func TestGuidedStartStoppedEarlyWritesNothing(t *testing.T) {
	for _, key := range []string{"\x03", "\x04"} {
		dir := t.TempDir()
		n := startInit(t, dir, nil, "hill")
		n.introduce()
		n.await("Number: ")
		n.press(key)
		n.await("nothing was written")
		if _, err := os.Stat(filepath.Join(dir, "hill")); n.wait() != 1 || err == nil {
			t.Errorf("%q gives status %d and the folder: %v", key, n.wait(), err)
		}
	}
}

func TestGuidedStartImports(t *testing.T) {
	dir := stationtest.Folder(t, map[string]string{"direwolf.conf": "ADEVICE plughw:1,0\nCHANNEL 0\nMYCALL N0OLD-2\n"})
	n := startInit(t, dir, nil, "hill")
	n.answer("Import it?", "y")
	n.await("digid run -c hill")
	if out, _, _ := run(t, dir, "", "check", "-c", "hill"); n.wait() != 0 || !strings.Contains(out, "N0OLD-2") {
		t.Errorf("status %d, and check says %s", n.wait(), out)
	}
}

func TestInitAsksNothingWithAFlagOrWithoutATerminal(t *testing.T) {
	dir := t.TempDir()
	startInit(t, dir, nil, "--callsign", "N0CALL", "one").await("Wrote a station in one")
	run(t, dir, "", "init", "two")
	_, err := os.Stat(filepath.Join(dir, "two", "digid.toml"))
	check(t, err)
	if _, errs, status := run(t, dir, "", "init"); status != 2 || !strings.Contains(errs, `expected "<dir>"`) {
		t.Errorf("with no folder: status %d, %s", status, errs)
	}
}
