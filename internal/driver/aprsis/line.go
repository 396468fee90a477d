package aprsis

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"digid/core"
	"digid/core/ax25"
)

// MaxLine is the length in bytes of the longest line that APRS-IS carries.
const MaxLine = 512

var namePattern = regexp.MustCompile(`^[A-Za-z0-9]+(-[A-Za-z0-9]{1,2})?$`)

// ValidName reports whether APRS-IS takes this as the name of a station:
// letters and digits, perhaps with a dash and one or two more, and 9 characters at most.
func ValidName(name string) bool { return len(name) <= 9 && namePattern.MatchString(name) }

// line returns a packet as the server gets it.
func (p Port) line(t core.Transmission) (string, error) {
	f := t.Frame
	switch {
	case slices.ContainsFunc(f.Path, func(a ax25.Address) bool { return strings.HasPrefix(a.Call, "qA") }):
		return "", errors.New("the packet has been on APRS-IS already")
	case t.Origin != core.OriginRepeat:
		f.Path = nil
		return Line(f, ",TCPIP*")
	case p.OneWay:
		return Line(f, ",qAO,"+p.Login)
	}
	return Line(f, ",qAR,"+p.Login)
}

// Line returns a packet with more at the end of its path, and CR LF. The names are checked and the
// information field ends at its first CR or LF, so no packet can be read as a second line or a command.
func Line(f ax25.Frame, more string) (string, error) {
	if !f.IsAPRS() {
		return "", errors.New("APRS-IS carries only UI frames with PID 0xF0")
	}
	for _, a := range append([]ax25.Address{f.Source, f.Dest}, f.Path...) {
		if !ValidName(a.String()) {
			return "", errors.New("an address is not valid on APRS-IS")
		}
	}
	info := f.Info()
	if end := strings.IndexAny(info, "\r\n"); end >= 0 {
		info = info[:end]
	}
	if info == "" {
		return "", errors.New("the information field is empty")
	}
	line := f.Header() + more + ":" + info + "\r\n"
	if len(line) > MaxLine {
		return "", fmt.Errorf("an APRS-IS line may have %d bytes at most", MaxLine)
	}
	return line, nil
}
