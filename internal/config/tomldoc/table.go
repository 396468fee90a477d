package tomldoc

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Table is a [table], an inline table or the top of the file.
//
// Its getters return their default for a key that is left out. For a value of
// the wrong type or range they record a problem and return the default too.
// Asking for a key makes it known.
type Table struct {
	doc    *Document
	path   []string
	line   int
	keys   []string // in the order of the file
	values map[string]*value

	exists   bool
	headed   bool // has a header of its own
	repeated bool // the header is [[double]]

	opened        bool
	muted         bool // stands in for a value that was reported as no table
	ignoreUnknown bool
	asked         []string
	known         map[string]bool
	required      map[string]bool
	standIns      map[string]*Table
}

// value is what a key holds.
type value struct {
	data   any    // string, int64, float64, bool, []*value, *Table, or nil if unreadable
	source string // as written
	line   int
	faulty bool // already reported; more about it would be noise
}

// latest returns the table that v is, the last one of a [[list]], or nil.
func (v *value) latest() *Table {
	if items, ok := v.data.([]*value); ok && len(items) > 0 {
		if t, ok := items[len(items)-1].data.(*Table); ok && t.repeated {
			return t
		}
	}
	t, _ := v.data.(*Table)
	return t
}

func (d *Document) newTable(path []string, line int) *Table {
	return &Table{doc: d, path: path, line: line, exists: true, values: map[string]*value{}}
}

func (t *Table) child(key string, line int) *Table {
	return t.doc.newTable(append(slices.Clip(t.path), key), line)
}

func (t *Table) set(key string, v *value) {
	t.keys = append(t.keys, key)
	t.values[key] = v
}

// open enrols t in the check for unknown keys.
func (t *Table) open() *Table {
	if !t.opened {
		t.opened = true
		t.known, t.required, t.standIns = map[string]bool{}, map[string]bool{}, map[string]*Table{}
		t.doc.opened = append(t.doc.opened, t)
	}
	return t
}

func (t *Table) ask(key string) *value {
	if !t.known[key] {
		t.known[key] = true
		t.asked = append(t.asked, key)
	}
	return t.values[key]
}

// Name returns the table's dotted name, such as "ports.vhf"; the root's is "".
func (t *Table) Name() string { return joinKeys(t.path) }

func (t *Table) qualified(key string) string { return joinKeys(append(slices.Clip(t.path), key)) }

func (t *Table) header() string {
	if t.repeated {
		return "[[" + t.Name() + "]]"
	}
	return "[" + t.Name() + "]"
}

var bareKey = regexp.MustCompile(`^[\w-]+$`)

func joinKeys(keys []string) string {
	parts := slices.Clone(keys)
	for i, key := range parts {
		if !bareKey.MatchString(key) {
			parts[i] = strconv.Quote(key)
		}
	}
	return strings.Join(parts, ".")
}

// Exists reports whether the file has this table, if only an empty one.
func (t *Table) Exists() bool { return t.exists }

// Keys returns the keys in the order of the file. That does not make them known.
func (t *Table) Keys() []string { return slices.Clone(t.keys) }

// Unasked returns the keys that nobody has asked for so far.
func (t *Table) Unasked() []string {
	return slices.DeleteFunc(t.Keys(), func(key string) bool { return t.known[key] })
}

// Has reports whether key is set, and makes it known.
func (t *Table) Has(key string) bool { return t.ask(key) != nil }

// Line returns the line of key, or the table's own if it has no such key.
func (t *Table) Line(key string) int {
	if v := t.values[key]; v != nil {
		return v.line
	}
	return t.line
}

// Require is Has, but a missing key is a problem. The example is a value as it is
// written in TOML, such as `"N0ABC-1"`, or a whole line that starts with the key.
func (t *Table) Require(key, example string) bool {
	if t.Has(key) {
		return true
	}
	if t.muted || t.doc.abandoned {
		return false
	}
	t.required[key] = true
	if m := firstWord.FindStringSubmatch(example); m == nil || m[1] != key {
		example = key + " = " + example
	}
	text := fmt.Sprintf("%s is missing; add a line like %s", key, example)
	if t != t.doc.root {
		text = fmt.Sprintf("%s has no %s; add a line like %s", t.header(), key, example)
	}
	t.doc.problems = append(t.doc.problems, problem{t.line, text, place{t, key}})
	return false
}

// Errorf records a problem, worded "cause; likely fix", at the line of key, or of
// the table if key is "" or not set. It is dropped if the key was already found
// missing or unreadable, since the caller is then judging a default.
func (t *Table) Errorf(key, format string, args ...any) {
	v := t.values[key]
	if v != nil {
		t.known[key] = true
	}
	if t.muted || t.required[key] || v != nil && v.faulty {
		return
	}
	t.doc.report(t.Line(key), fmt.Sprintf(format, args...))
}

// IgnoreUnknown exempts the table from the check for unknown keys. It is for a
// table whose keys depend on a value that was wrong, such as a port's type.
func (t *Table) IgnoreUnknown() { t.ignoreUnknown = true }

// Table returns the table under key, or an empty one that does not exist.
func (t *Table) Table(key string) *Table {
	v := t.ask(key)
	if v != nil {
		if table, ok := v.data.(*Table); ok {
			return table.open()
		}
		if v.latest() != nil {
			t.reject(key, "there can be only one %s; write [%[1]s], with single brackets", t.qualified(key))
		}
		t.reject(key, "%s must be a table, not %s; write [%s] with its keys below it", key, describe(key, v), t.qualified(key))
	}
	if t.standIns[key] == nil {
		standIn := t.child(key, t.Line(key)).open()
		standIn.exists, standIn.muted = false, t.muted || v != nil
		t.standIns[key] = standIn
	}
	return t.standIns[key]
}

// Tables returns the tables of [[key]] or of a list; a single table counts as one.
func (t *Table) Tables(key string) []*Table {
	var tables []*Table
	for _, item := range t.ask(key).items() {
		if table, ok := item.data.(*Table); ok {
			tables = append(tables, table.open())
		} else {
			t.reject(key, "%s must hold tables, not %s; write [[%s]] above the keys of each", key, describe(key, item), t.qualified(key))
		}
	}
	return tables
}

// items returns the items of a list, or any other value as a list of one.
func (v *value) items() []*value {
	if v == nil {
		return nil
	}
	if items, ok := v.data.([]*value); ok {
		return items
	}
	return []*value{v}
}

// Value returns what key holds as a string, int64, float64, bool, []any or
// map[string]any, or nil. Dates and times are strings. All within it becomes known.
func (t *Table) Value(key string) any {
	if v := t.ask(key); v != nil {
		return v.plain()
	}
	return nil
}

func (v *value) plain() any {
	switch data := v.data.(type) {
	case []*value:
		list := make([]any, len(data))
		for i, item := range data {
			list[i] = item.plain()
		}
		return list
	case *Table:
		table := make(map[string]any, len(data.keys))
		for _, key := range data.keys {
			table[key] = data.open().Value(key)
		}
		return table
	}
	return v.data
}
