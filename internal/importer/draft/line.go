package draft

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"digid/internal/text/textfile"
)

// MaxSourceSize is the size in bytes of the largest configuration that is imported.
const MaxSourceSize = 1 << 20

// Source is a legacy configuration, as UTF-8 lines without trailing blanks.
type Source struct {
	Path     string
	Encoding string
	Lines    []string
}

// ReadSource reads a configuration in whatever encoding it was saved.
func ReadSource(path string) (Source, error) {
	data, err := textfile.Read(path)
	if err != nil {
		return Source{}, err
	}
	return NewSource(path, data)
}

// NewSource is ReadSource for a file that has been read.
func NewSource(path string, data []byte) (Source, error) {
	if len(data) > MaxSourceSize {
		return Source{}, fmt.Errorf("%s: the file is over %d MiB, too large for a configuration", path, MaxSourceSize>>20)
	}
	text, encoding, err := textfile.Text(data, "")
	if err != nil {
		return Source{}, fmt.Errorf("%s: %w", path, err)
	}
	s := Source{Path: path, Encoding: encoding}
	for line := range strings.Lines(strings.ReplaceAll(text, "\u00a0", " ")) {
		s.Lines = append(s.Lines, strings.TrimRight(line, " \t\n"))
	}
	return s, nil
}

// Name is the file's name without its folder.
func (s Source) Name() string { return filepath.Base(s.Path) }

// Fate is what the import made of a line. A line keeps the gravest that it was given.
type Fate int

// The fates of a line.
const (
	Converted Fate = iota
	Changed
	Unsupported
	// Skipped is for a line that is overridden, or was no valid setting of the old program.
	Skipped
)

func (f Fate) String() string {
	return [...]string{"converted", "changed", "not supported", "skipped"}[f]
}

// Line is a line of a legacy file that is not a comment, and its entry in the report.
type Line struct {
	File   string
	Number int
	// Text is how the report shows the line.
	Text string
	// Comments are those above the line, without their marks; "" is a blank line.
	Comments []string
	// Args are the words after the keyword, for an importer that reads them with Arg and Rest.
	Args []string
	read int

	Fate     Fate
	notes    []string
	warnings []string
	// ruleLines are the lines of rules.lua that it became.
	ruleLines []int
}

// Note tells the sysop something about the line, such as where its setting now is.
func (l *Line) Note(format string, args ...any) { l.notes = appendOnce(l.notes, format, args) }

// Warn names what is risky or obsolete about the line.
func (l *Line) Warn(format string, args ...any) { l.warnings = appendOnce(l.warnings, format, args) }

// Change says how and why the station differs from the old one.
func (l *Line) Change(format string, args ...any) { l.judge(Changed, format, args...) }

// Unsupported says what to do instead.
func (l *Line) Unsupported(format string, args ...any) { l.judge(Unsupported, format, args...) }

// Skip says why the line has no effect.
func (l *Line) Skip(format string, args ...any) { l.judge(Skipped, format, args...) }

func (l *Line) judge(f Fate, format string, args ...any) {
	l.Fate = max(l.Fate, f)
	l.Note(format, args...)
}

// Errorf returns an error that ends the import and names the line.
func (l *Line) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", l.File, l.Number, fmt.Sprintf(format, args...))
}

// TakeComments returns the comments above the line, once.
func (l *Line) TakeComments() []string {
	comments := l.Comments
	l.Comments = nil
	return comments
}

func appendOnce(list []string, format string, args []any) []string {
	if text := fmt.Sprintf(format, args...); !slices.Contains(list, text) {
		return append(list, text)
	}
	return list
}
