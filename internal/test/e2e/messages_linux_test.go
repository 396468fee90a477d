package e2e

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"

	"digid/internal/config/password"
	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
)

func TestMessagesOnTheConsoleOutlastARestart(t *testing.T) {
	t.Parallel()
	tnc := fake.NewTCPTNC(t)
	d := startStation(t, map[string]string{"digid.toml": tcpStation(tnc.Address), "rules.lua": `digi.route(require("digi.wide").standard { viscous = 9 })`})
	d.await("vhf: up")
	console := func(command string, wantStatus int, pattern string) {
		t.Helper()
		stdout, stderr, status := run(t, d.dir, "", "console", command)
		if status != wantStatus || !regexp.MustCompile(pattern).MatchString(stdout+stderr) {
			t.Errorf("%s gave %d:\n%s%s", command, status, stdout, stderr)
		}
	}
	console("messages", 0, `^there are none\n$`)
	tnc.Hear(0, "N0CLB>APRS::BLN1     :Club night")
	tnc.Hear(0, "N0ABC>APRS::N0DIG-1  :a<0x09>b<0x1b>[2J{1")
	tnc.Expect(0, "N0DIG-1>APZDGD::N0ABC    :ack1")
	console("send n0abc@vhf Hello, $USER", 0, `^queued for N0ABC on vhf`)
	_, packet := tnc.Next()
	tnc.Hear(0, "N0ABC>APRS::N0DIG-1  :ack"+strings.TrimPrefix(packet, "N0DIG-1>APZDGD::N0ABC    :Hello, $USER{"))
	d.await(" was acked")
	console("send N0DEF Anybody?", 0, "queued")
	console("send N0DEF a~b", 1, "not sent: character 2 is ~")
	console("messages N0DEF", 0, `^time .*\n.* N0DIG-1 +N0DEF +vhf +waiting +Anybody\?\n$`)

	tnc.Hear(0, "N0ABC>APRS,WIDE1-1:>held to the end")
	d.await("held to the end")
	d.stop()
	d.await("the station stopped while it was held")

	d = startDaemon(t, d.dir)
	d.await("vhf: up")
	console("messages", 0, `^time .*\n.* received +a<0x09>b<0x1b>\[2J\n.* acked +Hello, \$USER\n.* expired \(the station stopped while it waited\) +Anybody\?\n$`)
	console("messages 1", 0, `^the latest 1 of 3\n.*\n.*Anybody\?\n$`)
	console("messages N0ABC 1", 0, `^the latest 1 of 2\n.*\n.*Hello`)
	console("messages N0ABC N0DEF", 1, "one callsign")
	console("-5 degrees", 2, "put -- before")
	console("bulletins", 0, `^time .*\n.* N0CLB +BLN1 .*Club night\n$`)
	if _, stderr, status := run(t, d.dir, "", "state", "clear", "messages"); status != 0 {
		t.Error(stderr)
	}
	console("messages", 0, `^there are none\n$`)
}

func TestARemovedPasswordIsGoneWhenTheCommandEnds(t *testing.T) {
	t.Parallel()
	w := startWatched(t, "")
	for _, step := range []struct {
		args []string
		want string
	}{{nil, `"has_password":true`}, {[]string{"--remove"}, `"has_password":false`}} {
		if _, stderr, status := run(t, w.dir, "long enough\n", append([]string{"password"}, step.args...)...); status != 0 {
			t.Fatal(stderr)
		}
		if text, err := w.get("/api/messages"); !strings.Contains(text, step.want) {
			t.Errorf("after password %v the page has %s, %v", step.args, text, err)
		}
	}
}

func TestPasswordCommand(t *testing.T) {
	t.Parallel()
	dir := stationtest.Folder(t, map[string]string{"digid.toml": tcpStation("127.0.0.1:1"), "rules.lua": standardRules})
	isSetTo := func(word string) {
		t.Helper()
		data, err := os.ReadFile(filepath.Join(dir, password.FileName))
		check(t, err)
		if hash, err := password.Parse(data); err != nil || !hash.Matches(word) || !strings.Contains(string(data), ":600000:") {
			t.Errorf("the file has %q: %v", data, err)
		}
	}
	if stdout, stderr, status := run(t, dir, "\ufefffrom a pipe\r\n", "password"); status != 0 || !strings.Contains(stdout, "no page yet") {
		t.Fatal(stdout, stderr)
	}
	if _, stderr, status := run(t, dir, "short\n", "password"); status != 1 || !strings.Contains(stderr, "at least 8") {
		t.Error(stderr)
	}
	if printed, status := typePassword(t, dir, "first secret\n", "other secret\n"); status != 1 || !strings.Contains(printed, "differ") {
		t.Error(printed)
	}
	isSetTo("from a pipe")
	if printed, status := typePassword(t, dir, "a sécret\n", "a sécret\n"); status != 0 || strings.Contains(printed, "sécret") {
		t.Error(printed)
	}
	isSetTo("a sécret")
}

// typePassword answers the two questions on a terminal, each when the echo is off.
func typePassword(t *testing.T, dir, first, second string) (printed string, status int) {
	keyboard, terminal, err := pty.Open()
	check(t, err)
	defer func() { _, _ = keyboard.Close(), terminal.Close() }()
	cmd := exec.Command(digid, "password", "-c", dir)
	cmd.Stdin = terminal
	p := startProcess(t, cmd)
	go func() { _, _ = io.Copy(p.output, keyboard) }()
	for i, prompt := range []string{"New password: ", "The same again: "} {
		p.await(prompt)
		fake.Eventually(t, "the echo to be off", func() bool {
			state, err := unix.IoctlGetTermios(int(terminal.Fd()), unix.TCGETS)
			return err == nil && state.Lflag&unix.ECHO == 0
		})
		_, err := io.WriteString(keyboard, []string{first, second}[i])
		check(t, err)
	}
	status = p.wait()
	return p.output.String(), status
}
