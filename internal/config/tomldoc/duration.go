package tomldoc

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

var durationPart = regexp.MustCompile(`^(\d+(?:\.\d+)?)\s*([a-z]*)\s*`)

var unitSeconds = map[string]float64{
	"ms": 0.001,
	"s":  1, "sec": 1, "secs": 1, "second": 1, "seconds": 1,
	"m": 60, "min": 60, "mins": 60, "minute": 60, "minutes": 60,
	"h": 3600, "hr": 3600, "hrs": 3600, "hour": 3600, "hours": 3600,
	"d": 86400, "day": 86400, "days": 86400,
}

// parseSeconds reads numbers with units. Only a number that stands alone may go
// without one: "1h30" could mean minutes or seconds.
func parseSeconds(text string) (seconds float64, ok bool) {
	text = strings.ToLower(strings.TrimSpace(text))
	for rest := text; rest != ""; {
		m := durationPart.FindStringSubmatch(rest)
		if m == nil {
			return 0, false
		}
		unit, known := unitSeconds[m[2]]
		if m[1] == text {
			unit, known = 1, true
		}
		n, err := strconv.ParseFloat(m[1], 64)
		if !known || err != nil {
			return 0, false
		}
		seconds += n * unit
		rest = rest[len(m[0]):]
	}
	return seconds, text != ""
}

// showDuration writes d as the file would have it: "1h", not 1h0m0s.
func showDuration(d time.Duration) string {
	text := strings.Replace(d.String(), "m0s", "m", 1)
	return strconv.Quote(strings.Replace(text, "h0m", "h", 1))
}
