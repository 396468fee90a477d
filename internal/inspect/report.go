package inspect

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"time"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"digid/core/aprs"
	"digid/core/ax25"
)

// maxShown is how much of a line that is no packet is shown again.
const maxShown = 200

// report is the JSON object for one line.
type report struct {
	Number    int       `json:"line"`
	Time      time.Time `json:"time,omitzero"`
	Seconds   *float64  `json:"seconds,omitempty"`
	Port      string    `json:"port,omitempty"`
	Direction string    `json:"direction,omitempty"`
	Internet  bool      `json:"internet,omitempty"`
	Rebuilt   bool      `json:"rebuilt,omitempty"`
	Input     string    `json:"input,omitempty"`
	Packet    string    `json:"packet,omitempty"`
	Source    string    `json:"source,omitempty"`
	Dest      string    `json:"dest,omitempty"`
	Path      []string  `json:"path,omitempty"`
	aprs.Content
	// Problems hides the shorter list of Content.
	Problems []Problem `json:"problems"`
}

func (e Entry) report(devices *aprs.Devices) report {
	r := report{Number: e.Number, Problems: []Problem{}}
	if e.Err != nil {
		var found findings
		found.add("not-a-packet", "Give one packet a line, such as N0ABC>APRS,WIDE2-1:>hello.", "Line %d is no packet: %v.", e.Number, e.Err)
		r.Input, r.Kind, r.Problems = ax25.Escape(e.Text[:min(len(e.Text), maxShown)]), aprs.KindUnknown, found
		return r
	}
	f := e.Frame
	r.Port, r.Direction, r.Internet, r.Rebuilt = e.Port, e.Direction, e.Internet, e.Rebuilt
	// JSON has no form for other years.
	if year := e.Time.Year(); 0 <= year && year <= 9999 {
		r.Time = e.Time
	}
	if e.HasElapsed {
		r.Seconds = new(e.Elapsed.Seconds())
	}
	r.Packet, r.Source, r.Dest, r.Content = f.String(), f.Source.String(), f.Dest.String(), devices.Decode(f)
	for _, a := range f.Path {
		r.Path = append(r.Path, a.String())
	}
	if used := f.Used(); used > 0 {
		r.Path[used-1] += "*"
	}
	// The mistakes of a packet that was made up here would not be the sender's.
	if !e.Rebuilt {
		r.Problems = append(r.Problems, problems(f, r.Content, e.Internet)...)
	}
	return r
}

// WriteJSON writes one line of JSON for each entry of a log, as it arrives.
func WriteJSON(w io.Writer, log io.Reader, devices *aprs.Devices) error {
	return Scan(log, func(e Entry) error {
		text, err := e.json(devices)
		if err == nil {
			_, err = io.WriteString(w, text)
		}
		return err
	})
}

// WriteWords writes a paragraph for a terminal about each entry of a log, as it arrives.
func WriteWords(w io.Writer, log io.Reader, devices *aprs.Devices) error {
	separator := ""
	return Scan(log, func(e Entry) error {
		_, err := io.WriteString(w, separator+e.words(devices))
		separator = "\n"
		return err
	})
}

// json repeats at the top level the position of a packet inside a third-party one.
func (e Entry) json(devices *aprs.Devices) (string, error) {
	r := e.report(devices)
	for inner := r.Inner; inner != nil; inner = inner.Inner {
		r.Position = inner.Position
	}
	var raw bytes.Buffer
	encoder := json.NewEncoder(&raw)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(r); err != nil {
		return "", fmt.Errorf("line %d: %w", e.Number, err)
	}
	// JSON lets DEL, the C1 controls and the marks that reverse text through, but a terminal obeys them.
	var safe strings.Builder
	for _, c := range raw.String() {
		if c == '\n' || unicode.IsPrint(c) {
			safe.WriteRune(c)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, c) {
			fmt.Fprintf(&safe, `\u%04x`, unit)
		}
	}
	return safe.String(), nil
}

func (e Entry) words(devices *aprs.Devices) string {
	r := e.report(devices)
	lines := []string{r.Packet + r.Input}
	if e.Err == nil {
		lines = append(append(lines, e.circumstances()...), Describe(e.Frame, r.Content)...)
	}
	for _, p := range r.Problems {
		lines = append(lines, "Problem ("+p.Code+"): "+p.Text, "  Fix: "+p.Fix)
	}
	return strings.Join(lines, "\n  ") + "\n"
}

func (l Line) circumstances() (lines []string) {
	var parts phrase
	parts.addIf(l.Direction == Received, "received")
	parts.addIf(l.Direction == Sent, "sent")
	parts.addIf(l.Port != "", "port %s", printable(l.Port, true))
	parts.addIf(l.Internet, "APRS-IS")
	parts.addIf(!l.Time.IsZero(), "%s UTC", l.Time.Format(time.DateTime))
	parts.addIf(l.Time.IsZero() && l.HasElapsed, "second %g", l.Elapsed.Seconds())
	parts.addIf(l.Rebuilt, "rebuilt from decoded values, so not checked for mistakes")
	return parts.line("Logged")
}

// printable writes as <0xNN> each byte of what a terminal would obey or could not show.
func printable(text string, keepUTF8 bool) string {
	var b strings.Builder
	for text != "" {
		r, n := utf8.DecodeRuneInString(text)
		if unicode.IsPrint(r) && r != utf8.RuneError && (keepUTF8 || n == 1) {
			b.WriteString(text[:n])
		} else {
			b.WriteString(ax25.Escape(text[:n]))
		}
		text = text[n:]
	}
	return b.String()
}

// Printable returns text that cannot act on a terminal. Letters of any script stay; control
// characters, invisible ones and bytes that are not UTF-8 are written as <0xNN>.
func Printable(text string) string { return printable(text, true) }
