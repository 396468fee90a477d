package dongle

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

const (
	// longestNumber bounds the text of a frequency, in bytes.
	longestNumber = 40

	lowestFrequency, highestFrequency = 1e6, 6e9
)

var (
	hertzPattern = regexp.MustCompile(`^([+-]?\d[\d.,]*(?:e\+?\d\d?)?)([kmg]?)(hz|s/s|sps)?$`)
	// groupedPattern is a number with two or more marks between its thousands.
	groupedPattern = regexp.MustCompile(`^[+-]?\d{1,3}([.,]\d{3}){2,}$`)
	prefixes       = map[string]float64{"": 1, "k": 1e3, "m": 1e6, "g": 1e9}
)

// ParseHertz reads a number such as "24000", "-12.5k" or "2.048 MHz", and says whether it had a unit.
func ParseHertz(text string) (hz float64, unit bool, err error) {
	if len(text) > longestNumber {
		return 0, false, fmt.Errorf("a text of over %d bytes is not a number", longestNumber)
	}
	if m := hertzPattern.FindStringSubmatch(strings.ToLower(strings.Join(strings.Fields(text), ""))); m != nil {
		digits := strings.ReplaceAll(m[1], ",", ".")
		if groupedPattern.MatchString(digits) {
			digits = strings.ReplaceAll(digits, ".", "")
		}
		if hz, err = strconv.ParseFloat(digits, 64); err == nil {
			return hz * prefixes[m[2]], m[2]+m[3] != "", nil
		}
	}
	return 0, false, fmt.Errorf("%q is not a number", text)
}

// ParseFrequency returns a radio frequency in Hz. A number without a unit is in MHz, kHz or Hz, as its size shows.
func ParseFrequency(text string) (int64, error) {
	hz, unit, err := ParseHertz(text)
	switch {
	case err != nil:
		return 0, err
	case !unit && hz < 1e4:
		hz *= 1e6
	case !unit && hz < 1e7:
		hz *= 1e3
	}
	if hz < lowestFrequency || hz > highestFrequency {
		return 0, fmt.Errorf("%q is outside 1 to 6000 MHz", text)
	}
	return int64(math.Round(hz)), nil
}

// Megahertz writes a frequency as people do, such as "144.800 MHz".
func Megahertz(hz int64) string {
	text := fmt.Sprintf("%.6f", float64(hz)/1e6)
	return text[:len(text)-3] + strings.TrimRight(text[len(text)-3:], "0") + " MHz"
}
