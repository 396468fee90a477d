package importer_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"digid/core"
	"digid/core/ax25"
	"digid/core/transcript"
	"digid/internal/importer/importtest"
	"digid/internal/replay"
	"digid/internal/test/stationtest"
)

// ruleShapes make a pattern from three letters. Each fits only the address "R" + letters + "7-1".
var ruleShapes = map[string][]string{
	"exact":     {"R%s7-1"},
	"wildcards": {"R%s*", "*%s7-1", "?%s!-?", "@%s*-1", "*%s7*"},
}

// BenchmarkRuleCount routes packets through 10 and 1,000 imported rules, in turns, and fails if the
// second costs more than twice the first. Every packet is new, and every rule gets its share of them.
func BenchmarkRuleCount(b *testing.B) {
	for _, name := range []string{"exact", "wildcards"} {
		b.Run(name, func(b *testing.B) {
			few, many := newRuleBench(b, ruleShapes[name], 10), newRuleBench(b, ruleShapes[name], 1000)
			for b.Loop() {
				few.route(b, 100)
				many.route(b, 100)
			}
			ratio := many.cost() / few.cost()
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(few.cost(), "ns/packet@10")
			b.ReportMetric(many.cost(), "ns/packet@1000")
			b.ReportMetric(ratio, "ratio")
			if ratio > 2 {
				b.Errorf("1,000 rules cost %.1f times as much as 10", ratio)
			}
		})
	}
}

type ruleBench struct {
	station       *replay.Station
	rules         int
	packets, sent int
	spent         time.Duration
}

func letters(n int) string {
	return string([]byte{'A' + byte(n%10), 'A' + byte(n/10%10), 'A' + byte(n/100%10)})
}

func newRuleBench(b *testing.B, shapes []string, rules int) *ruleBench {
	var ini strings.Builder
	ini.WriteString(importtest.NedHead + "keep_time: 30\n")
	for n := range rules {
		keyword := []string{"digipeat", "digifirst"}[n%2]
		fmt.Fprintf(&ini, "%s: all "+shapes[n%len(shapes)]+" all swap DIGI_CALL,WIDE2-1\n", keyword, letters(n))
	}
	dir, _ := importtest.Station(b, 1, map[string]string{"digi_ned.ini": ini.String()})
	r := &ruleBench{rules: rules}
	count := func(e core.Event) {
		if e.Sent != nil {
			r.sent++
		}
	}
	var err error
	if r.station, err = replay.Open(stationtest.Load(b, dir), time.Unix(0, 0), replay.Options{Observe: count}); err != nil {
		b.Fatal(err)
	}
	b.Cleanup(r.station.Close)
	r.route(b, 100) // the first packet builds the index
	r.packets, r.sent, r.spent = 0, 0, 0
	return r
}

func (r *ruleBench) route(b *testing.B, count int) {
	lines := make([]transcript.Line, count)
	for i := range lines {
		r.packets++
		data, err := ax25.ParseText(fmt.Sprintf("N0%s>APRS,R%s7-1:>packet %d", letters(r.packets), letters(r.packets*7%r.rules), r.packets))
		if err != nil {
			b.Fatal(err)
		}
		lines[i] = transcript.Line{At: r.station.Engine.Uptime() + time.Duration(i+1)*time.Second, Kind: transcript.Rx, Port: "1", Data: data}
	}
	start := time.Now()
	for _, line := range lines {
		if err := r.station.Play(line); err != nil {
			b.Fatal(err)
		}
	}
	r.spent += time.Since(start)
	if r.sent != r.packets {
		b.Fatalf("%d packets were sent for %d", r.sent, r.packets)
	}
}

func (r *ruleBench) cost() float64 { return float64(r.spent) / float64(r.packets) }
