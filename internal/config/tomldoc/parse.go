package tomldoc

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
)

// builder puts the statements of a file, one at a time, into the tree of tables.
type builder struct {
	doc     *Document
	current *Table // of the last header
	parser  unstable.Parser

	// Within the statement at hand:
	line, offset int  // offset is on that line
	mended       bool // it is a guess at what a faulty line meant
}

func (d *Document) parse(rest []byte) {
	b := &builder{doc: d, current: d.root}
	for line := 1; len(rest) > 0; {
		if len(d.problems) >= maxProblems {
			d.abandon(line, "too many errors to continue; is this a TOML file?")
			return
		}
		n := b.statement(rest, line)
		line += bytes.Count(rest[:n], []byte("\n"))
		rest = rest[n:]
	}
}

// statement takes the line or lines of one statement from src and returns their length.
func (b *builder) statement(src []byte, line int) int {
	first := lineEnd(src, 0)
	if text := bytes.TrimSpace(src[:first]); len(text) == 0 || text[0] == '#' {
		return first
	}
	b.line, b.offset, b.mended = line, 0, false
	b.parser.Reset(src)
	if !b.parser.NextExpression() {
		return b.recover(src)
	}
	node := b.parser.Expression()
	b.add(node)
	if node.Kind == unstable.KeyValue {
		return lineEnd(src, int(node.Raw.Offset+node.Raw.Length))
	}
	return first
}

// lineEnd returns the offset just past the line that holds offset.
func lineEnd(src []byte, offset int) int {
	if i := bytes.IndexByte(src[offset:], '\n'); i >= 0 {
		return offset + i + 1
	}
	return len(src)
}

// recover reports a faulty statement and enters what it probably meant, so that
// the keys that depend on it draw no errors of their own.
func (b *builder) recover(src []byte) int {
	n := extent(src)
	fault := diagnose(string(src[:n]))
	b.doc.report(b.line+fault.line, fault.message)
	b.mended = true
	b.parser.Reset([]byte(fault.meant))
	if b.parser.NextExpression() {
		b.add(b.parser.Expression())
	} else if fault.header {
		b.current = b.doc.newTable(nil, b.line)
	} else if fault.key != "" && b.current.values[fault.key] == nil {
		b.current.set(fault.key, &value{line: b.line, faulty: true})
	}
	return n
}

func (b *builder) add(node *unstable.Node) {
	if node.Kind == unstable.KeyValue {
		b.keyValue(b.current, node, len(b.current.path))
		return
	}
	keys := b.keys(node)
	if b.current = b.header(keys, node.Kind == unstable.ArrayTable); b.current == nil {
		b.current = b.doc.newTable(nil, b.line) // its keys go nowhere
	}
}

// keys returns the parts of a dotted key, and moves on to its line.
func (b *builder) keys(node *unstable.Node) []string {
	var keys []string
	for it := node.Key(); it.Next(); {
		keys = append(keys, string(it.Node().Data))
		offset := int(it.Node().Raw.Offset)
		b.line += bytes.Count(b.parser.Data()[b.offset:offset], []byte("\n"))
		b.offset = offset
	}
	return keys
}

func (b *builder) report(format string, args ...any) {
	if !b.mended {
		b.doc.report(b.line, fmt.Sprintf(format, args...))
	}
}

func (b *builder) tooDeep(depth int) bool {
	if depth > MaxDepth {
		b.report("tables and lists nest more than %d deep", MaxDepth)
	}
	return depth > MaxDepth
}

// header returns the table that [keys] or [[keys]] starts, or nil if it cannot.
func (b *builder) header(keys []string, repeated bool) *Table {
	if b.tooDeep(len(keys)) {
		return nil
	}
	parent, key := b.descend(b.doc.root, keys[:len(keys)-1]), keys[len(keys)-1]
	if parent == nil {
		return nil
	}
	old, name := parent.values[key], parent.qualified(key)
	table := parent.child(key, b.line)
	table.headed, table.repeated = true, repeated
	fresh := &value{data: table, line: b.line, faulty: b.mended}
	switch {
	case old == nil && repeated:
		parent.set(key, &value{data: []*value{fresh}, line: b.line, faulty: b.mended})
		return table
	case old == nil:
		parent.set(key, fresh)
		return table
	}
	switch earlier := old.latest(); {
	case earlier == nil:
		b.report("%s already has a value from line %d; remove one of the two", name, old.line)
		return nil
	case earlier.repeated && repeated:
		old.data = append(old.data.([]*value), fresh)
		return table
	case earlier.repeated || repeated:
		b.report("%s is also on line %d; to have several, write [[%s]] each time", name, old.line, name)
		return nil
	case earlier.headed:
		b.report("[%s] is already on line %d; merge the two, rename one, or write [[%s]] where several are allowed",
			name, earlier.line, name)
		return nil
	default:
		earlier.headed, earlier.line = true, b.line
		return earlier
	}
}

// descend follows keys down from t, making the tables that are not there yet.
func (b *builder) descend(t *Table, keys []string) *Table {
	for _, key := range keys {
		if t.values[key] == nil {
			t.set(key, &value{data: t.child(key, b.line), line: b.line, faulty: b.mended})
		}
		v := t.values[key]
		if v.latest() == nil {
			b.report("%s already has a value from line %d, so it cannot hold keys; remove one of the two", t.qualified(key), v.line)
			return nil
		}
		t = v.latest()
	}
	return t
}

func (b *builder) keyValue(t *Table, node *unstable.Node, depth int) {
	keys := b.keys(node)
	if depth += len(keys); b.tooDeep(depth) {
		return
	}
	key := keys[len(keys)-1]
	if t = b.descend(t, keys[:len(keys)-1]); t == nil {
		return
	}
	if old := t.values[key]; old != nil {
		b.report("%s is already set on line %d; remove one of the two", excerpt(key), old.line)
		return
	}
	v := b.value(t, key, node.Value(), depth)
	if node.Value().Kind == unstable.Array {
		_, list, _ := bytes.Cut(b.parser.Raw(node.Raw), []byte("="))
		v.source = string(bytes.TrimSpace(list))
	}
	t.set(key, v)
}

// drivePath finds "C:\temp\new", which is valid TOML but holds a tab and a line end.
var drivePath = regexp.MustCompile(`^"[A-Za-z]:\\[bfnrte][A-Za-z0-9]`)

func (b *builder) value(parent *Table, key string, node *unstable.Node, depth int) *value {
	v := &value{line: b.line, faulty: b.mended}
	switch node.Kind {
	case unstable.String:
		v.data, v.source = string(node.Data), string(b.parser.Raw(node.Raw))
		if drivePath.MatchString(v.source) {
			b.report("%s; write %s = '%s'", backslashCause, key, excerpt(strings.Trim(v.source, `"`)))
			v.faulty = true
		}
	case unstable.Array:
		if b.tooDeep(depth + 1) {
			v.faulty = true
			break
		}
		var items []*value
		for it := node.Children(); it.Next(); {
			items = append(items, b.value(parent, key, it.Node(), depth+1))
		}
		v.data = items
		v.faulty = v.faulty || slices.ContainsFunc(items, func(item *value) bool { return item.faulty })
	case unstable.InlineTable:
		table := parent.child(key, b.line)
		for it := node.Children(); it.Next(); {
			b.keyValue(table, it.Node(), depth)
		}
		v.data = table
	default:
		v.source = string(node.Data)
		var err error
		if v.data, err = scalar(v.source); err != nil {
			b.report("%s: %v; if it is text, put it in quotes", key, err)
			v.faulty = true
		}
	}
	return v
}

// scalar decodes a number or boolean. A date or time stays the text that it is.
func scalar(source string) (any, error) {
	var decoded struct{ V any }
	if err := toml.Unmarshal([]byte("V="+source), &decoded); err != nil {
		return nil, errors.New(strings.TrimPrefix(err.Error(), "toml: "))
	}
	switch decoded.V.(type) {
	case int64, float64, bool:
		return decoded.V, nil
	}
	return source, nil
}
