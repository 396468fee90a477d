package orbit

import (
	"fmt"
	"strings"
	"unicode"

	"digid/internal/text/textfile"
)

// Warning is a fault in a file that did not keep the rest from being read.
type Warning struct {
	File    string
	Line    int
	Message string
}

func (w Warning) String() string { return fmt.Sprintf("%s:%d: %s", w.File, w.Line, w.Message) }

const maxWarnings = 100

// ReadFile reads a file as Parse does.
func ReadFile(path string) (Catalog, []Warning, error) {
	data, err := textfile.Read(path)
	if err != nil {
		return nil, nil, err
	}
	return Parse(path, data)
}

// Parse reads a DIGI_NED .sat file, two- or three-line elements, or OMM as CSV or JSON, told apart by content,
// of up to textfile.MaxSize bytes. A bad satellite is skipped with a warning, and it is an error
// if none is left. Of several sets for one satellite the newest is kept. The name is for messages.
func Parse(name string, data []byte) (Catalog, []Warning, error) {
	text, err := decode(name, data)
	if err != nil {
		return nil, nil, err
	}
	r := reader{file: name}
	if isJSON(text) {
		err = r.readJSON(text)
	} else if header, ok := findCSVHeader(text); ok {
		r.readCSV(text, header)
	} else {
		r.readGroups(text)
	}
	switch {
	case err != nil:
		return nil, r.warnings, err
	case len(r.catalog) > 0:
		return r.catalog, r.warnings, nil
	case len(r.warnings) > 0:
		return nil, r.warnings, fmt.Errorf("%s: no usable elements (line %d: %s)", name, r.warnings[0].Line, r.warnings[0].Message)
	case strings.Contains(text, `"MEAN_MOTION":`):
		return nil, nil, fmt.Errorf("%s:1: other text comes before the JSON; remove it", name)
	}
	return nil, nil, fmt.Errorf("%s: no orbital elements; it should be TLE, a DIGI_NED .sat file, or OMM as CSV or JSON", name)
}

func decode(name string, data []byte) (string, error) {
	if len(data) > textfile.MaxSize {
		return "", fmt.Errorf("%s: larger than %d MiB", name, textfile.MaxSize>>20)
	}
	text, _, err := textfile.Text(data, "")
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return strings.ReplaceAll(text, "\ufeff", ""), nil // files joined with cat have a mark each
}

// reader collects the satellites and warnings of one file.
type reader struct {
	file     string
	catalog  Catalog
	index    map[identity]int
	warnings []Warning
}

// identity keeps apart the entries of a .sat file for two transponders of one satellite.
type identity struct {
	number     int
	designator string
}

func (r *reader) warn(line int, message string) {
	if len(r.warnings) == maxWarnings {
		message = "further faults are not listed"
	}
	if len(r.warnings) <= maxWarnings {
		r.warnings = append(r.warnings, Warning{r.file, line, message})
	}
}

func (r *reader) skip(line int, name string, cause error) {
	r.warn(line, fmt.Sprintf("%s: %v", strings.TrimSpace("skipped "+name), cause))
}

// add reports whether the satellite's elements are usable.
func (r *reader) add(line int, s Satellite) bool {
	if _, err := New(s.Elements); err != nil {
		r.skip(line, s.Title(), err)
		return false
	}
	if r.index == nil {
		r.index = map[identity]int{}
	}
	id := identity{s.Number, s.Designator}
	if i, known := r.index[id]; !known {
		r.index[id] = len(r.catalog)
		r.catalog = append(r.catalog, s)
	} else if s.Epoch.After(r.catalog[i].Epoch) {
		r.catalog[i].Elements = s.Elements
	}
	return true
}

// printable makes a name from a downloaded file safe to show and to send.
func printable(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }), " ")
}
