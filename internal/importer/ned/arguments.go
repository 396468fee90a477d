package ned

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"digid/core/ax25"
)

const (
	// MaxPorts is the most ports that DIGI_NED has.
	MaxPorts = 8

	maxPortList = 15
	maxPattern  = 9

	ownCall = "DIGI_CALL"
	ownDest = "DIGI_DEST"
)

var (
	errMissing    = errors.New("an argument is missing")
	leadingNumber = regexp.MustCompile(`^[+-]?\d+`)
	portList      = regexp.MustCompile(`^(?i:all|[\d,]*\d,*)$`)
)

// atoi reads a number as DIGI_NED does: what follows the digits is ignored, and no digits is 0.
func atoi(word string) int {
	n, _ := strconv.ParseInt(leadingNumber.FindString(word), 10, 32) // too large a number gives the largest
	return int(n)
}

// items splits lists at commas and blanks, and stops at a ";" comment.
func items(words ...string) []string {
	text, _, _ := strings.Cut(strings.Join(words, ","), ";")
	return strings.FieldsFunc(strings.ToUpper(text), func(r rune) bool { return r == ',' })
}

// ports reads "all" or a list such as "3,1", and returns the names of the ports in that order.
func (f *file) ports(word string) (names []string, err error) {
	if strings.EqualFold(word, "all") {
		for n := 1; n <= f.PortCount; n++ {
			names = append(names, strconv.Itoa(n))
		}
		return names, nil
	}
	if len(word) > maxPortList {
		return nil, fmt.Errorf("the port list %q is over %d characters", word, maxPortList)
	}
	highest := 0
	for _, item := range items(word) {
		n := atoi(item)
		switch {
		case n < 1 || n > MaxPorts:
			return nil, fmt.Errorf("%q is not \"all\" or a list of ports from 1 to %d", word, MaxPorts)
		case n > f.PortCount:
			return nil, fmt.Errorf("there is no port %d with --ports %d", n, f.PortCount)
		case !slices.Contains(names, strconv.Itoa(n)):
			names = append(names, strconv.Itoa(n))
		}
		highest = max(highest, n)
	}
	if names == nil {
		return nil, errMissing
	}
	f.highestPort = max(f.highestPort, highest)
	return names, nil
}

// patterns reads the callsign patterns of a rule, in upper case.
func patterns(l *line, word string) ([]string, error) {
	list := items(word)
	for _, pattern := range list {
		if len(pattern) > maxPattern {
			return nil, fmt.Errorf("%s is over %d characters", pattern, maxPattern)
		}
	}
	if len(list) == 0 {
		return nil, errMissing
	}
	noteDeadPatterns(l, list)
	return list, nil
}

// blockList reads [PORTS] PATTERNS.
func (f *file) blockList(l *line) (ports, list []string, err error) {
	words, portWord := l.words, "all"
	switch {
	case len(words) > 1 && portList.MatchString(words[0]):
		l.words[0] = f.listPorts(l, words[0])
		portWord, words = l.words[0], words[1:]
	case len(words) > 1 && !strings.ContainsFunc(words[0], func(r rune) bool { return r == '*' || unicode.IsLetter(r) }):
		return nil, nil, fmt.Errorf("%q is not \"all\" or a list of ports", words[0])
	case len(words) > 1:
		l.Change("taken for all ports; DIGI_NED refuses this line because of the space in it, which is a bug")
	}
	if ports, err = f.ports(portWord); err != nil {
		return nil, nil, err
	}
	list, err = filterPatterns(l, words)
	return ports, list, err
}

// addresses reads a path, or DEST,PATH, with DIGI_CALL and DIGI_DEST filled in.
func (f *file) addresses(words ...string) (list []string, err error) {
	for _, item := range items(words...) {
		a, err := f.address(item)
		if err != nil {
			return nil, err
		}
		list = append(list, a.String())
	}
	return list, nil
}

func (f *file) address(item string) (ax25.Address, error) {
	switch item {
	case ownCall:
		return f.call, nil
	case ownDest:
		return f.dest, nil
	}
	return ax25.ParseAddress(item)
}
