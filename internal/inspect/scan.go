package inspect

import (
	"bufio"
	"errors"
	"io"
	"strings"
	"time"

	"digid/internal/text/textfile"
)

// Entry is a line of a log that should hold a packet.
type Entry struct {
	Number int // from 1
	Text   string
	Line
	// Err says why the line is no packet.
	Err error
}

// Scan reads a log in any usual encoding and visits each line as it arrives, except those for which
// ReadLine returns ErrSkip. After a transcript's start line, the entries have a Time too.
// It ends at the first error from the reader or from visit.
func Scan(r io.Reader, visit func(Entry) error) error {
	reader := bufio.NewReaderSize(textfile.NewReader(r), MaxLine+1)
	var start time.Time
	for number := 1; ; number++ {
		text, err := nextLine(reader)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		e := Entry{Number: number, Text: text}
		switch e.Line, e.Err = ReadLine(text); {
		case !errors.Is(e.Err, ErrSkip):
			if e.HasElapsed && !start.IsZero() {
				e.Time = start.Add(e.Elapsed)
			}
			if err := visit(e); err != nil {
				return err
			}
		case !e.Time.IsZero():
			start = e.Time
		}
		if err != nil {
			return nil
		}
	}
}

// nextLine keeps only as much of a line as the reader's buffer holds.
func nextLine(reader *bufio.Reader) (string, error) {
	data, err := reader.ReadSlice('\n')
	text := strings.TrimSuffix(string(data), "\n")
	for errors.Is(err, bufio.ErrBufferFull) {
		_, err = reader.ReadSlice('\n')
	}
	return text, err
}
