// Package sheet reads tables as spreadsheets export them and as people type them: RFC 4180, with any usual separator.
package sheet

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"digid/internal/text/textfile"
)

// MaxCells is the most cells that a table may have, not counting the empty ones at the ends of rows.
const MaxCells = 250_000

// Row is a row that has something in it.
type Row struct {
	// Line is where it starts in the file, from 1.
	Line int
	// Cells have no spaces at their ends and no line breaks. The last is not empty.
	Cells []string
}

// workbooks are how Excel's and LibreOffice's own files start.
var workbooks = [][]byte{[]byte("PK\x03\x04"), []byte("\xd0\xcf\x11\xe0")}

// declaration is Excel's way to name the separator. Saving such a file again may quote or pad the line.
var declaration = regexp.MustCompile(`^(?i)"?sep=([,;\t|:])"?[,;\t ]*(\n|$)`)

// Read returns the rows of a file. The encoding is as for [textfile.Text].
func Read(data []byte, encoding string) ([]Row, error) {
	for _, start := range workbooks {
		if bytes.HasPrefix(data, start) {
			return nil, errors.New("this is a workbook, not text; save it as CSV")
		}
	}
	text, _, err := textfile.Text(data, encoding)
	if err != nil {
		return nil, err
	}
	var separator rune
	if found := declaration.FindStringSubmatch(text); found != nil {
		separator, text = rune(found[1][0]), "\n"+text[len(found[0]):]
	} else {
		separator = guessSeparator(text)
	}
	var rows []Row
	total := 0
	for line, cells := range records(text, separator) {
		if cells = tidy(cells); len(cells) > 0 {
			rows = append(rows, Row{line, cells})
		}
		if total += len(cells); total > MaxCells {
			return nil, fmt.Errorf("line %d: the table has more than %d cells; export fewer columns", line, MaxCells)
		}
	}
	return rows, nil
}

// records yields each record with its first line. One with a stray quote is taken to be a single line:
// csv's LazyQuotes would let it swallow the rows that follow.
func records(text string, separator rune) func(yield func(int, []string) bool) {
	return func(yield func(int, []string) bool) {
		typed := typedCell(separator)
		for rest, before := text, 0; ; {
			reader := csv.NewReader(strings.NewReader(rest))
			reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, -1, separator != '\t'
			cells, err := reader.Read()
			for ; err == nil; cells, err = reader.Read() {
				if line, _ := reader.FieldPos(0); !yield(before+line, cells) {
					return
				}
			}
			var stray *csv.ParseError
			if errors.Is(err, io.EOF) || !errors.As(err, &stray) {
				return
			}
			var line string
			for range stray.StartLine {
				line, rest, _ = strings.Cut(rest, "\n")
			}
			if before += stray.StartLine; !yield(before, splitTyped(line+string(separator), typed)) {
				return
			}
		}
	}
}

// typedCell matches a cell and its separator: one that is properly quoted, also as Excel's ="007", or else any text.
func typedCell(separator rune) *regexp.Regexp {
	return regexp.MustCompile(fmt.Sprintf(`(?: *=?"((?:[^"]|"")*)" *|([^%c]*))[%[1]c]`, separator))
}

func splitTyped(line string, cell *regexp.Regexp) (cells []string) {
	for _, found := range cell.FindAllStringSubmatch(line, MaxCells+1) {
		cells = append(cells, strings.ReplaceAll(found[1], `""`, `"`)+found[2])
	}
	return cells
}

// tidy removes what a spreadsheet does not show, so that cells that look the same are the same.
func tidy(cells []string) []string {
	visible := func(r rune) rune {
		if r >= ' ' && r <= '~' {
			return r
		}
		if strings.ContainsRune("\u00ad\u200b\u200e\u200f\u2060\ufeff", r) || unicode.IsControl(r) && !unicode.IsSpace(r) {
			return -1
		}
		return r
	}
	width := 0
	for i, cell := range cells {
		if cells[i] = norm.NFC.String(strings.Join(strings.Fields(strings.Map(visible, cell)), " ")); cells[i] != "" {
			width = i + 1
		}
	}
	return cells[:width]
}
