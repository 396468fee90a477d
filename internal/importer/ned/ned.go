// Package ned imports the configuration of DIGI_NED 0.4.2, and that of its versions before 0.2.3.
// It only translates: the routing is in the Lua library digi.ned, and the services are add-ons.
package ned

import (
	"fmt"
	"slices"
	"strings"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/importer/draft"
)

// file is an ini file, and the station that it is turning into.
type file struct {
	*draft.Station
	lines        []*line
	dataLines    map[*line]*draft.Line
	lastComments []string
	// lenient takes the spellings of manuals. It is for a file that DIGI_NED
	// would not load, so that no station that was on the air changes.
	lenient bool

	version     int
	call, dest  ax25.Address
	highestPort int
}

// Score counts the lines that are DIGI_NED settings.
func Score(source draft.Source) (n int) {
	for _, l := range read(source, MaxPorts, true).lines {
		if l.keyword != "" {
			n++
		}
	}
	return n
}

// Import converts an ini file. With 0 ports, the station has as many as the file needs.
func Import(source draft.Source, ports int) (*draft.Station, error) {
	guessed := ports == 0
	if guessed {
		trial, err := convert(source, MaxPorts)
		if err != nil {
			return nil, err
		}
		ports = max(1, trial.highestPort)
	}
	f, err := convert(source, ports)
	if err != nil {
		return nil, err
	}
	if guessed {
		f.Note("An ini file does not say how many ports there are. The station has %d, as the file needs no more; --ports sets another number.", ports)
	}
	f.Note("If DIGI_NED ran on Linux: %s", strings.Join(draft.KernelPortAdvice, " "))
	return f.Station, nil
}

func read(source draft.Source, ports int, lenient bool) *file {
	f := &file{Station: draft.New("DIGI_NED", source, ports), dataLines: map[*line]*draft.Line{}, lenient: lenient}
	f.parse(source)
	return f
}

func convert(source draft.Source, ports int) (*file, error) {
	f := read(source, ports, false)
	if !f.loads() {
		f = read(source, ports, true)
	}
	if err := f.readIdentity(source.Name()); err != nil {
		return nil, err
	}
	for _, group := range groups {
		group(f)
	}
	for _, l := range f.lines {
		if l.keyword != "" && !l.claimed {
			l.Unsupported("this version of digid has no counterpart of %s; an add-on in Lua can do its work", l.keyword)
		}
		if data := f.dataLines[l]; data != nil {
			data.Fate = l.Fate
		}
	}
	f.writeRules()
	return f, nil
}

// loads reports whether DIGI_NED 0.4.2 would start with the file.
func (f *file) loads() bool {
	values := map[string]string{}
	for _, l := range f.lines {
		if len(l.words) > 0 {
			values[l.keyword] = l.words[0]
		}
	}
	return atoi(values["version"]) == 2 && values["digi_call"] != "" && values["digi_dest"] != "" && values["digi_owner"] != ""
}

// all returns the lines of these keywords, in the order of the file. They count as converted from then on.
func (f *file) all(keywords ...string) (lines []*line) {
	for _, l := range f.lines {
		if slices.Contains(keywords, l.keyword) {
			l.claimed = true
			lines = append(lines, l)
		}
	}
	return lines
}

// last returns the line of a keyword that counts, or nil, and reports the others as overridden.
func (f *file) last(keyword string) *line {
	lines := f.all(keyword)
	if len(lines) == 0 {
		return nil
	}
	last := lines[len(lines)-1]
	for _, l := range lines[:len(lines)-1] {
		l.Skip("line %d overrides it", last.Number)
	}
	return last
}

// number returns the value of a keyword that is a number, and its line, which is nil for the default.
func (f *file) number(keyword string, fallback, low, high int) (int, *draft.Line) {
	l := f.last(keyword)
	if l == nil {
		return fallback, nil
	}
	n := atoi(l.word(0))
	if !leadingNumber.MatchString(l.word(0)) {
		l.Warn("this is no number, so it counts as 0, as it did in DIGI_NED")
	}
	if n < low || n > high {
		n = min(max(n, low), high)
		l.Change("the range is %d to %d, so it is now %d", low, high, n)
	}
	return n, l.Line
}

// named returns the last line of a keyword that is not empty, or nil.
func (f *file) named(keyword string) *line {
	for _, l := range f.all(keyword) {
		if len(l.words) == 0 {
			l.refuse(errMissing)
			l.keyword = ""
		}
	}
	return f.last(keyword)
}

func (f *file) readIdentity(name string) (err error) {
	f.version = 1
	if l := f.last("version"); l != nil {
		if f.version = atoi(l.word(0)); f.version != 1 && f.version != 2 {
			return l.Errorf("version %q is not known; DIGI_NED's files are version 2, or have no version line", l.word(0))
		}
	}
	if f.version == 1 {
		f.Note("The file is read as version 1, where replace and new put the own call in front by themselves. If it is newer, add \"version: 2\" and import again.")
	}

	l := f.named("digi_call")
	if l == nil {
		return f.missingCall(name)
	}
	if f.call, err = draft.OwnCall(l.Line, firstItem(l)); err != nil {
		return err
	}
	f.Root.Set("callsign", f.call, l.Line)

	f.dest = core.DefaultSettings().Dest
	if l = f.named("digi_dest"); l == nil {
		f.Warn("The file has no digi_dest, so the station's own packets go to %s.", f.dest)
		return nil
	}
	if f.dest, err = ax25.ParseAddress(firstItem(l)); err != nil {
		return l.Errorf("the destination is not valid: %v", err)
	}
	f.Root.Set("destination", f.dest, l.Line)
	return nil
}

func firstItem(l *line) string {
	word, _, _ := strings.Cut(l.word(0), ";")
	return word
}

func (f *file) missingCall(name string) error {
	const fix = `the station needs a line such as "digi_call: N0ABC-1", from the first column`
	for _, l := range f.lines {
		if strings.Contains(strings.ToLower(l.Text), "digi_call") && len(strings.Fields(l.Text)) <= 3 && l.keyword == "" {
			return l.Errorf("this line does not count; %s", fix)
		}
	}
	return fmt.Errorf("%s: there is no callsign; %s", name, fix)
}
