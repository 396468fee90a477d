package pattern

import "strings"

// stepsPerTick makes a tick about a microsecond of work.
const stepsPerTick = 256

// What a match returns in place of the position where it ends.
const (
	noMatch = -1
	broken  = -2 // it reached a malformed item
)

// Span is the part subject[Start:End]. For a position capture, End is negative.
type Span struct{ Start, End int }

// IsPosition tells whether the span is that of an empty capture, ().
func (s Span) IsPosition() bool { return s.End < 0 }

// Matcher looks for a pattern in a subject. It allocates nothing.
type Matcher struct {
	Pattern *Pattern
	Subject string
	Tick    func() // called at short intervals of work; it may panic to end the match
	Whole   Span   // the last match

	captures [MaxCaptures]Span
	steps    int
}

// Captures returns the captures of the last match.
func (m *Matcher) Captures() []Span { return m.captures[:m.Pattern.captures] }

// Find looks for the first match that starts at or, unless anchored, after from.
func (m *Matcher) Find(from int, anchored bool) (bool, error) {
	for start := from; start <= len(m.Subject); start++ {
		switch end := m.match(m.Pattern.items, start); {
		case end == broken:
			return false, m.Pattern.err
		case end != noMatch:
			m.Whole = Span{start, end}
			return true, nil
		case anchored:
			return false, nil
		}
	}
	return false, nil
}

func (m *Matcher) count(steps int) {
	if m.steps += steps; m.steps >= stepsPerTick {
		m.steps = 0
		m.Tick()
	}
}

func (m *Matcher) takes(it *item, at int) bool {
	return at < len(m.Subject) && it.set.has(m.Subject[at])
}

// match returns where items end if they start at the given place. Patterns have no alternatives or repeated
// groups, so every attempt that gets further sets each capture anew and nothing needs undoing.
func (m *Matcher) match(items []item, at int) int {
	for i := range items {
		m.count(1)
		switch it := &items[i]; it.kind {
		case one:
			if !m.takes(it, at) {
				return noMatch
			}
			at++
		case optional:
			if m.takes(it, at) {
				if end := m.match(items[i+1:], at+1); end != noMatch {
					return end
				}
			}
		case longest:
			return m.longest(it, items[i+1:], at)
		case shortest:
			return m.shortest(it, items[i+1:], at)
		default:
			if at = m.special(it, at); at < 0 {
				return at
			}
		}
	}
	return at
}

func (m *Matcher) longest(it *item, rest []item, at int) int {
	last := at
	for m.takes(it, last) {
		last++
	}
	m.count(last - at)
	for ; last >= at; last-- {
		if end := m.match(rest, last); end != noMatch {
			return end
		}
	}
	return noMatch
}

func (m *Matcher) shortest(it *item, rest []item, at int) int {
	for ; ; at++ {
		if end := m.match(rest, at); end != noMatch || !m.takes(it, at) {
			return end
		}
	}
}

// special matches an item that leaves no choice.
func (m *Matcher) special(it *item, at int) int {
	switch capture := &m.captures[it.capture]; it.kind {
	case opening, position:
		*capture = Span{at, -1}
	case closing:
		capture.End = at
	case backRef:
		return m.again(*capture, at)
	case balanced:
		return m.balanced(it, at)
	case frontier:
		if it.set.has(m.byteAt(at-1)) || !it.set.has(m.byteAt(at)) {
			return noMatch
		}
	case atEnd:
		if at < len(m.Subject) {
			return noMatch
		}
	case malformed:
		return broken
	}
	return at
}

// byteAt takes the subject to be surrounded by zeros.
func (m *Matcher) byteAt(at int) byte {
	if at < 0 || at >= len(m.Subject) {
		return 0
	}
	return m.Subject[at]
}

func (m *Matcher) again(capture Span, at int) int {
	if capture.IsPosition() {
		return noMatch
	}
	text := m.Subject[capture.Start:capture.End]
	m.count(len(text) / 16)
	if !strings.HasPrefix(m.Subject[at:], text) {
		return noMatch
	}
	return at + len(text)
}

func (m *Matcher) balanced(it *item, at int) int {
	if at >= len(m.Subject) || m.Subject[at] != it.open {
		return noMatch
	}
	for depth, i := 1, at+1; i < len(m.Subject); i++ {
		m.count(1)
		switch m.Subject[i] {
		case it.close:
			if depth--; depth == 0 {
				return i + 1
			}
		case it.open:
			depth++
		}
	}
	return noMatch
}
