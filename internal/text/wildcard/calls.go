package wildcard

import (
	"bytes"
	"slices"
	"strings"
)

// Calls is a list of callsign patterns. A pattern covers the whole call, SSID included. "?" is any
// character, "@" a letter, "!" a digit and "*" any run. A final "-0" stands for "no SSID".
//
// The patterns form a tree by their characters, wildcards included. A call follows
// only the branches that fit it, so a long list costs no more than a short one.
type Calls struct{ root node }

type node struct {
	// next[i] is where the pattern character labels[i] leads.
	labels []byte
	next   []*node
	// star marks a node reached by "*", which takes any further characters too.
	star bool
	// ends are the patterns that end here.
	ends []patternEnd
}

type patternEnd struct {
	index  int
	noSSID bool
}

// NewCalls prepares a list of patterns.
func NewCalls(patterns []string) *Calls {
	c := &Calls{}
	for i, pattern := range patterns {
		text, noSSID := strings.CutSuffix(strings.ToUpper(pattern), "-0")
		if len(text)-strings.Count(text, "*") > longestName {
			continue // nothing is long enough to match it
		}
		n := &c.root
		for _, label := range []byte(text) {
			n = n.grow(label)
		}
		n.ends = append(n.ends, patternEnd{i, noSSID})
	}
	return c
}

func (n *node) grow(label byte) *node {
	if label == '*' && n.star {
		return n
	}
	if n.child(label) == nil {
		n.labels, n.next = append(n.labels, label), append(n.next, &node{star: label == '*'})
	}
	return n.child(label)
}

func (n *node) child(label byte) *node {
	if i := bytes.IndexByte(n.labels, label); i >= 0 {
		return n.next[i]
	}
	return nil
}

// longestName is beyond any name that APRS-IS carries.
const longestName = 32

// Match returns the indexes of the patterns that cover the call, in rising order.
func (c *Calls) Match(call string) []int {
	if len(call) > longestName {
		return nil
	}
	var rooms [2][16]*node
	active, following := enter(rooms[0][:0], &c.root), rooms[1][:0]
	for _, char := range []byte(strings.ToUpper(call)) {
		for _, n := range active {
			if n.star {
				following = enter(following, n)
			}
			following = enter(following, n.child('?'))
			switch {
			case char >= 'A' && char <= 'Z':
				following = enter(following, n.child('@'))
			case char >= '0' && char <= '9':
				following = enter(following, n.child('!'))
			case strings.IndexByte("*?@!", char) >= 0:
				continue // in a pattern these never stand for themselves
			}
			following = enter(following, n.child(char))
		}
		active, following = following, active[:0]
	}
	var found []int
	for _, n := range active {
		for _, end := range n.ends {
			if !end.noSSID || !strings.Contains(call, "-") {
				found = append(found, end.index)
			}
		}
	}
	slices.Sort(found)
	return found
}

// enter adds a node, if there is one, and the "*" after it, which may match nothing.
// Only a star can be reached twice in one step: from its parent and from itself.
func enter(active []*node, n *node) []*node {
	for ; n != nil; n = n.child('*') {
		if !n.star || !slices.Contains(active, n) {
			active = append(active, n)
		}
	}
	return active
}
