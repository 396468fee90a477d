package luavm

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// layouts are the conversions of strftime, in the C locale, that package time can do.
var layouts = map[byte]string{
	'a': "Mon", 'A': "Monday", 'b': "Jan", 'h': "Jan", 'B': "January", 'c': time.ANSIC,
	'd': "02", 'e': "_2", 'j': "002", 'm': "01", 'y': "06",
	'D': "01/02/06", 'x': "01/02/06", 'F': time.DateOnly,
	'H': "15", 'I': "03", 'M': "04", 'S': "05", 'p': "PM", 'P': "pm",
	'r': "03:04:05 PM", 'R': "15:04", 'T': time.TimeOnly, 'X': time.TimeOnly,
	'z': "-0700", 'Z': "MST", 'n': "\n", 't': "\t", '%': "%",
}

// strftime writes t in the given format. An unknown conversion stays as it is.
func strftime(write func(string), format string, t time.Time) {
	for {
		at := strings.IndexByte(format, '%')
		if at < 0 || at == len(format)-1 {
			write(format)
			return
		}
		write(format[:at])
		write(timeField(format[at+1], t))
		format = format[at+2:]
	}
}

func timeField(verb byte, t time.Time) string {
	if layout, ok := layouts[verb]; ok {
		return t.Format(layout)
	}
	isoYear, isoWeek := t.ISOWeek()
	sinceSunday := int(t.Weekday())
	sinceMonday := (sinceSunday + 6) % 7
	switch verb {
	case 'C':
		return fmt.Sprintf("%02d", t.Year()/100)
	case 'Y':
		return strconv.Itoa(t.Year())
	case 'G':
		return strconv.Itoa(isoYear)
	case 'g':
		return fmt.Sprintf("%02d", isoYear%100)
	case 'V':
		return fmt.Sprintf("%02d", isoWeek)
	case 'U':
		return fmt.Sprintf("%02d", (t.YearDay()+6-sinceSunday)/7)
	case 'W':
		return fmt.Sprintf("%02d", (t.YearDay()+6-sinceMonday)/7)
	case 'u':
		return strconv.Itoa(sinceMonday + 1)
	case 'w':
		return strconv.Itoa(sinceSunday)
	case 'k':
		return fmt.Sprintf("%2d", t.Hour())
	case 'l':
		return fmt.Sprintf("%2d", (t.Hour()+11)%12+1)
	case 's':
		return strconv.FormatInt(t.Unix(), 10)
	}
	return string([]byte{'%', verb})
}
