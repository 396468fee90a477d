// Package transcript reads and writes the text that records what a station hears and sends:
//
//	start 2026-03-14T12:00:00Z
//	0 rx vhf N0ABC-9>APRS,WIDE2-2:>hello
//	0 tx vhf N0ABC-9>APRS,N0DIG-1*,WIDE2-1:>hello
//	600 end
package transcript

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"digid/core/ax25"
)

const (
	// maxLine holds the longest frame with every byte escaped.
	maxLine = 16 << 10
	// maxTime keeps sums of times well within a Duration.
	maxTime = 100 * 365 * 24 * time.Hour
)

// Kind says what a line records.
type Kind string

// The kinds of line.
const (
	Rx  Kind = "rx"
	Tx  Kind = "tx"
	End Kind = "end"

	// Program and HTTP give the answer to a script, as in `0 http GET http://<*> => 200 fine`.
	Program Kind = "program"
	HTTP    Kind = "http"
	// Console is a command that the sysop types, and Shows a line of its answer.
	Console Kind = "console"
	Shows   Kind = "shows"
)

// Failed is the status of an answer that is written as "error": the program or the server could not be reached.
const Failed = -1

// Line is one event of a transcript.
type Line struct {
	// Number counts the lines of the file from 1.
	Number int
	// At is the time since the start.
	At   time.Duration
	Kind Kind
	Port string
	// Packet is the text as written. For an answer it is the part before the arrow.
	Packet string
	// Data is the frame of an rx line. With Text it is instead an APRS-IS line that no frame can hold.
	Data []byte
	Text bool
	// Status is that of an answer, whose text is in Data.
	Status int
}

// String returns the line as a transcript has it.
func (l Line) String() string {
	at := strconv.FormatFloat(l.At.Round(time.Millisecond).Seconds(), 'f', -1, 64)
	switch l.Kind {
	case End:
		return at + " end"
	case Program, HTTP:
		status := strconv.Itoa(l.Status)
		if l.Status == Failed {
			status = "error"
		}
		return strings.TrimSpace(fmt.Sprintf("%s %s %s => %s %s", at, l.Kind, l.Packet, status, ax25.Escape(string(l.Data))))
	case Console, Shows:
		return at + " " + string(l.Kind) + " " + l.Packet
	}
	return at + " " + string(l.Kind) + " " + l.Port + " " + l.Packet
}

// StartLine returns the line that gives the time of second 0.
func StartLine(start time.Time) string { return "start " + start.UTC().Format(time.RFC3339Nano) }

// Reader reads a transcript line by line.
type Reader struct {
	name    string
	scanner *bufio.Scanner
	number  int
	start   time.Time
	last    time.Duration
	begun   bool
}

// NewReader reads from r. Errors begin with the name and a line number.
func NewReader(name string, r io.Reader) *Reader {
	scanner := bufio.NewScanner(r)
	scanner.Buffer(nil, maxLine)
	return &Reader{name: name, scanner: scanner, start: time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)}
}

// Start is the time of second 0. It is known once Next has been called.
func (r *Reader) Start() time.Time { return r.start }

// Next returns the next event, or io.EOF after the last.
func (r *Reader) Next() (Line, error) {
	for r.scanner.Scan() {
		r.number++
		text := strings.Trim(r.scanner.Text(), " \t")
		if text == "" || text[0] == '#' {
			continue
		}
		line, err := r.parse(text)
		r.begun = true
		if err != nil {
			return Line{}, fmt.Errorf("%s:%d: %w", r.name, r.number, err)
		}
		if line.Kind != "" {
			return line, nil
		}
	}
	switch err := r.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return Line{}, fmt.Errorf("%s:%d: the line is longer than %d bytes", r.name, r.number+1, maxLine)
	case err != nil:
		return Line{}, fmt.Errorf("%s: %w", r.name, err)
	}
	return Line{}, io.EOF
}

func (r *Reader) parse(text string) (Line, error) {
	first, rest := cutWord(text)
	if strings.EqualFold(first, "start") {
		return Line{}, r.parseStart(rest)
	}
	at, err := time.ParseDuration(first + "s")
	if err != nil || strings.Trim(first, "0123456789.") != "" || at > maxTime {
		return Line{}, fmt.Errorf("%q is not a time in seconds; a line reads: 12.5 rx PORT PACKET", first)
	}
	if at < r.last {
		return Line{}, fmt.Errorf("the time goes back from %g to %g", r.last.Seconds(), at.Seconds())
	}
	r.last = at
	kind, rest := cutWord(rest)
	line := Line{Number: r.number, At: at, Kind: Kind(strings.ToLower(kind))}
	line.Port, line.Packet = cutWord(rest)
	switch {
	case line.Kind == End && rest == "":
		return line, nil
	case line.Kind == Program || line.Kind == HTTP:
		err = line.parseAnswer(rest)
	case (line.Kind == Console || line.Kind == Shows) && rest != "":
		line.Port, line.Packet = "", rest
	case line.Kind != Rx && line.Kind != Tx:
		return Line{}, errors.New(`after the time comes "rx PORT PACKET", "tx PORT PACKET" or "end"; in a test also "program", "http", "console" or "shows", and a text`)
	case line.Packet == "":
		return Line{}, fmt.Errorf("%q must be followed by a port and a packet", kind)
	case line.Kind == Rx:
		line.Data, line.Text, err = ParsePacket(line.Packet)
	}
	return line, err
}

func (l *Line) parseAnswer(text string) error {
	question, answer, _ := strings.Cut(text, " =>")
	word, body := cutWord(strings.TrimLeft(answer, " \t"))
	status, err := strconv.ParseUint(word, 10, 10)
	l.Port, l.Packet, l.Status, l.Data = "", strings.TrimSpace(question), int(status), []byte(ax25.Unescape(body))
	if word == "error" {
		l.Status, err = Failed, nil
	}
	if err != nil || l.Packet == "" {
		return errors.New(`an answer reads: 0 program COMMAND => 0 OUTPUT, or 0 http GET URL => 200 BODY, or ... => error REASON`)
	}
	return nil
}

func (r *Reader) parseStart(text string) error {
	if r.begun {
		return errors.New(`"start" must be the first line`)
	}
	start, err := time.Parse(time.RFC3339, text)
	if err != nil {
		return fmt.Errorf("%q is not a time such as 2026-03-14T12:00:00Z", text)
	}
	r.start = start
	return nil
}

// ParsePacket reads the packet of an rx line, and returns the line's Data and Text.
func ParsePacket(packet string) (data []byte, text bool, err error) {
	// A q construct such as qAR would be read as a callsign, and changed to upper case.
	header, _, _ := strings.Cut(packet, ":")
	if data, err = ax25.ParseText(packet); err == nil && !strings.Contains(header, ",qA") {
		return data, false, nil
	}
	raw := ax25.Unescape(packet)
	if _, internetErr := ax25.ParseInternet(raw); internetErr == nil {
		return []byte(raw), true, nil
	}
	return data, false, err
}

func cutWord(text string) (word, rest string) {
	if i := strings.IndexAny(text, " \t"); i >= 0 {
		return text[:i], strings.TrimLeft(text[i:], " \t")
	}
	return text, ""
}
