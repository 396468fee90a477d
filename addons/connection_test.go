package addons_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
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
