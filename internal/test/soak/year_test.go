//go:build soak

package soak

import (
	"flag"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"digid/addons"
	"digid/core"
	"digid/core/aprs"
	"digid/core/transcript"
	"digid/internal/replay"
	"digid/internal/test/stationtest"
	"digid/internal/text/textfile"
	"digid/rules"
)

const (
	week = 7 * 24 * time.Hour
	// The first week is busy, so that it fills every table. The others are calmer, to save time.
	firstPace, pace = 15 * time.Second, 4 * time.Minute
)

const configuration = `rules = "rules.lua"
position = [48.15, 16.35]
callsign = "N0DIG-1"
[ports.vhf]
type = "kiss-tcp"
address = "127.0.0.1:8001"
[ports.is]
type = "aprs-is"
address = "127.0.0.1:14580"
passcode = 12345
[[beacons]]
[[beacons]]
text_file = "status.txt"
interval = "6h"
[addons.mqtt]
url = "mqtt://127.0.0.1:1883"
packets = false # a replay has no broker to take them
[addons.queries]
[addons.igate]
transmit = "vhf"
[addons.whois]
[addons.time]
[addons.mheard]
[addons.terminal]
[addons.dx]
[addons.mailbox]
[addons.sysop]
secret = "JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP"
[addons.mes]
file = "digi_ned.mes"
[addons.ned]
size_heard_list = 100
[addons.satellite]
file = "elements.tle"
[addons.telemetry]
[addons.weather]
[addons.weather.sources.temperature]
file = "temperature"
max_age = 0
[addons.gps]
gpsd = "127.0.0.1:2947"
[[addons.serial.inputs]]
address = "127.0.0.1:4001"
[[addons.announce.bulletins]]
line = 1
text = "Net on Sunday"
`

var weeks = flag.Int("weeks", 52, "how long to simulate")

var queries = []string{
	"?help", "?time", "?whois N0ABC", "?mheard", "?dx", "mh 1", "?APRSD", "?PING?", "?tlm", "?WX?", "sat HS-1", "trk HS-1", "sats",
	"?info", "?net", "?mail", "mail N00007 see you", "123456 tx off", "?nonsense",
}

// traffic returns what is heard next. Nearly every station is new, which is the worst for any table.
func traffic(random *rand.Rand) (port, packet string) {
	call := fmt.Sprintf("N%05d-%d", random.IntN(100000), 1+random.IntN(15))
	switch n := random.IntN(20); {
	case n < 2:
		return "vhf", call + ">APRS,WIDE1-1::N0DIG-1  :" + queries[random.IntN(len(queries))] + "{1"
	case n == 2:
		return "is", call + ">APRS,TCPIP*,qAC,T2TEST::N00007   :from the internet{1"
	case n == 3:
		return "vhf", "N00007>APRS,WIDE2-2:?APRS?"
	case n == 4:
		return "vhf", call + ">APRS:}N0FAR>APRS,TCPIP," + call + "*:>gated"
	}
	place, _ := aprs.Position{Latitude: 46 + 4*random.Float64(), Longitude: 14 + 4*random.Float64()}.Plain("/>", 0)
	return "vhf", call + ">APRS," + []string{"WIDE1-1,WIDE2-1", "WIDE2-2", "N0ONE*,WIDE2-1"}[random.IntN(3)] + ":!" + place
}

func liveMegabytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc) / 1e6
}

func stationFolder(t *testing.T) string {
	files := map[string]string{"digid.toml": configuration, "members.csv": "Call,Role\nN0ABC,Net control\n", "temperature": "21.5\n", "status.txt": ">well\n"}
	for name, example := range map[string]string{
		"rules.lua": "wide-area/rules.lua", "digi_ned.mes": "digi_ned.mes", "elements.tle": "satellite/elements.tle",
	} {
		text, err := textfile.Read("../../../examples/" + example)
		if err != nil {
			t.Fatal(err)
		}
		files[name] = string(text)
	}
	dir := stationtest.Folder(t, files)
	on := stationtest.Load(t, dir).Addons
	builtin, _ := fs.Glob(addons.Files, "*.lua")
	for _, file := range builtin {
		if !slices.ContainsFunc(on, func(a rules.Addon) bool { return a.Name+".lua" == file }) {
			t.Fatalf("the add-on %s is not on", file)
		}
	}
	return dir
}

func TestMemoryIsFlatForAYear(t *testing.T) {
	sent := map[core.Origin]int{}
	s, err := replay.Open(stationtest.Load(t, stationFolder(t)), time.Date(2026, 6, 1, 0, 0, 0, 0, time.UTC), replay.Options{
		NoPrograms: true,
		Observe: func(e core.Event) {
			if e.Sent != nil {
				sent[e.Sent.Origin]++
			} else if e.Notice != nil && e.Notice.Level == core.LevelError {
				t.Fatalf("after %v: %s", e.Uptime, e.Notice.Text)
			}
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	random := rand.New(rand.NewPCG(1, 1))
	var weekly []float64
	for at, step := firstPace, firstPace; at <= time.Duration(*weeks)*week; at += step {
		line := transcript.Line{At: at, Kind: transcript.Rx}
		line.Port, line.Packet = traffic(random)
		if line.Data, line.Text, err = transcript.ParsePacket(line.Packet); err == nil {
			err = s.Play(line)
		}
		if err != nil {
			t.Fatal(err)
		}
		if at%week != 0 {
			continue
		}
		weekly, step = append(weekly, liveMegabytes()), pace
		if sent[core.OriginRepeat] < 1000 || sent[core.OriginStation] < 1000 {
			t.Fatalf("week %d: the station sent only %v", at/week, sent)
		}
		clear(sent)
	}
	// Tables that forget by halves make a sawtooth, so the trend is judged by quarters.
	quarter := max(1, len(weekly)/4)
	early, late := mean(weekly[:quarter]), mean(weekly[len(weekly)-quarter:])
	t.Logf("live memory: %.1f MB after the first week, at most %.1f MB; on average %.1f MB in the first quarter and %.1f MB in the last",
		weekly[0], slices.Max(weekly), early, late)
	if late > early+0.5 || slices.Max(weekly) > 1.25*weekly[0] {
		t.Errorf("the memory grows: %.1f", weekly)
	}
}

func mean(values []float64) (mean float64) {
	for _, v := range values {
		mean += v / float64(len(values))
	}
	return mean
}
