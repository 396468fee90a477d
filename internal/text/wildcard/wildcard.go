// Package wildcard matches callsigns and queries against patterns, in any letter case.
package wildcard

import "strings"

// Text reports whether a pattern, in which only "*" is special, covers all of the text.
func Text(pattern, text string) bool {
	return match(strings.ToUpper(pattern), strings.ToUpper(text))
}

// match goes back to the latest star only, which is enough and takes at most len(pattern)*len(text) steps.
func match(pattern, text string) bool {
	p, t, star, resume := 0, 0, -1, 0
	for t < len(text) {
		switch {
		case p < len(pattern) && pattern[p] == '*':
			star, resume = p, t
			p++
		case p < len(pattern) && pattern[p] == text[t]:
			p++
			t++
		case star >= 0:
			resume++
			p, t = star+1, resume
		default:
			return false
		}
	}
	return strings.Trim(pattern[p:], "*") == ""
}

// Parts reports whether the text is these parts, exactly and in order, with anything between them.
func Parts(parts []string, text string) bool {
	text, ok := strings.CutPrefix(text, parts[0])
	if len(parts) == 1 {
		return ok && text == ""
	}
	for _, part := range parts[1 : len(parts)-1] {
		if ok {
			_, text, ok = strings.Cut(text, part)
		}
	}
	return ok && strings.HasSuffix(text, parts[len(parts)-1])
}
