package examples

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"digid/core"
	"digid/core/ax25"
	"digid/core/transcript"
	"digid/internal/replay"
	"digid/internal/test/stationtest"
	"digid/internal/text/textfile"
)

const tick = 500 * time.Millisecond

// network is stations that hear one another, a tick after each transmission, on the ports of the same name.
type network struct {
	stations []*replay.Station
	hears    [][]bool
	now      time.Duration
	onAir    []flight
	// hops is how far the copy had come that each station heard last, and sent counts by station and port.
	hops    map[int]int
	sent    map[string]int
	deepest int
}

type flight struct {
	from, hops int
	port       string
	frame      ax25.Frame
}

// ruleSets are the rules that come with digid.
func ruleSets(t *testing.T) []string {
	const wide = `local wide = require "digi.wide" `
	sets := []string{
		wide + `digi.route(wide.standard())`,
		wide + `digi.route(wide.fill_in())`,
		wide + `digi.route(wide.rule { untraced = { "WIDE", "SP" } })`,
		wide + `digi.route(wide.standard { traced = { WIDE = 7 }, to = { "vhf", "uhf" } })`,
		wide + `digi.route(require("digi.ssid").rule { limit = 7 }) digi.route(wide.standard())`,
		wide + `digi.route(require("digi.standby").rule({ main = "N0D0", silence = 60 }, wide.standard()))`,
	}
	for _, example := range []string{"fill-in", "wide-area", "cross-band"} {
		rules, err := textfile.Read(example + "/rules.lua")
		if err != nil {
			t.Fatal(err)
		}
		sets = append(sets, string(rules))
	}
	return sets
}

func newNetwork(t *testing.T, random *rand.Rand, size int, rules func() string) *network {
	n := &network{}
	for i := range size {
		config := strings.NewReplacer("N0DIG-1", fmt.Sprint("N0D", i), "ports.1", "ports.vhf", "ports.2", "ports.uhf").Replace(stationtest.TwoPorts)
		dir := stationtest.Folder(t, map[string]string{"digid.toml": "rules = 'rules.lua'\n" + config, "rules.lua": rules()})
		s, err := replay.Open(stationtest.Load(t, dir), time.Unix(1e9, 0), replay.Options{Observe: func(e core.Event) {
			if e.Sent != nil {
				n.onAir = append(n.onAir, flight{i, n.hops[i] + 1, e.Sent.Port, e.Sent.Frame})
				n.sent[fmt.Sprint(i, e.Sent.Port)]++
			} else if e.Notice != nil {
				t.Error(e.Notice.Text)
			}
		}})
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(s.Close)
		n.stations, n.hears = append(n.stations, s), append(n.hears, make([]bool, size))
		for j := range i {
			// A chain, so that packets can go far, with random shortcuts that make rings.
			linked := j == i-1 || random.IntN(4) == 0
			n.hears[i][j], n.hears[j][i] = linked, linked
		}
	}
	return n
}

// spread lets the first station hear a packet, and runs the network for two duplicate windows.
func (n *network) spread(t *testing.T, port, packet string) {
	data, err := ax25.ParseText(packet)
	if err != nil {
		t.Fatal(err)
	}
	frame, _ := ax25.Parse(data)
	n.onAir, n.hops, n.sent, n.deepest = []flight{{-1, 0, port, frame}}, map[int]int{}, map[string]int{}, 0
	for end := n.now + time.Minute; n.now < end; n.now += tick {
		flights := slices.Clone(n.onAir)
		n.onAir = nil
		for i, s := range n.stations {
			_ = s.Play(transcript.Line{At: n.now, Kind: transcript.End})
			for _, f := range flights {
				if n.deepest = max(n.deepest, f.hops); f.from < 0 && i == 0 || f.from >= 0 && n.hears[i][f.from] {
					n.hops[i] = f.hops
					s.Engine.Hear(core.Reception{Port: f.port, Data: f.frame.Bytes()})
				}
			}
		}
	}
}

func TestShippedRulesNeverLoopOrMultiply(t *testing.T) {
	asked := map[string]int{
		"APRS": 0, "APRS,WIDE1-1": 1, "APRS,WIDE2-2": 2, "APRS,WIDE1-1,WIDE2-1": 2, "APRS,WIDE7-7": 7, "APRS,WIDE2-7": 7,
		"APRS,SP3-3": 3, "APRS-3": 3, "APRS,N0D0,N0D1,N0D0,N0D1": 4, "APRS,WIDE1-1,WIDE1-1,WIDE1-1": 3, "APRS,70CM,WIDE2-2": 3,
	}
	random, sets := rand.New(rand.NewPCG(1, 1)), ruleSets(t)
	farthest := 0
	for round := range len(sets) + 6 {
		n := newNetwork(t, random, 8, func() string {
			if round < len(sets) {
				return sets[round]
			}
			return sets[random.IntN(len(sets))]
		})
		n.spread(t, "uhf", "N0DEF>APRS:>here")
		for _, header := range slices.Sorted(maps.Keys(asked)) {
			for _, info := range []string{">status", ":N0DEF    :message{1"} {
				n.spread(t, "vhf", "N0ABC>"+header+":"+info)
				if n.deepest > asked[header] || len(n.onAir) > 0 {
					t.Errorf("round %d: %s went %d hops", round, header, n.deepest)
				}
				for transmitter, count := range n.sent {
					if count > 1 {
						t.Errorf("round %d: %s was sent %d times by %s", round, header, count, transmitter)
					}
				}
				farthest = max(farthest, n.deepest)
			}
		}
	}
	if farthest < 4 {
		t.Errorf("no packet went more than %d hops, so the network proves little", farthest)
	}
}
