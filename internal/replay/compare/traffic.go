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

// Traffic is what a station heard, on a clock that starts at 0 and never goes back.
type Traffic struct {
	start time.Time
	heard []heard
	notes []string
}

type heard struct {
	transcript.Line
	source   string
	internet bool
}

// ReadTraffic reads a transcript or another program's log. Lines without a time are put spacing apart.
func ReadTraffic(log io.Reader, spacing time.Duration) (*Traffic, error) {
	t := &Traffic{start: time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)}
	var previous, firstUnread inspect.Entry
	var at time.Duration
	unread, rebuilt, untimed := 0, 0, 0
	err := inspect.Scan(log, func(e inspect.Entry) error {
		switch {
		case e.Err != nil:
			if unread++; unread == 1 {
				firstUnread = e
			}
			return nil
		case e.Rebuilt:
			rebuilt++
			return nil
		case e.Direction == inspect.Sent:
			return nil
		case len(t.heard) == 0 && !e.Time.IsZero():
			t.start = e.Time
		}
		step, timed := gap(previous.Line, e.Line)
		if !timed && len(t.heard) > 0 {
			step = spacing
			untimed++
		}
		previous, at = e, at+min(max(step, 0), maxGap)
		t.add(at, e)
		return nil
	})
	t.note(unread, "lines hold no packet and were left out; the first is line %d: %s", firstUnread.Number, display.Safe(fmt.Sprint(firstUnread.Err)))
	t.note(rebuilt, "rows of Dire Wolf's table were left out, since it does not keep the path; use its console output")
	t.note(untimed, "packets have no time, and were taken to be %v apart", spacing)
	if err == nil && len(t.heard) == 0 {
		err = errors.New(strings.Join(append([]string{"no packet was heard in it"}, t.notes...), "; "))
	}
	return t, err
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

func (t *Traffic) add(at time.Duration, e inspect.Entry) {
	line := transcript.Line{Number: e.Number, At: at, Kind: transcript.Rx, Port: e.Port, Packet: e.Frame.String()}
	if line.Text = e.Frame.Validate() != nil; line.Text {
		line.Data = []byte(e.Frame.Header() + ":" + e.Frame.Info())
	} else {
		line.Data = e.Frame.Bytes()
	}
	t.heard = append(t.heard, heard{line, e.Frame.Source.String(), e.Internet})
}

func (t *Traffic) note(count int, format string, args ...any) {
	if count > 0 {
		t.notes = append(t.notes, fmt.Sprintf("%d "+format, append([]any{count}, args...)...))
	}
}
