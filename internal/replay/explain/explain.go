// Package explain tells what a station would do with one packet, and why.
package explain

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"digid/core"
	"digid/core/transcript"
	"digid/internal/config"
	"digid/internal/inspect/display"
	"digid/internal/replay"
)

// horizon is how long the station is followed: past a viscous wait and the first replies, and short of a retry.
const horizon = 30 * time.Second

// Report is the way of a packet through a station that has just started.
type Report struct {
	// Decisions holds the first decision, and one more for each copy that was held.
	Decisions []*core.Decision
	// Sent is all that the packet made the station send, repeats and answers alike.
	Sent []transcript.Line
	// problems are the errors and warnings that it caused, such as the failure of a query's handler.
	problems []core.Notice
}

// Packet hears one packet, in the text of a transcript, on a station of its own that starts now: nothing is sent and no
// program runs. With "" for the port it takes the first. readFile, which may be nil, stands in for the disk.
func Packet(c *config.Config, now time.Time, port, packet string, readFile func(string) ([]byte, error)) (*Report, error) {
	heard := transcript.Line{Kind: transcript.Rx, Port: port}
	if port == "" {
		heard.Port = c.Settings.Ports[0].Name
	}
	var err error
	if heard.Data, heard.Text, err = transcript.ParsePacket(strings.TrimSpace(packet)); err != nil {
		return nil, err
	}
	end := transcript.Line{At: horizon, Kind: transcript.End}
	report, err := follow(c, now, readFile, heard, end)
	if err != nil {
		return nil, err
	}
	// What the station sends anyway, such as its beacons, is not the packet's doing.
	anyway, err := follow(c, now, readFile, end)
	if err != nil {
		return nil, err
	}
	report.Sent = slices.DeleteFunc(report.Sent, func(line transcript.Line) bool {
		return slices.ContainsFunc(anyway.Sent, func(other transcript.Line) bool { return other.String() == line.String() })
	})
	report.problems = slices.DeleteFunc(report.problems, func(n core.Notice) bool { return slices.Contains(anyway.problems, n) })
	if len(report.Decisions) == 0 {
		return nil, errors.New("a script ends the station before it hears anything")
	}
	return report, nil
}

func follow(c *config.Config, now time.Time, readFile func(string) ([]byte, error), lines ...transcript.Line) (*Report, error) {
	report := &Report{}
	s, err := replay.Open(c, now, replay.Options{ReadFile: readFile, NoPrograms: true, Observe: func(e core.Event) {
		if line, ok := replay.SentLine(e); ok {
			report.Sent = append(report.Sent, line)
		} else if e.Decision != nil {
			report.Decisions = append(report.Decisions, e.Decision)
		} else if e.Notice.Level != core.LevelInfo {
			report.problems = append(report.problems, *e.Notice)
		}
	}})
	if err != nil {
		return nil, err
	}
	defer s.Close()
	for _, line := range lines {
		if err := s.Play(line); err != nil {
			return nil, err
		}
	}
	return report, nil
}

// Write prints the report for a terminal.
func (r *Report) Write(w io.Writer) error {
	var text strings.Builder
	first := r.Decisions[0]
	fmt.Fprintf(&text, "heard on %s: %s\n\n", first.Port, first.Text())
	for _, d := range r.Decisions {
		for _, step := range d.Steps {
			fmt.Fprintf(&text, "  %s\t%s\t%s\n", display.Safe(step.By()), step.Result, display.Safe(step.Reason))
			if step.Frame != nil {
				fmt.Fprintf(&text, "\t  before\t%s\n\t  after\t%s on %s\n",
					display.Safe(d.Packet.Frame.Header()), display.Safe(step.Frame.Header()), step.Port)
			}
		}
	}
	text.WriteString("\n")
	for _, n := range r.problems {
		text.WriteString(display.Plain.Notice("", &n))
	}
	// A typed packet is often not what was meant, such as a message whose addressee is not padded.
	if first.Packet != nil {
		for _, p := range first.Packet.Content().Problems {
			fmt.Fprintf(&text, "mistake in the packet: %s\n", display.Safe(p.Text+" "+p.Fix))
		}
	}
	fate, by := r.Whole().Headline()
	fmt.Fprintln(&text, display.Fate(first, fate, by))
	for _, line := range r.Sent {
		fmt.Fprintln(&text, line)
	}
	return display.WriteColumns(w, text.String())
}

// Whole returns the first decision, with the ends that its held copies have met.
func (r *Report) Whole() *core.Decision {
	whole := r.Decisions[0]
	for _, d := range r.Decisions[1:] {
		whole = whole.Merge(d)
	}
	return whole
}
