package web

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"digid/internal/inspect/display"
)

// maxReport is the most bytes that are shown of an error or a notice.
const maxReport = 4000

// instant is a time in JSON: RFC 3339 in UTC, or null for never.
type instant time.Time

func (i instant) MarshalJSON() ([]byte, error) {
	if time.Time(i).IsZero() {
		return []byte("null"), nil
	}
	return []byte(time.Time(i).UTC().Format(`"2006-01-02T15:04:05.000Z"`)), nil
}

// number is a measurement in JSON: null if it is not finite.
type number float64

var unknown = number(math.NaN())

func round(value float64, places int) number {
	scale := math.Pow10(places)
	return number(math.Round(value*scale) / scale)
}

func (n number) known() bool { return !math.IsNaN(float64(n)) && !math.IsInf(float64(n), 0) }

func (n number) MarshalJSON() ([]byte, error) {
	if !n.known() {
		return []byte("null"), nil
	}
	return strconv.AppendFloat(nil, float64(n), 'f', -1, 64), nil
}

var (
	urlLogin = regexp.MustCompile(`(\w://)[^\s/"]*@`)
	urlQuery = regexp.MustCompile(`(\w://[^\s?"]*\?)[^\s"]+`)
)

// report prepares an error or a notice for strangers' eyes, and reportLine a reason.
func report(text string) string { return display.SafeLines(strings.TrimRight(redact(text), "\n")) }

func reportLine(text string) string { return display.Safe(redact(text)) }

// redact bounds a text, and takes from its URLs the parts that may hold a password or a key.
func redact(text string) string {
	text = urlQuery.ReplaceAllString(urlLogin.ReplaceAllString(text, "${1}*****@"), "${1}*****")
	if len(text) > maxReport {
		text = text[:maxReport] + "…"
	}
	return text
}

// reportData applies report to all the text in decoded JSON.
func reportData(value any) any {
	switch v := value.(type) {
	case string:
		return report(v)
	case []any:
		for i := range v {
			v[i] = reportData(v[i])
		}
	case map[string]any:
		object := make(map[string]any, len(v))
		for key, item := range v {
			object[display.Safe(key)] = reportData(item)
		}
		return object
	}
	return value
}
