// Package slips finds slips: code that is valid Lua, but is probably not what its author meant.
// docs/reference/warnings.md lists the kinds.
//
// It follows values through a script as far as it can be sure of them, and keeps quiet about the rest. What it knows
// of the API it reads from the definitions that editors get.
package slips

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"digid/rules/internal/luavm/syntax"
)

const (
	// MaxSlips bounds the warnings for one script, with its modules, before and while it runs.
	MaxSlips = 50
	// passes is how often a file is read. Each pass carries what is known of arguments one call further.
	passes = 4
	// asMeant, at the end of a line, turns its warnings off.
	asMeant = "-- as meant"
)

// Slip is a likely mistake.
type Slip struct {
	File string
	Line int
	Text string
}

// String gives "rules.lua:12: text".
func (s Slip) String() string { return fmt.Sprintf("%s:%d: %s", s.File, s.Line, s.Text) }

// World is what surrounds a script.
type World struct {
	API *API
	// Globals has the name of each global that is set, and for one of Lua's own libraries those of its members.
	Globals map[string][]string
	// Absent gives advice on a part of Lua that digid lacks, such as "os.execute", or else "".
	Absent func(name string) string
	Ports  []string
}

// Script is the files that share one Lua state. Its zero value has none.
type Script struct {
	files []*file
	said  int
}

type file struct {
	name    string
	source  string // until it has been checked
	checked bool
	exports *shape
	settled []int // the lines that get no more warnings, in order
	// assigned holds the fields that it assigns to.
	assigned map[string]bool
	// The globals that it sets and reads. With anyGlobal it reaches them through _G.
	sets, reads map[string]bool
	anyGlobal   bool
}

// Add takes a file, under its name in the station's folder. It has the parser's limits.
func (s *Script) Add(name, source string) {
	if s.file(name) != nil {
		return
	}
	f, line := &file{name: name, source: source}, 0
	s.files = append(s.files, f)
	for text := range strings.Lines(source) {
		if line++; strings.HasSuffix(strings.TrimSpace(text), asMeant) {
			f.settled = append(f.settled, line)
		}
	}
}

// Empty reports whether no file has been added.
func (s *Script) Empty() bool { return len(s.files) == 0 }

func (s *Script) file(name string) *file {
	if i := slices.IndexFunc(s.files, func(f *file) bool { return f.name == name }); i >= 0 {
		return s.files[i]
	}
	return nil
}

// First reports whether a slip at this line should be reported: it must be in a file of the script, and the first one
// there.
func (s *Script) First(file string, line int) bool {
	if s.said >= MaxSlips || s.Settled(file, line, line) {
		return false
	}
	f := s.file(file)
	i, _ := slices.BinarySearch(f.settled, line)
	f.settled = slices.Insert(f.settled, i, line)
	s.said++
	return true
}

// Settled reports whether these lines of a file need no warning: the file is not the script's, or one of the lines has a
// warning already.
func (s *Script) Settled(file string, first, last int) bool {
	f := s.file(file)
	if f == nil {
		return true
	}
	i, _ := slices.BinarySearch(f.settled, first)
	return i < len(f.settled) && f.settled[i] <= last
}

// Sets reports whether a file of the script gives this name to a field.
func (s *Script) Sets(name string) bool {
	return slices.ContainsFunc(s.files, func(f *file) bool { return f.assigned[name] })
}

// Check returns the slips in the files that have been added since the last time, at most one for a line.
func (s *Script) Check(world World) []Slip {
	r := &review{World: world, script: s}
	for _, f := range s.files {
		r.check(f)
	}
	for _, c := range r.done {
		c.checkGlobals()
	}
	slices.SortStableFunc(r.found, func(a, b Slip) int { return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line) })
	return r.found
}

// review is one run of Check.
type review struct {
	World
	script *Script
	done   []*checker
	found  []Slip
}

func (r *review) check(f *file) {
	if f.checked {
		return
	}
	tree, err := syntax.Parse(f.source)
	if f.source, f.checked = "", true; err != nil {
		return // the compiler reports it
	}
	c := newChecker(r, f)
	for pass := 1; pass <= passes; pass++ {
		c.read(tree, pass == passes)
	}
	c.checkUnused()
	c.checkOrder()
	f.exports = c.exports()
	r.done = append(r.done, c)
}

// module returns what require gives for a name.
func (r *review) module(name string) *shape {
	name = strings.ReplaceAll(name, ".", "/") + ".lua"
	if f := r.script.file(name); f != nil {
		r.check(f)
		return f.exports
	}
	return r.API.modules[name]
}
