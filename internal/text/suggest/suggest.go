// Package suggest finds the name that a person probably meant to type.
package suggest

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

const (
	maxWord   = 64 // bytes; nobody mistypes a longer name, and comparing is quadratic
	maxListed = 20 // choices that List spells out
)

// Closest returns the candidate that word most resembles, if any is near enough
// to be what was meant. Letter case, blanks, "-" and "_" do not count. A few
// slips of the finger rank before an abbreviation ("call" for "callsign").
// Of equally good candidates the first wins.
func Closest(word string, candidates []string) (string, bool) {
	if len(word) > maxWord {
		return "", false
	}
	typed := fold(word)
	best, bestCost, found := "", 0, false
	for _, candidate := range candidates {
		if cost, near := cost(typed, fold(candidate)); near && (!found || cost < bestCost) {
			best, bestCost, found = candidate, cost, true
		}
	}
	return best, found
}

// Hint returns the end of an error message about an unknown word:
// `; did you mean "x"?`, or else `; the choices are "x", "y" and "z"`.
// It is empty when there are no candidates.
func Hint(word string, candidates []string) string {
	if meant, ok := Closest(word, candidates); ok {
		return "; did you mean " + strconv.Quote(meant) + "?"
	}
	switch len(candidates) {
	case 0:
		return ""
	case 1:
		return "; the only choice is " + List(candidates)
	}
	return "; the choices are " + List(candidates)
}

// List formats names as `"x", "y" and "z"`. A long list is cut and the rest counted.
func List(names []string) string {
	var items []string
	for _, name := range names[:min(len(names), maxListed)] {
		items = append(items, strconv.Quote(name))
	}
	if len(names) > maxListed {
		items = append(items, strconv.Itoa(len(names)-maxListed)+" more")
	}
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}

func fold(s string) []rune {
	return slices.DeleteFunc([]rune(strings.ToLower(s)), func(r rune) bool {
		return r == '-' || r == '_' || unicode.IsSpace(r)
	})
}

// cost ranks a candidate, lower being better.
func cost(typed, candidate []rune) (cost int, near bool) {
	short, long := typed, candidate
	if len(short) > len(long) {
		short, long = long, short
	}
	allowed := min(len(long)/3, 3)
	if len(long)-len(short) <= allowed {
		if slips := distance(short, long); slips <= allowed {
			return slips, true
		}
	}
	s, l := string(short), string(long)
	if len(short) >= 3 && (strings.HasPrefix(l, s) || len(short) >= 4 && strings.HasSuffix(l, s)) {
		return 3 + len(long) - len(short), true
	}
	return 0, false
}

// distance counts the insertions, deletions, replacements and swaps of
// neighbours that turn a into b.
func distance(a, b []rune) int {
	older, above, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, above, row = above, row, older
		row[0] = i + 1
		for j := range b {
			replace := above[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, above[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
