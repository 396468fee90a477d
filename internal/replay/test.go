package replay

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"digid/core"
	"digid/core/ax25"
	"digid/core/transcript"
	"digid/internal/config"
	"digid/internal/text/wildcard"
)

const (
	// tolerance is how far a transmission may be from the time that a test gives.
	tolerance = time.Second
	// anyText in an expected line matches what a test cannot know, such as a message's id.
	anyText = "<*>"

	maxDiffLines = 40
)

// Test replays a transcript. It fails, with a diff, if the station sends other than
// the transcript's tx lines, in their order on each port. A script's error fails it too.
func Test(c *config.Config, name string, input io.Reader, options Options) error {
	var want, got []transcript.Line
	var report []string
	options.Observe = func(e core.Event) {
		if line, ok := SentLine(e); ok {
			got = append(got, line)
		} else if e.Notice != nil && e.Notice.Level == core.LevelError {
			report = append(report, fmt.Sprintf("! %g %s", e.Uptime.Seconds(), ax25.Escape(e.Notice.Text)))
		}
	}
	if err := Run(c, name, input, options, func(line transcript.Line) { want = append(want, line) }); err != nil {
		return err
	}
	report = append(report, diff(want, got)...)
	if len(report) == 0 {
		return nil
	}
	if more := len(report) - maxDiffLines; more > 0 {
		report = append(report[:maxDiffLines], fmt.Sprintf("... and %d more", more))
	}
	return fmt.Errorf("%s: failed (- expected, + sent)\n  %s", name, strings.Join(report, "\n  "))
}

// diff pairs each expected line with the first sent one that fits and that keeps the order of its port.
func diff(want, got []transcript.Line) []string {
	type difference struct {
		at   time.Duration
		text string
	}
	var found []difference
	paired := make([]bool, len(got))
	next := map[string]int{}
	for _, w := range want {
		i := next[w.Port]
		for i < len(got) && got[i].At <= w.At+tolerance && !fits(w, got[i]) {
			i++
		}
		if i < len(got) && fits(w, got[i]) {
			paired[i], next[w.Port] = true, i+1
		} else {
			found = append(found, difference{w.At, fmt.Sprintf("- %s   (line %d)", printable(w), w.Number)})
		}
	}
	for i, g := range got {
		if !paired[i] {
			found = append(found, difference{g.At, "+ " + g.String()})
		}
	}
	slices.SortStableFunc(found, func(a, b difference) int { return cmp.Compare(a.at, b.at) })
	lines := make([]string, len(found))
	for i, d := range found {
		lines[i] = d.text
	}
	return lines
}

func printable(line transcript.Line) string { return ax25.Escape(ax25.Unescape(line.String())) }

func fits(want, got transcript.Line) bool {
	if want.Port != got.Port || (want.At-got.At).Abs() > tolerance {
		return false
	}
	if data, err := ax25.ParseText(want.Packet); err == nil && ax25.Format(data) == got.Packet {
		return true
	}
	return wildcard.Parts(strings.Split(ax25.Unescape(want.Packet), anyText), ax25.Unescape(got.Packet))
}
