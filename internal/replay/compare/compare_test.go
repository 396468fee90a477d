package compare_test

import (
	"fmt"
	"io"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"digid/internal/config"
	"digid/internal/replay/compare"
	"digid/internal/test/stationtest"
)

func station(t *testing.T, rules, tables string) *config.Config {
	return stationtest.Load(t, stationtest.Folder(t, map[string]string{
		"digid.toml": "rules = 'rules.lua'\n" + stationtest.OnePort + tables, "rules.lua": rules,
	}))
}

const (
	standard = `digi.route(require("digi.wide").standard())`
	viscous  = `digi.route(require("digi.wide").fill_in { viscous = 5 })`
)

func expect(t *testing.T, before, after *config.Config, log, expression string) {
	t.Helper()
	var out strings.Builder
	result, err := compare.Run(strings.NewReader(log), compare.Options{Old: before, New: after, Packets: &out})
	if err == nil {
		err = result.WriteTotals(&out)
	}
	if err != nil || !regexp.MustCompile(expression).MatchString(out.String()) {
		t.Errorf("no %q in\n%s%v", expression, out.String(), err)
	}
}

func TestAHeldPacketIsListedInItsPlace(t *testing.T) {
	expect(t, station(t, standard, ""), station(t, viscous, ""), `0 rx 1 N0ABC>APRS,WIDE1-1:>called off
1 rx 1 N0DEF>APRS,WIDE2-2:>not for a fill-in
2 rx 1 N0ABC>APRS,N0ONE*:>called off
3 rx 1 N0GHI>APRS,WIDE1-1:>late but the same
`, `(?s)^line 1: .*heard again.*line 2: .*\n2 of 4 packets differ\n$`)
}

func TestPacketsWithoutAPortAreNotCountedAsEqual(t *testing.T) {
	const log = `2026-03-14 12:00:00.000 APRSIS    R N0ABC>APRS,TCPIP*,qAC,TEST:>net
2026-03-14 12:00:30.000 N0DIG-1   R N0DEF>APRS,WIDE1-1:>air
`
	plain := station(t, standard, "")
	expect(t, plain, plain, log, "1 packets were left out, .* internet packets\n0 of 1 packets differ\n$")
	gate := station(t, standard, "\n[ports.is]\ntype = 'aprs-is'\naddress = '127.0.0.1:1'\npasscode = -1\n")
	expect(t, plain, gate, log, `(?s)no port for it +not heard +1 +0.*\n\n0 of 2 packets differ\n$`)
}

// weighedLog makes up a log, and notes the live heap at some of its lines.
type weighedLog struct {
	line, end int
	heaps     map[int]uint64
}

func (l *weighedLog) Read(p []byte) (int, error) {
	l.line++
	if _, wanted := l.heaps[l.line]; wanted {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		l.heaps[l.line] = stats.HeapAlloc
	}
	if l.line > l.end {
		return 0, io.EOF
	}
	return copy(p, fmt.Sprintf("%d rx 1 N%dABC>APRS,WIDE%d-1:>%d\n", 3*l.line, l.line%10, 1+l.line%2, l.line)), nil
}

func TestTenTimesTheLinesNeedNoMoreMemory(t *testing.T) {
	const few, many = 2000, 20_000
	log := &weighedLog{end: many, heaps: map[int]uint64{few: 0, many: 0}}
	if _, err := compare.Run(log, compare.Options{Old: station(t, standard, ""), New: station(t, viscous, ""), Packets: io.Discard}); err != nil {
		t.Fatal(err)
	}
	if log.heaps[few] == 0 || log.heaps[many] > log.heaps[few]+256<<10 {
		t.Errorf("bytes by line: %v", log.heaps)
	}
}
