package replay

import (
	"cmp"
	"fmt"
	"io"
	"net/url"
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

// Test replays a transcript. It fails, with a diff, if the station sends other than the transcript's tx lines,
// in their order on each port. A script's error fails it too, and so does an answer that no script asks for.
func Test(c *config.Config, name string, input io.Reader, options Options) error {
	_, err := TestNotingPrograms(c, name, input, options)
	return err
}

// TestNotingPrograms is Test, and also returns the first program that the transcript gives no answer for.
func TestNotingPrograms(c *config.Config, name string, input io.Reader, options Options) (program string, err error) {
	var want, got, beacons, shown []transcript.Line
	var report []string
	options.Observe = func(e core.Event) {
		if line, ok := SentLine(e); ok {
			if got = append(got, line); isScheduledBeacon(c, e.Sent) {
				beacons = append(beacons, line)
			}
		} else if n := e.Notice; n != nil && n.Level == core.LevelError {
			report = append(report, fmt.Sprintf("! %g %s", e.Uptime.Seconds(), ax25.Escape(n.Text)))
		} else if n != nil && n.Source == consoleSource {
			shown = append(shown, transcript.Line{At: e.Uptime, Kind: transcript.Shows, Packet: ax25.Escape(n.Text)})
		}
	}
	given := &answers{}
	if err := run(c, name, input, options, func(line transcript.Line) { want = append(want, line) }, given); err != nil {
		return "", err
	}
	// Beacons and the console's answers count only if one is expected.
	var notes []string
	if len(beacons) > 0 && !slices.ContainsFunc(want, func(w transcript.Line) bool { return isAnyOf(w, beacons) }) {
		got = slices.DeleteFunc(got, func(g transcript.Line) bool {
			return slices.ContainsFunc(beacons, func(b transcript.Line) bool { return b.At == g.At && b.Port == g.Port && b.Packet == g.Packet })
		})
		notes = append(notes, "beacons are left out, as none is expected; the first is "+beacons[0].String())
	}
	if slices.ContainsFunc(want, func(w transcript.Line) bool { return w.Kind == transcript.Shows }) {
		got = append(got, shown...)
		slices.SortStableFunc(got, func(a, b transcript.Line) int { return cmp.Compare(a.At, b.At) })
	}
	report = append(report, diff(want, got)...)
	for _, line := range given.unused() {
		report = append(report, fmt.Sprintf("- %s   (line %d: no script asked for this)", line, line.Number))
	}
	program = given.missing[transcript.Program]
	if program != "" && options.NoPrograms {
		notes = append(notes, fmt.Sprintf("no program is run here; give the answer with a line like: 0 program %s => 0 OUTPUT", ax25.Escape(program)))
	} else if program != "" {
		notes = append(notes, "no line gives the answer of this program, so it has really run: "+ax25.Escape(program))
	}
	if request := given.missing[transcript.HTTP]; request != "" {
		if !options.noSecrets {
			request = withoutQuery(request)
		}
		notes = append(notes, fmt.Sprintf("no request is sent here; give the answer with a line like: 0 http %s => 200 BODY", ax25.Escape(request)))
	}
	return program, failure(name, report, notes)
}

func isScheduledBeacon(c *config.Config, t *core.Transmission) bool {
	return t.Class == core.ClassBeacon && slices.ContainsFunc(c.Settings.Beacons, func(b core.Beacon) bool { return b.Name == t.Why })
}

// isAnyOf reports whether an expected line is one of those, at whatever time.
func isAnyOf(want transcript.Line, sent []transcript.Line) bool {
	return slices.ContainsFunc(sent, func(line transcript.Line) bool {
		line.At = want.At
		return fits(want, line)
	})
}

// withoutQuery cuts a request after its host: the rest may hold a key.
func withoutQuery(request string) string {
	method, address, _ := strings.Cut(request, " ")
	address, _, _ = strings.Cut(address, " ")
	if u, err := url.Parse(address); err == nil {
		return method + " " + u.Scheme + "://" + u.Host + anyText
	}
	return method + " " + anyText
}

func failure(name string, report, notes []string) error {
	if len(report) == 0 {
		return nil
	}
	if more := len(report) - maxDiffLines; more > 0 {
		report = append(report[:maxDiffLines], fmt.Sprintf("... and %d more", more))
	}
	return fmt.Errorf("%s: failed (- expected, + sent)\n  %s", name, strings.Join(append(report, notes...), "\n  "))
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
