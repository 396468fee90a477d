package addons_test

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"digid/internal/test/stationtest"
)

func TestAReloadEndsAConnection(t *testing.T) {
	s := newSite(t, terminal)
	c := s.connect("N0ABC")
	s.reload()
	if c.read(10); !slices.Contains(c.kinds, "DISC") && !slices.Contains(c.kinds, "DM") {
		t.Errorf("the caller was not told: %q", c.kinds)
	}
	s.connect("N0ABC").types("info", ".*Hilltop.*")
}

func TestLinesFromACallerAreCutAndStayText(t *testing.T) {
	s := newSite(t, "[addons.echo]\n", "addons/echo.lua",
		`digi.listen(function(c) c:on_line(function(line) c:write(#line .. " " .. line:sub(1, 4)) end) end)`)
	c, _ := s.call("N0ABC>N0DIG-1")
	c.typeRaw(strings.Repeat("x", 200))
	c.types(strings.Repeat("x", 200), "256 xxxx", "\x1b[2J", `4 \?\[2J`, "a\r\nbb\nccc", "1 a\n2 bb\n3 ccc")
}

func TestTheSameFramesGiveTheSameAnswersAtTheSameTimes(t *testing.T) {
	play := func() (sent []string) {
		s := newSite(t, terminal)
		s.connect("N0ABC").typeRaw("help\r") // and vanishes
		for range 600 {
			s.wait(time.Second)
			for _, f := range s.frames {
				sent = append(sent, fmt.Sprintf("%v %x", s.engine.Uptime(), f.Bytes()))
			}
			s.frames = nil
		}
		return sent
	}
	if first, second := play(), play(); len(first) < 10 || !slices.Equal(first, second) {
		t.Errorf("first %q\nthen %q", first, second)
	}
}

// N0ABC calls N0DIG-1 and sends a line, on which the script fails.
func TestAConnectionReplaysAndAScriptsErrorEndsIt(t *testing.T) {
	const to, from = "hex:9c6088928e40e29c608284864061", "hex:9c6082848640"
	record, err := stationtest.Play(t, stationtest.Folder(t, map[string]string{
		"digid.toml":        stationtest.OnePort + "[addons.broken]",
		"addons/broken.lua": `digi.listen(function(c) c:on_line(function(line) error(line) end) end)`,
	}), "0 rx 1 "+to+"3f\n2 rx 1 "+to+"00f06f6f70730d\n4 rx 1 "+to+"21\n5 end")
	want := []string{
		"0 tx 1 " + from + "609c6088928e40e373",
		"2 tx 1 " + from + "e09c6088928e406320f0" + hex.EncodeToString([]byte("The service has failed\r")),
		"4 tx 1 " + from + "e09c6088928e406353",
	}
	if err != nil || !slices.Equal(record.Sent, want) || len(record.Problems) != 1 || !strings.Contains(record.Problems[0], "oops") {
		t.Errorf("got %v, %q and %q", err, record.Sent, record.Problems)
	}
}
