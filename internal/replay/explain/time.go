package explain

import (
	"fmt"
	"strings"
	"time"
)

// ParseTime reads a time of day, a date, or both; "" is now. What the text leaves out, the day or the zone, is that of now.
// The result is in the zone of now, so that scripts see the local time that they would see on the air.
func ParseTime(text string, now time.Time) (time.Time, error) {
	typed := strings.ToUpper(strings.Join(strings.Fields(text), "T"))
	if typed == "" {
		return now, nil
	}
	if t, err := time.ParseInLocation(time.DateOnly, typed, now.Location()); err == nil {
		return t, nil
	}
	for _, layout := range []string{"15:04", "15:04:05", "15:04Z07:00", "15:04:05Z07:00"} {
		for _, day := range []string{"", now.Format(time.DateOnly) + "T"} {
			if t, err := time.ParseInLocation(time.DateOnly+"T"+layout, day+typed, now.Location()); err == nil {
				return t.In(now.Location()), nil
			}
		}
	}
	return now, fmt.Errorf("%.40q is no time; write it like 22:30, \"2026-03-14 22:30\" or 2026-03-14T22:30:00Z", text)
}
