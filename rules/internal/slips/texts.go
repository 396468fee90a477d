package slips

import (
	"regexp"
	"strings"

	"digid/rules/internal/luavm/numeral"
	"digid/rules/internal/luavm/syntax"
)

// textFunctions are those of the string library that do nothing but return text.
var textFunctions = map[string]bool{"upper": true, "lower": true, "sub": true, "format": true, "rep": true, "reverse": true, "gsub": true}

var (
	// ssidInPattern finds a hyphen as WIDE1-1 has it. In a Lua pattern that repeats the character before it.
	ssidInPattern = regexp.MustCompile(`^([^%\[]|%.|\[[^\]]*\])*?[A-Z0-9](-)([0-9]|%d|\[[0-9])`)
	starAtEnd     = regexp.MustCompile(`^[A-Z0-9]+\*$`)
	regexClass    = regexp.MustCompile(`\\[dws][+*]`)
	luaPattern    = regexp.MustCompile(`^\^|%[adsw]|\(\.[*+-]\)`)
)

// callString returns the first result of a function of the string library.
func (c *checker) callString(e *syntax.Call, name string, args []*shape) *shape {
	pattern, known := nth(args, 1).text()
	if c.last && (name == "match" || name == "gmatch" || name == "gsub" || name == "find" && len(args) < 4) {
		c.checkPattern(e, pattern, nth(args, 0))
	}
	switch {
	case textFunctions[name]:
		return plain[text]
	case name == "len":
		return plain[number]
	case name == "find", name == "byte":
		return either(plain[number], plain[nothing])
	case name == "match" && known && !strings.Contains(pattern, "()"):
		return either(plain[text], plain[nothing])
	}
	return nil
}

func (c *checker) checkPattern(e *syntax.Call, pattern string, subject *shape) {
	switch m := ssidInPattern.FindStringSubmatchIndex(pattern); {
	case subject.is(addressType) && strings.Contains(pattern, "|"):
		c.warn(e.Line(), "a Lua pattern has no | for choices; use digi.patterns, with commas")
	case m != nil:
		c.warn(e.Line(), "in a Lua pattern - is no hyphen, but repeats what is before it; write %q", pattern[:m[4]]+"%"+pattern[m[4]:])
	case subject.is(addressType) && starAtEnd.MatchString(pattern):
		c.warn(e.Line(), "in a Lua pattern * repeats only the character before it; write %q, or use digi.patterns", "^"+pattern[:len(pattern)-1])
	case regexClass.MatchString(pattern):
		c.warn(e.Line(), "a Lua pattern has %% in place of the backslash; write %q", strings.ReplaceAll(pattern, `\`, "%"))
	}
}

func (c *checker) checkQueryPattern(e *syntax.Call, pattern *shape) {
	if word, _ := pattern.text(); luaPattern.MatchString(word) {
		c.warn(e.Line(), `a query is no Lua pattern, and has only * and |; write it like "hello *", and take the rest from q.args`)
	}
}

// compareText finds a constant that the result of s:upper(), s:lower() or s:sub(i, j) cannot be.
func (c *checker) compareText(e *syntax.Call, word string) {
	switch {
	case e.Method == "upper" && word != ascii(word, 'a', 'A'):
		c.warn(e.Line(), "%s is never %q; did you mean %q?", quote(e), word, ascii(word, 'a', 'A'))
	case e.Method == "lower" && word != ascii(word, 'A', 'a'):
		c.warn(e.Line(), "%s is never %q; did you mean %q?", quote(e), word, ascii(word, 'A', 'a'))
	case e.Method == "sub" && len(e.Args) == 2:
		first, _ := c.literal(e.Args[0]).sole().value.(float64)
		if last, _ := c.literal(e.Args[1]).sole().value.(float64); first > 0 && last >= first && float64(len(word)) > last-first+1 {
			c.warn(e.Line(), "%s is shorter than %q; end it at %g", quote(e), word, first+float64(len(word))-1)
		}
	}
}

// ascii changes the case of the letters that Lua knows, from the alphabet that starts at from.
func ascii(word string, from, to byte) string {
	letters := []byte(word)
	for i, letter := range letters {
		if from <= letter && letter < from+26 {
			letters[i] = letter - from + to
		}
	}
	return string(letters)
}

func (c *checker) compareAddress(e syntax.Expr, word string) {
	written := strings.TrimSuffix(strings.ToUpper(strings.TrimSpace(word)), "-0")
	switch {
	case strings.ContainsAny(word, "*?,"):
		c.warn(e.Line(), "%s is one address with no star, so it is never %q; for a pattern or a list write digi.patterns(%[2]q):match(%[1]s)",
			quote(e), word)
	case written != word && !strings.HasPrefix(word, "qA"):
		c.warn(e.Line(), "on the air %s is never %q; did you mean %q?", quote(e), word, written)
	}
}

// isWords reports whether a value is constant text that is no number.
func isWords(s *shape) bool {
	word, isText := s.text()
	_, isNumber := numeral.Parse(word)
	return isText && !isNumber
}
