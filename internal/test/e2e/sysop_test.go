package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/creack/pty"

	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
)

// expectRun runs a command, and checks its status and that its output matches each expression.
func expectRun(t *testing.T, dir string, status int, command string, wanted ...string) {
	t.Helper()
	stdout, stderr, got := run(t, dir, "", strings.Fields(command)...)
	if got != status {
		t.Errorf("%s: status %d, want %d\n%s%s", command, got, status, stdout, stderr)
	}
	for _, expression := range wanted {
		if !regexp.MustCompile(expression).MatchString(stdout + stderr) {
			t.Errorf("%s: no %q in\n%s%s", command, expression, stdout, stderr)
		}
	}
}

func TestFromInitToTest(t *testing.T) {
	t.Parallel()
	dir := stationtest.Folder(t, map[string]string{
		"good.txt": "0 rx vhf N0ABC>APRS,WIDE1-1:>x\r\n0 tx vhf N0ABC>APRS,N0DIG*:>x\r\n",
		"bad.txt":  "0 rx vhf N0ABC>APRS,WIDE1-1:>x\n0 tx vhf N0ABC>APRS,WIDE1*:>x\n",
		"port.txt": "\n0 rx uhf N0ABC>APRS:>x\n",
	})
	expectRun(t, dir, 0, "init listener")
	expectRun(t, dir, 0, "check -c listener", "N0CALL is a placeholder")
	expectRun(t, dir, 1, "test -c listener good.txt", `- 0 tx vhf`)
	expectRun(t, dir, 0, "init --callsign n0dig hill")
	expectRun(t, dir, 0, "init --types hill")
	for _, name := range []string{".luarc.json", "types/api.lua", "types/digi/wide.lua"} {
		_, err := os.Stat(filepath.Join(dir, "hill", name))
		check(t, err)
	}
	expectRun(t, dir, 1, "init hill", "is there already")
	expectRun(t, dir, 0, "check -c hill/digid.toml", `^hill/digid.toml: N0DIG is ready to run\n$`)
	expectRun(t, dir, 0, "replay -c hill bad.txt", `^0 tx vhf N0ABC>APRS,N0DIG\*:>x\n$`)
	expectRun(t, dir, 1, "replay -c hill port.txt", `port.txt:2: no port "uhf"`)
	expectRun(t, dir, 1, "test -c hill good.txt bad.txt", "1 passed, 1 failed", `- 0 tx vhf N0ABC>APRS,WIDE1\*:>x +\(line 2\)`, `\+ 0 tx vhf N0ABC>APRS,N0DIG\*`)
	expectRun(t, dir, 1, "check", "no such file")
	expectRun(t, dir, 2, "replay")
	expectRun(t, dir, 2, "chekc", `did you mean "check"`)
	expectRun(t, dir, 0, "version", `^digid \d`)
}

func TestSlipsOfAFirstDay(t *testing.T) {
	t.Parallel()
	dir := stationtest.Folder(t, map[string]string{
		"quiet/digid.toml": stationtest.OnePort + "transmit = false",
		"bare/digid.toml":  tcpStation("127.0.0.1:1"), "bare/rules.lua": `digi.route(require("digi.wide").standard)`,
	})
	expectRun(t, dir, 0, "help", "Usage: digid <command>")
	expectRun(t, dir, 0, "help check", "Usage: digid check")
	expectRun(t, dir, 0, "--version", `^digid \d`)
	expectRun(t, dir, 2, "run quiet", "goes after -c", `"digid run --help"`)
	expectRun(t, dir, 2, "run -c quiet extra", "unexpected argument extra\n")
	expectRun(t, dir, 0, "check -c quiet", "only listens")
	expectRun(t, dir, 1, "check -c bare", `(?m)^rules.lua:1: `)
	expectRun(t, dir, 1, "init --types nowhere", "no such folder")
	expectRun(t, dir, 0, "init --callsign N0DIG $club's", "Set its port", regexp.QuoteMeta(`digid run -c '$club'\''s'`))
}

func TestCheckNamesMistakesInBeacons(t *testing.T) {
	t.Parallel()
	dir := stationtest.Folder(t, map[string]string{"digid.toml": stationtest.OnePort + "[[beacons]]\ntext = '!4903.50n/07201.75W#'\npath = 'RELAY'"})
	expectRun(t, dir, 0, "check", "digid.toml:5: beacon: RELAY is obsolete", "(?i)digid.toml:5: beacon: .*(lower|small|capital)")
}

func TestCheckShowsWhatScriptsWarnOf(t *testing.T) {
	t.Parallel()
	dir := stationtest.Folder(t, map[string]string{"digid.toml": tcpStation("127.0.0.1:1"), "rules.lua": standardRules + `print "chatter" digi.warn "mind this"`})
	expectRun(t, dir, 0, "check", "^.* ready to run\nwarning: rules: mind this\n$")
}

func TestExplain(t *testing.T) {
	t.Parallel()
	dir := stationtest.Folder(t, map[string]string{
		"digid.toml": tcpStation("127.0.0.1:1") + "[[beacons]]\ntext = '>beacon'", "rules.lua": clubRules + standardRules,
	})
	expectRun(t, dir, 0, "explain N0ABC>APRS,WIDE2-2:>x", `guard duplicate +passed\n +rules.lua:1 +passed\n +rules.lua:2 +sent +WIDE2-2: traced`,
		`before +N0ABC>APRS,WIDE2-2\n +after +N0ABC>APRS,N0DIG-1\*,WIDE2-1 on vhf`, `\n0 tx vhf N0ABC\S+\n$`)
	expectRun(t, dir, 0, "explain --port vhf N0ABC>APRS,N0DIG-1*,WIDE2-1:>x", `dropped: it has been through this station \[guard loop\]`)
	expectRun(t, dir, 0, "explain N0ABC>APRS::N0DIG-1<0x20><0x20>:?PING?{1", `guard message +taken`, ":ack1\n")
	expectRun(t, dir, 1, "explain hello", "not a packet")
	expectRun(t, dir, 1, "explain --port uhf A>B:c", `no port "uhf"`)
}

func TestDiff(t *testing.T) {
	t.Parallel()
	packets := []any{"N0ABC>APRS,WIDE1-1:>same", "N0DEF>APRS,WIDE2-2:>differs", "N0DEF>APRS,N0ONE*,WIDE2-1:>differs"}
	files := map[string]string{
		"old/digid.toml": stationtest.OnePort, "new/digid.toml": "rules = 'rules.lua'\n" + stationtest.OnePort,
		"new/rules.lua": `digi.route("fill-in", require("digi.wide").fill_in { viscous = 5 })`,
		"transcript":    fmt.Sprintf("0 rx 1 %s\n0 tx 1 N0X>APRS,WIDE2-2:>\n9 rx 1 %s\n10 rx 1 %s\n", packets...),
		"plain":         fmt.Sprintf("%s\r\n%s\r\n%s\r\n", packets...),
		"direwolf":      fmt.Sprintf("Dire Wolf version 1.6\n\n[0.3] %s\n[0H] N0X>APRS,WIDE2-2:>\n[0.3] %s\n[0] %s\n", packets...),
		"aprx": fmt.Sprintf("2026-03-14 12:00:00.114 N0DIG-1   R %s\n2026-03-14 12:00:09.000 N0DIG-1   R %s\n"+
			"2026-03-14 12:00:10.000 N0DIG-1   R %s\n", packets...),
	}
	dir := stationtest.Folder(t, files)
	for _, log := range []string{"transcript", "plain", "direwolf", "aprx"} {
		expectRun(t, dir, 0, "diff old new "+log,
			`: N0DEF>APRS,WIDE2-2:>differs\n- tx 1 N0DEF>APRS,N0DIG-1\*,WIDE2-1:>differs .*\n\+ not sent: no rule takes WIDE2-2`,
			`rules.lua:1 "fill-in" +sent +0 +1`, `N0DEF +1 +0 +-0.6 s`, `sent +2 +1 +-1`, "1 of 3 packets differ")
	}
	expectRun(t, dir, 1, "diff old new new/rules.lua", "no packet was heard")
}

func TestTheRecordedTranscriptReplays(t *testing.T) {
	t.Parallel()
	d, r := startWithTNC(t, "[log]\ntranscript = 'log/air.txt'\nmonitor = '/dev/full'\ntnc2 = 'tnc.log'\nmax_megabytes = 0.002\nkeep = 2\n", nil)
	r.hear("hex:0102030405060708090a0b0c0d0e0f10")
	for i := range 100 {
		r.repeats(fmt.Sprintf("<0x00><0x0a>%d", i))
	}
	// The first line is logged at the start, so this may come before the port is up.
	fake.Eventually(t, "the full disk to be reported", func() bool { return strings.Contains(d.output.String(), "no space left on device") })
	d.stop()
	logs, _ := filepath.Glob(filepath.Join(d.dir, "log", "*"))
	if len(logs) != 3 {
		t.Errorf("the logs are %q", logs)
	}
	for _, log := range logs {
		recorded, _ := os.ReadFile(log)
		replayed, stderr, _ := run(t, d.dir, "", "replay", log)
		// A file may start or end between a packet and its repeat, so the newest may hold no packet.
		heard, sent := strings.Count(string(recorded), " rx "), strings.Count(replayed, " tx ")
		if len(recorded) > 2000 || heard == 0 && filepath.Ext(log) != ".txt" || heard != sent {
			t.Errorf("%s has %d bytes and %d packets, and replays to %d: %s", log, len(recorded), heard, sent, stderr)
		}
	}
	if plain, _ := os.ReadFile(filepath.Join(d.dir, "tnc.log")); !strings.HasSuffix(string(plain), "\nN0ABC-9>APRS,N0DIG-1*:><0x00><0x0a>99\n") {
		t.Errorf("tnc.log is %q", plain)
	}
}

func TestAFailingTestKeepsTheOldRules(t *testing.T) {
	t.Parallel()
	d, r := startWithTNC(t, "", map[string]string{
		"tests/wide.txt": "0 rx vhf N0ABC>APRS,WIDE2-1:>x\n0 tx vhf N0ABC>APRS,N0DIG-1*:>x\n", "tests/README.md": "notes",
	})
	d.save("rules.lua", `digi.run { "touch", "ran" } digi.route(require("digi.wide").fill_in())`)
	d.await("tests/wide.txt: failed")
	d.await("- 0 tx vhf N0ABC>APRS,N0DIG-1*:>x")
	r.repeats("old rules")
	if _, err := os.Stat(filepath.Join(d.dir, "ran")); err == nil {
		t.Error("the gate ran a program")
	}
	d.save("tests/wide.txt", "0 rx vhf N0ABC>APRS,WIDE2-1:>x\n")
	d.await("station: reloaded")
}

func TestConsole(t *testing.T) {
	t.Parallel()
	tnc := fakeRadio{fake.NewTCPTNC(t)}
	dir := filepath.Join(t.TempDir(), strings.Repeat("a-long-name-", 10))
	stationtest.Write(t, dir, "digid.toml", tcpStation(tnc.Address)+"[[beacons]]\ntext = '>now'\ninterval = 0\n")
	stationtest.Write(t, dir, "rules.lua", standardRules+
		`digi.query("slow", function(q) digi.run({ shell = "sleep 0.4; printf '\\033late'" }, function(r) q:reply(r.output) end) end)`)
	expectRun(t, dir, 1, "console status", "no station answers")
	d := startDaemon(t, dir)
	d.await("vhf: up")
	fake.Eventually(t, "the socket", func() bool {
		info, err := os.Stat(filepath.Join(dir, "state", "console.sock"))
		return err == nil && info.Mode().Perm() == 0o600
	})

	watcher := startProcess(t, exec.Command(digid, "console", "-c", dir, "monitor"))
	watcher.await("watching")
	tnc.repeats("seen")
	watcher.await("repeated: WIDE2-1")
	expectRun(t, dir, 0, "console status", `vhf +up +1 +1 +0`, `rules +rules.lua +running`)
	expectRun(t, dir, 0, "console heard n0abc*", `N0ABC-9 +vhf`)
	expectRun(t, dir, 0, "console duplicates", `N0ABC-9>APRS +vhf`)
	expectRun(t, dir, 0, "console ?aprsd", "Directs= N0ABC-9")
	expectRun(t, dir, 0, "console ask slow", "^ late\n$")
	expectRun(t, dir, 1, "console stauts", `did you mean "status"`)
	expectRun(t, dir, 0, "console beacon", "queued: 1")
	tnc.expect("N0DIG-1>APZDGD:>now")

	expectRun(t, dir, 0, "console mute", "vhf is muted")
	d = tnc.restart(d)
	tnc.hear("N0ABC-9>APRS,WIDE2-1:>muted")
	d.await("[guard muted]")
	d.save("digid.toml", "nonsense")
	expectRun(t, dir, 1, "console reload", "digid.toml:1:")
	if stdout, _, _ := run(t, dir, "unmute vhf\nstatus\n", "console"); !strings.Contains(stdout, "not what runs") {
		t.Errorf("got %s", stdout)
	}
	tnc.repeats("again")

	terminal, tty, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _, _ = terminal.Close(), tty.Close() }()
	cmd := exec.Command(digid, "console", "-c", dir)
	cmd.Stdin = tty
	person := startProcess(t, cmd)
	for _, keys := range []string{"dup\t\r", "\x1b[A\r"} { // completion, then history
		person.await("digid> ")
		if _, err := terminal.WriteString(keys); err != nil {
			t.Fatal(err)
		}
		person.await("N0ABC-9>APRS")
	}
}

func TestOnlyItsConfirmationFollowsTxOff(t *testing.T) {
	t.Parallel()
	// The TNC is missing, so all waits in the queue. The command comes in on a second port, and is answered there.
	address, link := fake.FreeAddress(t), fakeRadio{fake.NewTCPTNC(t)}
	d := startStation(t, map[string]string{
		"digid.toml": tcpStation(address) + fmt.Sprintf("[ports.link]\ntype = 'kiss-tcp'\naddress = %q\n[addons.sysop]\ntrust = ['N0SYS']\n", link.Address),
		"rules.lua":  `digi.on("start", function() digi.send(">queued", { ports = "vhf" }) end)`,
	})
	d.await("link: up")
	link.hear("N0SYS>APRS::N0DIG-1  :tx off{1")
	link.expect("N0DIG-1>APZDGD::N0SYS    :ack1")
	link.expect("N0DIG-1>APZDGD::N0SYS    :Transmitter off: vhf, link")
	d.await("the transmitter was muted: N0DIG-1>APZDGD:>queued")
}
