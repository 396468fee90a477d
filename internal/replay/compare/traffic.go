package compare

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"digid/core/transcript"
	"digid/internal/inspect"
	"digid/internal/inspect/display"
)

// maxGap is the longest silence that is believed. A Pi's clock can jump by years in the middle of a log.
const maxGap = 24 * time.Hour

// traffic is what a station heard, on a clock that starts at 0 and never goes back.
type traffic struct {
	spacing time.Duration // of lines without a time
	start   time.Time
	at      time.Duration

	firstUnread                       inspect.Entry
	packets, unread, rebuilt, untimed int
}

type heard struct {
	transcript.Line
	internet bool
}

func (h heard) kind() string {
	if h.internet {
		return "internet"
	}
	return "radio"
}

func newTraffic(spacing time.Duration) *traffic {
	return &traffic{spacing: spacing, start: time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)}
}

// read visits each packet that a log shows as heard.
func (t *traffic) read(log io.Reader, visit func(heard) error) error {
	var previous inspect.Line
	err := inspect.Scan(log, func(e inspect.Entry) error {
		switch {
		case e.Err != nil:
			if t.unread++; t.unread == 1 {
				t.firstUnread = e
			}
			return nil
		case e.Rebuilt:
			t.rebuilt++
			return nil
		case e.Direction == inspect.Sent:
			return nil
		case t.packets == 0 && !e.Time.IsZero():
			t.start = e.Time
		}
		step, timed := gap(previous, e.Line)
		if !timed && t.packets > 0 {
			step = t.spacing
			t.untimed++
		}
		previous, t.at = e.Line, t.at+min(max(step, 0), maxGap)
		t.packets++
		return visit(heardAt(t.at, e))
	})
	if err == nil && t.packets == 0 {
		err = errors.New(strings.Join(append([]string{"no packet was heard in it"}, t.notes()...), "; "))
	}
	return err
}

func gap(a, b inspect.Line) (gap time.Duration, known bool) {
	if !a.Time.IsZero() && !b.Time.IsZero() {
		return b.Time.Sub(a.Time), true
	}
	gap = b.Elapsed - a.Elapsed
	if gap < -12*time.Hour { // a time of day has passed midnight
		gap += 24 * time.Hour
	}
	return gap, a.HasElapsed && b.HasElapsed
}

func heardAt(at time.Duration, e inspect.Entry) heard {
	line := transcript.Line{Number: e.Number, At: at, Kind: transcript.Rx, Port: e.Port, Packet: e.Frame.String()}
	if line.Text = e.Frame.Validate() != nil; line.Text {
		line.Data = []byte(e.Frame.Header() + ":" + e.Frame.Info())
	} else {
		line.Data = e.Frame.Bytes()
	}
	return heard{line, e.Internet}
}

func (t *traffic) notes() (notes []string) {
	note := func(count int, format string, args ...any) {
		if count > 0 {
			notes = append(notes, fmt.Sprintf("%d "+format, append([]any{count}, args...)...))
		}
	}
	note(t.unread, "lines hold no packet and were left out; the first is line %d: %s",
		t.firstUnread.Number, display.Safe(fmt.Sprint(t.firstUnread.Err)))
	note(t.rebuilt, "rows of Dire Wolf's table were left out, since it does not keep the path; use its console output")
	note(t.untimed, "packets have no time, and were taken to be %v apart", t.spacing)
	return notes
}
