// Package tomldoc reads a TOML configuration and collects all that is wrong with
// it, each problem with its line, cause and likely fix.
//
// A caller parses, asks the tables for every key it knows, and then calls
// [Document.Err]. There is no schema: a key that nobody asked for is unknown.
// A document is not safe for concurrent use.
package tomldoc

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"digid/internal/text/textfile"
)

const (
	// MaxSize is the size in bytes of the largest document.
	MaxSize = 1 << 20
	// MaxDepth is how deeply tables and lists may nest.
	MaxDepth = 32
	// maxProblems is where reporting stops: such a file is not a configuration.
	maxProblems = 100
)

// Document is a parsed file and the problems found in it so far.
type Document struct {
	name      string
	root      *Table
	opened    []*Table // handed to the caller, in that order
	problems  []problem
	abandoned bool // not read to its end, so nothing can be called missing
}

type problem struct {
	line    int
	text    string
	missing place // set for a required key
}

// place is where a key is or should be.
type place struct {
	table *Table
	key   string
}

// Parse reads text, in any encoding that package textfile knows, and goes on
// after a syntax error. The name starts each message.
func Parse(name, text string) *Document {
	d := &Document{name: name}
	d.root = d.newTable(nil, 1)
	d.root.open()
	if len(text) > MaxSize {
		d.abandon(1, fmt.Sprintf("the file is larger than the limit of %d MiB; is it the right file?", MaxSize>>20))
		return d
	}
	text, _, _ = textfile.Text([]byte(text), "") // only a named encoding can fail
	d.parse([]byte(text))
	return d
}

// Root returns the table of the keys above the first header.
func (d *Document) Root() *Table { return d.root }

// Err returns nil, or every problem in the order of the file, one to a line, as
// "digid.toml:12: cause; likely fix". Keys not asked for by now are among them.
func (d *Document) Err() error {
	unknown, explained := d.unknownKeys()
	all := slices.DeleteFunc(slices.Concat(d.problems, unknown), func(p problem) bool { return explained[p.missing] })
	slices.SortStableFunc(all, func(a, b problem) int { return cmp.Compare(a.line, b.line) })
	var lines []string
	seen := map[string]bool{}
	for _, p := range all {
		line := printable(fmt.Sprintf("%s:%d: %s", d.name, p.line, p.text))
		if !seen[line] {
			seen[line] = true
			lines = append(lines, line)
		}
	}
	if len(lines) == 0 {
		return nil
	}
	return errors.New(strings.Join(lines, "\n"))
}

func (d *Document) report(line int, text string) {
	if !d.abandoned {
		d.problems = append(d.problems, problem{line: line, text: text})
	}
}

func (d *Document) abandon(line int, text string) {
	d.report(line, text)
	d.abandoned = true
}

// printable keeps a message on one line and shows the characters that hide.
func printable(s string) string {
	var out strings.Builder
	for _, r := range s {
		if unicode.IsPrint(r) {
			out.WriteRune(r)
		} else {
			out.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return out.String()
}

// excerpt shortens a piece of the file for a message.
func excerpt(s string) string {
	const limit = 100
	first, _, cut := strings.Cut(strings.TrimSpace(s), "\n")
	if len(first) > limit {
		first, cut = strings.ToValidUTF8(first[:limit], ""), true
	}
	if cut {
		first += "..."
	}
	return first
}

// secret reports whether the value of key must stay out of messages, which end up in logs.
func secret(key string) bool {
	key = strings.ToLower(key)
	return slices.ContainsFunc([]string{"passw", "passc", "secret", "token"}, func(word string) bool {
		return strings.Contains(key, word)
	})
}
