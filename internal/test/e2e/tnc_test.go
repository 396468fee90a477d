package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
)

const clubRules = `digi.route(function(p) if p:due() == "CLUB" then return p:swap(digi.call) end end)` + "\n"

// radio is the far end of a station's port.
type radio interface {
	hear(packet string)
	expect(packet string)
	unplug()
	plug()
}

type fakeRadio struct{ *fake.TNC }

func (r fakeRadio) hear(packet string)   { r.Hear(0, packet) }
func (r fakeRadio) expect(packet string) { r.Expect(0, packet) }
func (r fakeRadio) unplug()              { r.Unplug() }
func (r fakeRadio) plug()                { r.Plug() }

// editsAndLoss takes a station with the standard rules through a live edit, a broken edit and the loss of its TNC.
func editsAndLoss(d *daemon, r radio) {
	d.await("vhf: up")
	r.hear("N0ABC-9>APRS,CLUB:>not yet")
	r.hear("N0ABC-9>APRS,WIDE2-2:>first")
	r.expect("N0ABC-9>APRS,N0DIG-1*,WIDE2-1:>first")

	d.save("rules.lua", clubRules+standardRules)
	d.await("station: reloaded")
	r.hear("N0ABC-9>APRS,N0ONE*,WIDE2-1:>first") // the duplicate table has survived
	r.hear("N0ABC-9>APRS,CLUB:>second")
	r.expect("N0ABC-9>APRS,N0DIG-1*:>second")

	d.save("rules.lua", "\n\ndigi.route(function(p) if then end)\n")
	d.await("rules.lua:3:")
	r.hear("N0ABC-9>APRS,CLUB:>third")
	r.expect("N0ABC-9>APRS,N0DIG-1*:>third")

	r.unplug()
	d.await("vhf: down")
	r.plug()
	d.await("vhf: up")
	r.hear("N0ABC-9>APRS,WIDE1-1:>fourth")
	r.expect("N0ABC-9>APRS,N0DIG-1*:>fourth")

	if status := d.stop(); status != 0 {
		d.t.Errorf("exit status %d after SIGTERM", status)
	}
}

func TestTNCOnAPty(t *testing.T) {
	t.Parallel()
	tnc := fake.NewSerialTNC(t)
	editsAndLoss(startStation(t, map[string]string{
		"digid.toml": fmt.Sprintf("callsign = \"n0dig-1\"\nrules = \"rules.lua\"\n[ports.vhf]\ntype = \"kiss-serial\"\ndevice = %q\n", tnc.Path),
		"rules.lua":  standardRules,
	}), fakeRadio{tnc})
}

func startWithTNC(t *testing.T, tables string, files map[string]string) (*daemon, fakeRadio) {
	t.Helper()
	tnc := fake.NewTCPTNC(t)
	all := map[string]string{"digid.toml": tcpStation(tnc.Address) + tables, "rules.lua": standardRules}
	for name, text := range files {
		all[name] = text
	}
	d := startStation(t, all)
	d.await("vhf: up")
	return d, fakeRadio{tnc}
}

// restart stops a station and runs it again. The TNC is replugged so that it cannot write to the old connection.
func (r fakeRadio) restart(d *daemon) *daemon {
	d.stop()
	r.unplug()
	r.plug()
	d = startDaemon(d.t, d.dir)
	d.await("vhf: up")
	return d
}

// repeats checks that the station is on the air, and that it has sent nothing else meanwhile.
func (r fakeRadio) repeats(text string) {
	r.hear("N0ABC-9>APRS,WIDE2-1:>" + text)
	r.expect("N0ABC-9>APRS,N0DIG-1*:>" + text)
}

func TestScriptMistakesLeaveTheStationOnTheAir(t *testing.T) {
	t.Parallel()
	d, r := startWithTNC(t, "", map[string]string{"rules.lua": `digi.route(function(p)
  if p.info == "error" then return p.nothing end
  if p.info == "loop" then while true do pcall(error) end end
  if p.info == "deep" then local function f() return 1 + f() end return f() end
  if p.info == "pattern" then return ("a"):rep(5000):find(".-.-.-.-b") end
  if p.info == "double" then local s = "x" while true do s = s .. s end end
end)
` + standardRules})
	for i, mistake := range []string{"error", "loop", "deep", "pattern", "double"} {
		r.hear("N0BAD>APRS:" + mistake)
		d.await(fmt.Sprintf("rules.lua:%d:", i+2))
		r.repeats("after " + mistake)
	}
}

func TestAScriptThatLeaksIsStartedAfresh(t *testing.T) {
	t.Parallel()
	d, r := startWithTNC(t, "", map[string]string{"rules.lua": `local kept
digi.route(function(p)
  if p.source == "N0BAD" then kept = { kept, ("x"):rep(3e6) } end
end)
` + standardRules})
	for i := range 60 {
		r.hear(fmt.Sprintf("N0BAD>APRS:%d", i))
	}
	d.await("started again")
	r.repeats("again")
}

func TestOnlyChangedPortsAreReopened(t *testing.T) {
	t.Parallel()
	d, vhf := startWithTNC(t, "", nil)
	uhf := fakeRadio{fake.NewTCPTNC(t)}
	d.save("digid.toml", tcpStation(vhf.Address)+fmt.Sprintf("[ports.uhf]\ntype = \"kiss-tcp\"\naddress = %q\n", uhf.Address))
	d.await("uhf: up")
	d.save("rules.lua", `digi.route(require("digi.wide").standard { to = "uhf" })`)
	d.await("station: reloaded")
	vhf.hear("N0ABC-9>APRS,WIDE1-1:>across")
	uhf.expect("N0ABC-9>APRS,N0DIG-1*:>across")
	if n := strings.Count(d.output.String(), "vhf: up"); n != 1 {
		t.Errorf("vhf was opened %d times", n)
	}
}

func TestFilesThatScriptsReadAreWatched(t *testing.T) {
	t.Parallel()
	d, r := startWithTNC(t, "", map[string]string{
		"rules.lua": `local blocked = digi.patterns(digi.read("lists/blocked.txt") or "")
digi.route(function(p) return blocked:match(p.source) and digi.drop("blocked") end)
` + standardRules,
	})
	stationtest.Write(t, d.dir, "lists/blocked.txt", "N0BAD*\r\n")
	d.await("station: reloaded")
	r.hear("N0BAD-1>APRS,WIDE2-1:>blocked")
	r.repeats("others pass")

	d.signal(syscall.SIGHUP)
	d.await("station: reloaded")
}

func TestRulesThatWouldSilenceTheStationAreRefused(t *testing.T) {
	t.Parallel()
	d, r := startWithTNC(t, "", nil)
	d.save("rules.lua", "digi.route(function(p)\n  return p:swop(digi.call)\nend)\n")
	d.await(`rules.lua:2: a packet has no "swop"; did you mean "swap"?`)
	r.repeats("old rules")
}

func TestRestartAfterABrokenEdit(t *testing.T) {
	t.Parallel()
	d, r := startWithTNC(t, "", map[string]string{"rules.lua": clubRules})
	d.stop()
	stationtest.Write(t, d.dir, "rules.lua", "digi.route(\n")
	d = r.restart(d)
	if !strings.Contains(d.output.String(), "the scripts run as they last loaded") {
		t.Error("the sysop is not told")
	}
	r.hear("N0ABC-9>APRS,CLUB:>still here")
	r.expect("N0ABC-9>APRS,N0DIG-1*:>still here")

	d.stop()
	if err := os.RemoveAll(filepath.Join(d.dir, "state")); err != nil {
		t.Fatal(err)
	}
	if _, stderr, status := run(t, d.dir, "", "run"); status != 1 || !strings.Contains(stderr, "rules.lua:") {
		t.Errorf("rules that never worked: status %d, %s", status, stderr)
	}
}

func TestHeardListOutlastsARestart(t *testing.T) {
	t.Parallel()
	d, r := startWithTNC(t, "", nil)
	r.repeats("hello")
	d.stop()
	stationtest.Write(t, d.dir, "rules.lua", `digi.on("start", function() print("heard", digi.heard.get("N0ABC-9").count) end)`)
	startDaemon(t, d.dir).await("heard 1")
}

func TestControlBytesDoNotReachTheOutput(t *testing.T) {
	t.Parallel()
	d, r := startWithTNC(t, "", map[string]string{"rules.lua": `digi.route(function(p) print(p.info) return digi.drop(p.info) end)`})
	r.hear("N0BAD>APRS:<0x1b>[2J<0x07><0xc2><0x9b><0x9b><0x0d>end")
	d.await("dropped: <0x1b>[2J<0x07><0xc2><0x9b><0x9b><0x0d>end")
	d.stop()
	if text := d.output.String(); strings.ContainsAny(text, "\x1b\a\r\u009b") {
		t.Errorf("control bytes in %q", text)
	}
}
