package ned

import (
	"regexp"
	"slices"
	"strings"
)

var (
	// patternSigns are all that a name or a wildcard is made of, also inside a third-party packet.
	patternSigns = regexp.MustCompile(`^[A-Z0-9*?@!-]+$`)
	// addressPattern is what may fit an AX.25 address, if it has no star. Then "?" may stand for the dash.
	addressPattern = regexp.MustCompile(`^[A-Z0-9?@!]{1,6}([-?](0?[0-9?!]|[1?!][0-5?!]))?$`)
)

// namesBeyondAX25 are the keywords whose patterns also meet the names in third-party packets.
var namesBeyondAX25 = []string{"via_block", "msg_block"}

// noteDeadPatterns names the patterns of a line that can match nothing.
func noteDeadPatterns(l *line, list []string) {
	for _, p := range list {
		switch {
		case p == ownCall || p == ownDest:
		case strings.Contains(p, "#") && anyLetter.MatchString(p[:1]):
			l.Change("%s can never match: # is no wildcard in DIGI_NED 0.4.2 or here; write ! for a digit", p)
		case !patternSigns.MatchString(p):
			l.Change("%s can never match: a pattern has letters, digits, a dash and the wildcards * ? @ !", p)
		case !strings.Contains(p, "*") && !addressPattern.MatchString(p) && !slices.Contains(namesBeyondAX25, l.keyword):
			l.Change("%s can never match: an address has up to 6 letters and digits, and an SSID up to 15", p)
		}
	}
}

// listPatterns reads a list that keeps stations out or lets them in, which one bad word must not cost the others.
func listPatterns(l *line, words []string) ([]string, error) {
	list := slices.DeleteFunc(items(words...), func(word string) bool {
		if len(word) > maxPattern {
			l.Change("%s is left out, as in DIGI_NED: it is over %d characters", word, maxPattern)
		}
		return len(word) > maxPattern
	})
	if len(list) == 0 {
		l.Warn("no pattern is left, so this list has no effect")
		return nil, errMissing
	}
	noteDeadPatterns(l, list)
	return list, nil
}

// listPorts returns the word that names a list's ports, without those that the station lacks if it has any of them.
func (f *file) listPorts(l *line, word string) string {
	all := items(word)
	known := slices.DeleteFunc(slices.Clone(all), func(item string) bool { return atoi(item) < 1 || atoi(item) > f.PortCount })
	if len(known) == 0 || len(known) == len(all) {
		return word
	}
	word = strings.Join(known, ",")
	l.Change("the station does not have all of these ports; the list applies to %s", word)
	return word
}
