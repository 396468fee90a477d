// Package display puts frames, decisions and notices into words for a person, as text that cannot act on a terminal.
package display

import (
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/inspect"
)

// Style is how lines are coloured.
type Style bool

// The styles.
const (
	Plain    Style = false
	Coloured Style = true
)

// StyleFor returns Coloured for a terminal, unless the user has turned colour off.
func StyleFor(w io.Writer) Style {
	file, ok := w.(*os.File)
	return Style(ok && term.IsTerminal(int(file.Fd())) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb")
}

const (
	dim    = "2"
	bold   = "1"
	red    = "31"
	green  = "32"
	yellow = "33"
	cyan   = "36"
)

func (s Style) paint(colour, text string) string {
	if s == Plain || text == "" {
		return text
	}
	return "\x1b[" + colour + "m" + text + "\x1b[0m"
}

// Safe returns text that cannot act on a terminal, escaped as "digid inspect" does it.
func Safe(text string) string { return inspect.Printable(text) }

// SafeLines is Safe for a message of several lines.
func SafeLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = Safe(line)
	}
	return strings.Join(lines, "\n")
}

// Frame returns a frame for a person to read. Unlike its transcript form, it shows the addresses of any type.
func Frame(f ax25.Frame) string {
	if f.IsAPRS() {
		return Safe(f.Header() + ":" + f.Info())
	}
	kind, control := f.Type(), f.Control()
	if control.Extended {
		kind += " mod128"
	}
	if control.HasPID {
		kind += fmt.Sprintf(" pid=0x%02x", control.PID)
	}
	return Safe(f.Header() + " (" + kind + ") " + control.Info)
}

// Step says in a few words what a guard or a rule did.
func Step(s core.Step) string {
	if s.Reason == "" {
		return Safe(s.By())
	}
	return Safe(s.Reason + " [" + s.By() + "]")
}

// Format returns the lines for an event, each with its line feed.
func (s Style) Format(e core.Event) string {
	head := s.paint(dim, e.Time.Format("15:04:05")) + " "
	switch {
	case e.Decision != nil:
		return s.decision(head, e.Decision)
	case e.Sent != nil:
		verb := s.paint(green, "tx "+e.Sent.Port)
		if e.Sent.Waits {
			verb = s.paint(yellow, "queued for "+e.Sent.Port+", which is down:")
		}
		line := head + verb + " " + Frame(e.Sent.Frame)
		if e.Sent.Origin != core.OriginRepeat {
			line += "  " + s.paint(dim, "["+Safe(e.Sent.Why)+"]")
		}
		return line + "\n"
	}
	return s.Notice(head, e.Notice)
}

// Indent is as wide as the time at the start of a line.
const Indent = "         "

// Notice returns the lines for a notice, the first with head before it.
func (s Style) Notice(head string, n *core.Notice) string {
	label := s.paint(bold, Safe(n.Source)+":")
	if colour, ok := map[core.Level]string{core.LevelWarning: yellow, core.LevelError: red}[n.Level]; ok {
		label = s.paint(colour, string(n.Level)) + " " + label
	}
	// Further lines are indented, so that text from the air cannot pass for a line of the log.
	return head + label + " " + strings.ReplaceAll(SafeLines(strings.TrimRight(n.Text, "\n")), "\n", "\n"+Indent+"| ") + "\n"
}

func (s Style) decision(head string, d *core.Decision) string {
	verb, text := "rx ", d.Text()
	if d.Packet != nil {
		text = Frame(d.Packet.Frame)
	}
	if d.Resumed {
		verb = ".. "
	}
	lines := head + s.paint(cyan, verb+d.Port) + " " + text + s.paint(dim, signal(d.Signal)) + "\n"
	headline, by := d.Headline()
	lines += Indent + s.paint(fateColours[headline], Fate(d, headline, by)) + "\n"
	for _, step := range d.Steps {
		switch fate := d.FateAt(step); {
		case step == by, fate == core.FateHeard:
		case step.Result == core.ResultIgnored:
			lines += Indent + s.paint(dim, "note: "+Step(step)) + "\n"
		case fate == core.FateDropped && step.Frame == nil && headline != core.FateDropped:
			lines += Indent + s.paint(dim, "not repeated: "+Step(step)) + "\n"
		case fate != "":
			lines += Indent + s.paint(fateColours[fate], Fate(d, fate, step)) + "\n"
		case step.Result == core.ResultDropped:
			lines += Indent + s.paint(dim, "note: "+Step(step)) + "\n"
		}
	}
	return lines
}

var fateColours = map[core.Fate]string{
	core.FateRepeated: green, core.FateAnswered: green, core.FateGated: green, core.FateHeld: yellow, core.FateDropped: dim, core.FateHeard: dim,
}

// Fate says what a step did with a packet, as in "gated on is: ...". It names the port of a copy that leaves elsewhere.
func Fate(d *core.Decision, fate core.Fate, by core.Step) string {
	word := string(fate)
	if fate == core.FateDropped && by.Frame != nil && by.Medium != core.Radio {
		word = "not gated"
	}
	if by.Port != "" && by.Port != d.Port {
		word += " on " + by.Port
	}
	if by.Waits {
		word += " until the port is up"
	}
	return word + ": " + Step(by)
}

func signal(s *core.Signal) string {
	if s == nil {
		return ""
	}
	text := fmt.Sprintf("  (%.0f dB, twist %+.0f, quality %d", s.Level, s.Twist, s.Quality)
	if rf := s.RF; rf != nil {
		text = fmt.Sprintf("  (SNR %.0f dB, %+d Hz, quality %d", rf.SNR, int(rf.Offset), s.Quality)
		if rf.Recovered {
			text += ", recovered"
		}
	}
	if s.FEC != "" {
		text += ", " + s.FEC
	}
	if s.Repaired {
		text += ", repaired"
	}
	return text + ")"
}
