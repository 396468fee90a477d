// Package pattern matches Lua 5.1 patterns (reference manual, 5.4.1) on bytes, and reports its work as it goes
// so that a slow match can be stopped.
package pattern

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

const (
	// MaxLength is the longest pattern in bytes. It also bounds how deep the matcher recurses.
	MaxLength = 16 << 10
	// MaxCaptures is the most captures in one pattern.
	MaxCaptures = 32
)

type kind uint8

const (
	one       kind = iota // a byte of the set
	optional              // ?
	longest               // *, and the tail of +
	shortest              // -
	opening               // (
	closing               // )
	position              // ()
	backRef               // %1
	balanced              // %bxy
	frontier              // %f[set]
	atEnd                 // $
	malformed             // Pattern.err
)

type item struct {
	kind        kind
	capture     uint8
	open, close byte
	set         set
}

// Pattern is a compiled pattern. It never changes.
type Pattern struct {
	items    []item
	captures int
	err      error
}

type compiler struct {
	Pattern
	rest string
	open []uint8 // the captures not yet closed
}

// Compile translates a pattern from which the caller has removed the anchor ^, if it wants one.
// As in Lua, a mistake in the pattern is an error only for a match that gets as far as the mistake.
func Compile(text string) *Pattern {
	c := compiler{rest: text}
	if len(text) > MaxLength {
		c.err = fmt.Errorf("pattern is longer than %d bytes", MaxLength)
	}
	for c.rest != "" && c.err == nil {
		c.err = c.item()
	}
	if c.err == nil && len(c.open) > 0 {
		c.err = errors.New("unfinished capture")
	}
	if c.err != nil {
		c.items = append(c.items, item{kind: malformed})
	}
	return &c.Pattern
}

func (c *compiler) accept(prefix string) (found bool) {
	c.rest, found = strings.CutPrefix(c.rest, prefix)
	return found
}

func (c *compiler) add(it item) error {
	c.items = append(c.items, it)
	return nil
}

func (c *compiler) item() error {
	switch {
	case c.accept("()"):
		return c.newCapture(position)
	case c.accept("("):
		c.open = append(c.open, uint8(c.captures))
		return c.newCapture(opening)
	case c.accept(")"):
		if len(c.open) == 0 {
			return errors.New("invalid pattern capture")
		}
		last := c.open[len(c.open)-1]
		c.open = c.open[:len(c.open)-1]
		return c.add(item{kind: closing, capture: last})
	case c.rest == "$":
		c.rest = ""
		return c.add(item{kind: atEnd})
	case c.accept("%b"):
		if len(c.rest) < 2 {
			return errors.New("unbalanced pattern")
		}
		pair := c.rest
		c.rest = c.rest[2:]
		return c.add(item{kind: balanced, open: pair[0], close: pair[1]})
	case c.accept("%f"):
		return c.frontier()
	case len(c.rest) > 1 && c.rest[0] == '%' && digits.has(c.rest[1]):
		number := c.rest[1] - '1'
		c.rest = c.rest[2:]
		if int(number) >= c.captures || slices.Contains(c.open, number) {
			return errors.New("invalid capture index")
		}
		return c.add(item{kind: backRef, capture: number})
	}
	return c.repeatedClass()
}

func (c *compiler) newCapture(k kind) error {
	if c.captures == MaxCaptures {
		return errors.New("too many captures")
	}
	c.captures++
	return c.add(item{kind: k, capture: uint8(c.captures - 1)})
}

func (c *compiler) frontier() error {
	if !c.accept("[") {
		return errors.New("missing '[' after '%f' in pattern")
	}
	s, err := c.bracketed()
	if err != nil {
		return err
	}
	return c.add(item{kind: frontier, set: s})
}

func (c *compiler) repeatedClass() error {
	s, err := c.class()
	if err != nil {
		return err
	}
	it := item{kind: one, set: s}
	switch {
	case c.accept("?"):
		it.kind = optional
	case c.accept("-"):
		it.kind = shortest
	case c.accept("*"):
		it.kind = longest
	case c.accept("+"):
		c.items = append(c.items, it)
		it.kind = longest
	}
	return c.add(it)
}

func (c *compiler) class() (s set, err error) {
	switch {
	case c.accept("."):
		return s.complement(), nil
	case c.accept("["):
		return c.bracketed()
	case c.rest == "%":
		return s, errors.New("malformed pattern (ends with '%')")
	case c.accept("%"):
		s = escaped(c.rest[0])
	default:
		s = span(c.rest[0], c.rest[0])
	}
	c.rest = c.rest[1:]
	return s, nil
}

// bracketed reads a set after its [. The first member may be a ].
func (c *compiler) bracketed() (s set, err error) {
	negated := c.accept("^")
	end := 0
	for ; end < len(c.rest) && (end == 0 || c.rest[end] != ']'); end++ {
		if c.rest[end] == '%' {
			end++
		}
	}
	if end >= len(c.rest) {
		return s, errors.New("malformed pattern (missing ']')")
	}
	for i := 0; i < end; i++ {
		switch first := c.rest[i]; {
		case first == '%':
			i++
			s = s.with(escaped(c.rest[i]))
		case i+2 < end && c.rest[i+1] == '-':
			i += 2
			s = s.with(span(first, c.rest[i]))
		default:
			s = s.with(span(first, first))
		}
	}
	c.rest = c.rest[end+1:]
	if negated {
		s = s.complement()
	}
	return s, nil
}
