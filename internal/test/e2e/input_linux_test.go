package e2e

import (
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"digid/internal/nmea"
	"digid/internal/test/fake"
	"digid/internal/test/testenv"
)

func nmeaSentence(body string) string { return fmt.Sprintf("$%s*%02X\r\n", body, nmea.Sum(body)) }

// newReceiver plays a GPS receiver on a pty, ten times faster than life. It has a fix until blind is set.
func newReceiver(t *testing.T) (path string, blind *atomic.Bool) {
	blind = new(atomic.Bool)
	return fake.NewSerialPeer(t, func(line io.ReadWriter) {
		for now := time.Date(2026, 6, 1, 12, 0, 0, 0, time.UTC); ; now = now.Add(time.Second) {
			quality, status := "1,08", "A"
			if blind.Load() {
				quality, status = "0,00", "V"
			}
			clock := now.Format("150405.00")
			if _, err := io.WriteString(line, nmeaSentence("GNGGA,"+clock+",4830.000,N,01615.000,W,"+quality+",0.9,250.0,M,46.9,M,,")+
				nmeaSentence("GNRMC,"+clock+","+status+",4830.000,N,01615.000,W,20.0,90.0,"+now.Format("020106,,"))); err != nil {
				return
			}
			time.Sleep(100 * time.Millisecond)
		}
	}).Path, blind
}

const mobileReport = "N0DIG-1>APZDGD:=4830.00N/01615.00W#090/020/A=000820"

// followReceiver sees a beacon, no position while the fix is lost, and the position again.
func followReceiver(t *testing.T, source string, blind *atomic.Bool) (*daemon, *fake.TNC) {
	tnc := fake.NewTCPTNC(t)
	d := startStation(t, map[string]string{
		"digid.toml": tcpStation(tnc.Address) + "[messages]\nretries = []\n[addons.gps]\n" + source, "rules.lua": standardRules,
	})
	tnc.Expect(0, mobileReport)
	d.await("the receiver has a fix")
	blind.Store(true)
	d.await("the receiver has no fix; no position is sent")
	tnc.Hear(0, "N0ABC>APRS::N0DIG-1  :?gps")
	if _, packet := tnc.Next(); !strings.Contains(packet, ":No GPS fix{") {
		t.Fatalf("without a fix it sent %s", packet)
	}
	blind.Store(false)
	d.await("the receiver has a fix")
	return d, tnc
}

func TestMobileStationOnGPSD(t *testing.T) {
	t.Parallel()
	path, blind := newReceiver(t)
	address := fake.FreeAddress(t)
	_, port, _ := net.SplitHostPort(address)
	// Without -G it listens on loopback only.
	startProcess(t, exec.Command(testenv.Program(t, "gpsd", "gpsd"), "-N", "-n", "-b", "-S", port, path))
	followReceiver(t, fmt.Sprintf("gpsd = %q", address), blind)
}

// timesOpen counts the descriptors that the daemon has for a device.
func (d *daemon) timesOpen(path string) (n int) {
	device, _ := filepath.EvalSymlinks(path)
	links, _ := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", d.cmd.Process.Pid))
	for _, link := range links {
		if target, _ := os.Readlink(link); target == device {
			n++
		}
	}
	return n
}

func TestReloadsHandOverASerialReceiver(t *testing.T) {
	t.Parallel()
	path, blind := newReceiver(t)
	d, tnc := followReceiver(t, fmt.Sprintf("device = %q", path), blind)
	for i := range 5 {
		d.save("rules.lua", fmt.Sprint(standardRules, "-- ", i))
		d.await("reloaded")
	}
	tnc.Hear(0, "N0DEF>APRS::N0DIG-1  :?gps")
	tnc.Hear(0, "N0DEF>APRS,WIDE2-1:>no reload has sent a beacon")
	for range 2 {
		if _, packet := tnc.Next(); packet != mobileReport && !strings.HasPrefix(packet, "N0DEF>") {
			t.Errorf("it sent %s", packet)
		}
	}
	fake.Eventually(t, "the device to be open once", func() bool { return d.timesOpen(path) == 1 })
	if strings.Contains(d.output.String(), "cannot open "+path) {
		t.Error("the new scripts found the device taken")
	}
	if len(tnc.Frames) > 0 {
		t.Error("a reload sent a beacon")
	}
	d.save("digid.toml", tcpStation(tnc.Address))
	fake.Eventually(t, "the device to be closed", func() bool { return d.timesOpen(path) == 0 })
}

func TestSerialInput(t *testing.T) {
	t.Parallel()
	tnc, device := fake.NewTCPTNC(t), fake.NewSerialPeer(t, func(io.ReadWriter) {})
	good := nmeaSentence("WIMTW,17.5,C")
	device.Write([]byte(good + strings.Replace(good, "17.5", "99.9", 1) + "$OTHER\r\nBattery\x1b 12.6 V\n"))
	d := startStation(t, map[string]string{"rules.lua": standardRules, "digid.toml": tcpStation(tnc.Address) + fmt.Sprintf(`
[[addons.serial.inputs]]
device = %q
prefixes = ["$WIMTW", "Battery"]
interval = 10
offset = 3`, device.Path)})
	tnc.Expect(0, "N0DIG-1>APZDGD:"+strings.TrimSpace(good))
	tnc.Expect(0, "N0DIG-1>APZDGD:Battery. 12.6 V")
	d.await("reading " + device.Path)
	device.Unplug()
	d.await("trying again")
	device.Plug()
	device.Write([]byte("Battery back\r"))
	d.await("reading " + device.Path)
}

func TestFloodOfLinesLetsPacketsThrough(t *testing.T) {
	t.Parallel()
	tnc := fake.NewTCPTNC(t)
	source := fake.NewTCPPeer(t, func(conn io.ReadWriter) {
		for err := error(nil); err == nil; {
			_, err = io.WriteString(conn, strings.Repeat("line\n", 1000))
		}
	})
	d := startStation(t, map[string]string{"digid.toml": tcpStation(tnc.Address), "rules.lua": standardRules + fmt.Sprintf(`
		local count, feed = 0
		feed = digi.lines({ address = %q }, function() count = count + 1; return count == 2000 and print("flooded") end)
		digi.on("sent", function()
		  feed:stop()
		  local stopped_at = count
		  digi.after(0.2, function() print("lines after the stop: " .. count - stopped_at .. ".") end)
		end)`, source.Address)})
	d.await("flooded")
	tnc.Hear(0, "N0ABC>APRS,WIDE2-1:>hello")
	tnc.Expect(0, "N0ABC>APRS,N0DIG-1*:>hello")
	d.await("lines after the stop: 0.")
}
