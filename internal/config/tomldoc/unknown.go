package tomldoc

import (
	"fmt"
	"slices"

	"digid/internal/text/suggest"
)

// unknownKeys returns a problem for each key that nobody asked for, and the
// places that those keys were probably meant for. A required key that is only
// misspelt or misplaced is one mistake, and is not reported as missing too.
func (d *Document) unknownKeys() (problems []problem, explained map[place]bool) {
	explained = map[place]bool{}
	for _, t := range d.opened {
		if t.ignoreUnknown || d.abandoned {
			continue
		}
		for _, key := range t.keys {
			if t.known[key] {
				continue
			}
			if len(problems) == maxProblems {
				return append(problems, problem{line: t.Line(key), text: "more unknown keys follow"}), explained
			}
			hint, meant := t.explain(key)
			if meant.table != nil {
				explained[meant] = true
			} else if t.values[key].faulty {
				continue // perhaps no key at all, and its line has been reported
			}
			problems = append(problems, problem{line: t.Line(key), text: "unknown " + t.label(key) + hint})
		}
	}
	return problems, explained
}

// section returns the table under key if the file starts it, or one within it, with a header.
func (t *Table) section(key string) *Table {
	table := t.values[key].latest()
	if table != nil && (table.headed || slices.ContainsFunc(table.keys, func(key string) bool { return table.section(key) != nil })) {
		return table
	}
	return nil
}

func (t *Table) label(key string) string {
	if table := t.section(key); table != nil {
		return "table " + excerpt(table.header())
	}
	if t == t.doc.root {
		return fmt.Sprintf("key %q", excerpt(key))
	}
	return fmt.Sprintf("key %q in %s", excerpt(key), t.header())
}

// explain returns the likely fix for an unknown key, and the place it was meant for.
func (t *Table) explain(key string) (hint string, meant place) {
	home := t.home(key)
	closest, misspelt := suggest.Closest(key, t.asked)
	// A slip of the finger is likelier than a move to some table that can do without the key.
	if misspelt && (home == nil || !home.required[key] && home != t.doc.root) {
		return suggest.Hint(key, t.asked), place{t, closest}
	}
	switch {
	case home != nil && t.section(key) != nil:
		hint = "; write [" + home.qualified(key) + "]"
	case home == t.doc.root:
		hint = "; it belongs above the first [table]"
	case home != nil:
		hint = "; it belongs in " + home.header()
	case len(t.asked) == 0:
		hint = "; remove it"
	default:
		hint = "; the keys here are " + suggest.List(t.asked)
	}
	return hint, place{home, key}
}

// home returns the table that has most use for key: one that needs it, else one
// that lacks it, else any that knows it.
func (t *Table) home(key string) *Table {
	var best *Table
	bestRank := 0
	for _, other := range t.doc.opened {
		if other == t || !other.known[key] {
			continue
		}
		rank := 1
		if other.required[key] {
			rank = 3
		} else if other.values[key] == nil {
			rank = 2
		}
		if rank > bestRank {
			best, bestRank = other, rank
		}
	}
	return best
}
