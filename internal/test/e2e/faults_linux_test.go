package e2e

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"digid/internal/driver/kiss"
	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
	"digid/internal/test/testenv"
)

func TestAHalfOpenLinkIsReopened(t *testing.T) {
	t.Parallel()
	connections := make(chan *net.TCPConn, 2)
	tnc := fake.NewTCPPeer(t, func(c io.ReadWriter) { connections <- c.(*net.TCPConn); <-t.Context().Done() })
	d := startStation(t, map[string]string{"digid.toml": tcpStation(tnc.Address), "rules.lua": standardRules})
	d.await("vhf: up")
	testenv.Deafen(t, fake.Receive(t, connections, "a connection"))
	d.await("no answer")
	second := fake.Receive(t, connections, "a new connection")
	tnc.Write(kiss.Frame{Data: fake.Frame(t, "N0ABC>APRS,WIDE1-1:>back").Bytes()}.Append(nil))
	check(t, second.SetReadDeadline(time.Now().Add(fake.Patience)))
	if frame, err := kiss.NewReader(second).Read(); err != nil || !bytes.HasSuffix(frame.Data, []byte(">back")) {
		t.Errorf("got %q, %v", frame.Data, err)
	}
}

func TestABlockedSerialWriteStallsNoOtherPort(t *testing.T) {
	t.Parallel()
	stuck := fake.NewSerialTNC(t) // it stops reading while nobody takes its frames
	d, r := startWithTNC(t, fmt.Sprintf("[ports.uhf]\ntype = 'kiss-serial'\ndevice = %q\n", stuck.Path), nil)
	d.awaitAll("uhf: up")
	for i := range cap(stuck.Frames) + 1000 {
		stuck.Hear(0, fmt.Sprintf("N0ABC>APRS,WIDE1-1:>%0200d", i))
	}
	r.repeats("meanwhile")
	d.await("uhf: down")
	r.repeats("afterwards")
	stuck.Unplug()
	stuck.Plug()
	fake.Eventually(t, "a repeat on the serial port", func() bool {
		stuck.Hear(0, fmt.Sprint("N0ABC>APRS,WIDE1-1:>again", rand.Int()))
		for len(stuck.Frames) > 0 {
			if bytes.Contains((<-stuck.Frames).Data, []byte(">again")) {
				return true
			}
		}
		return false
	})
}

// withOwnMounts returns a shell command whose mounts nothing else sees. In it $0 is the daemon.
func withOwnMounts(t *testing.T, script string, args ...string) *exec.Cmd {
	unshare := testenv.Program(t, "unshare", "util-linux")
	if out, err := exec.Command(unshare, "-Urm", "true").CombinedOutput(); err != nil {
		testenv.Missing(t, "no user namespaces: %s", out)
	}
	return exec.Command(unshare, append([]string{"-Urm", "sh", "-c", script, digid}, args...)...)
}

// onSmallDisk runs a station whose state and log are on a tmpfs of 1 MB, mounted where only the daemon sees it.
// The function that it returns runs a shell command there.
func onSmallDisk(t *testing.T, files map[string]string) (*daemon, func(command string)) {
	nsenter := testenv.Program(t, "nsenter", "util-linux")
	cmd := withOwnMounts(t, `mkdir state && mount -t tmpfs -o size=1m none state && exec "$0" run`)
	cmd.Dir = stationtest.Folder(t, files)
	return &daemon{startProcess(t, cmd), cmd.Dir}, func(command string) {
		t.Helper()
		shell := exec.Command(nsenter, "-U", "-m", "--preserve-credentials", "-t", strconv.Itoa(cmd.Process.Pid), "sh", "-c", `cd "$0" && `+command, cmd.Dir)
		if out, err := shell.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v: %s", command, err, out)
		}
	}
}

// savingRules keeps the information field of each packet from N0SAVE, and says when it is on disk.
const savingRules = `digi.on("heard", function(p)
  if p.source ~= "N0SAVE" then return end
  digi.store.set(p.info, p.info:rep(20000))
  digi.store.sync(function(ok) print(p.info, ok and "is saved" or "is not saved") end)
end)
digi.on("start", function() print("kept:", table.concat(digi.store.keys(), " ")) end)
` + standardRules

func TestAFullDisk(t *testing.T) {
	t.Parallel()
	r := fakeRadio{fake.NewTCPTNC(t)}
	d, shell := onSmallDisk(t, map[string]string{"digid.toml": tcpStation(r.Address) + "[log]\ntranscript = 'state/air.txt'\n", "rules.lua": savingRules})
	d.await("vhf: up")
	r.hear("N0SAVE>APRS:a")
	d.await("a is saved")
	shell("cat /dev/zero >state/filler 2>/dev/null; true")
	r.hear("N0SAVE>APRS:bbbbb")
	d.await("bbbbb is not saved")
	for i := range 100 {
		r.repeats(fmt.Sprint("full ", i))
	}
	d.awaitAll("air.txt: no space left", "cannot save")
	shell("rm state/filler")
	r.hear("N0SAVE>APRS:c")
	d.awaitAll("c is saved", "can be written again")

	copied := stationtest.Folder(t, map[string]string{"digid.toml": tcpStation("127.0.0.1:1"), "rules.lua": savingRules})
	shell("mkdir " + copied + "/state && cp state/state.db state/air.txt " + copied + "/state")
	expectRun(t, copied, 0, "replay state/air.txt", "full 0")
	startDaemon(t, copied).awaitAll("kept: a bbbbb c")
}

func TestAReadOnlyDisk(t *testing.T) {
	t.Parallel()
	r := fakeRadio{fake.NewTCPTNC(t)}
	dir := stationtest.Folder(t, map[string]string{"digid.toml": tcpStation(r.Address) + "[log]\ntranscript = 'air.txt'\n", "rules.lua": savingRules})
	d := startDaemon(t, dir)
	d.await("vhf: up")
	r.hear("N0SAVE>APRS:a")
	d.await("a is saved")
	d.stop()
	r.unplug()
	r.plug()

	d = &daemon{startProcess(t, withOwnMounts(t, `mount --bind -o ro "$1" "$1" && exec "$0" run -c "$1"`, dir)), dir}
	d.awaitAll("kept: a", "vhf: up", "read-only file system")
	r.hear("N0SAVE>APRS:b")
	d.awaitAll("b is not saved")
	r.repeats("read-only")
}

func TestADamagedStateFile(t *testing.T) {
	t.Parallel()
	d, r := startWithTNC(t, "", nil)
	for _, damage := range []func([]byte) []byte{
		func(data []byte) []byte { return data[:len(data)/3] },
		func(data []byte) []byte { return bytes.Repeat([]byte("garbage "), len(data)/8) },
	} {
		r.repeats("before")
		d.stop()
		data, err := os.ReadFile(filepath.Join(d.dir, "state", "state.db"))
		check(t, err)
		stationtest.Write(t, d.dir, "state/state.db", string(damage(data)))
		d = r.restart(d)
		d.awaitAll("set aside")
	}
	r.repeats("after")
}

func TestKilledDuringWrites(t *testing.T) {
	t.Parallel()
	dir := stationtest.Folder(t, map[string]string{"digid.toml": tcpStation("127.0.0.1:1"), "rules.lua": `
local function save()
  local n = (digi.store.get("n") or 0) + 1
  digi.store.set("bulk" .. n % 7, ("x"):rep(n % 50000))
  digi.store.set("n", n)
  digi.store.sync(function(ok) print("saved", ok and n) save() end)
end
digi.on("start", function() print("found", digi.store.get("n") or 0) save() end)`})
	last := func(word, text string) int {
		found := regexp.MustCompile(word+` (\d+)\n`).FindAllStringSubmatch(text, -1)
		n, _ := strconv.Atoi(found[len(found)-1][1])
		return n
	}
	random, saved := rand.New(rand.NewPCG(1, 1)), 0
	for round := range 100 {
		d := startDaemon(t, dir)
		d.await("saved")
		time.Sleep(time.Duration(random.IntN(10000)) * time.Microsecond)
		d.signal(os.Kill)
		d.wait()
		text := d.output.String()
		if found := last("found", text); found < saved || strings.Contains(text, "set aside") {
			t.Fatalf("round %d: %d was saved, and %d found", round, saved, found)
		}
		saved = last("saved", text)
	}
}
