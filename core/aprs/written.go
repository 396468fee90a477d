package aprs

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// maxWritten is the length in bytes of the longest position that is read.
const maxWritten = 80

var (
	degreeMarks  = strings.NewReplacer("°", " ", "º", " ", "^", " ", "'", " ", "′", " ", "’", " ", `"`, " ", "″", " ", "”", " ")
	unsigned     = regexp.MustCompile(`^([0-9]+\.?[0-9]*|\.[0-9]+)$`)
	decimalComma = regexp.MustCompile(`^[^.]*[0-9],[0-9][^.]*$`)
	// runTogether is degrees and minutes as a packet has them, such as 4903.50.
	runTogether = regexp.MustCompile(`^([0-9]{2,3})([0-9]{2}\.[0-9]*)$`)
	// pairForms match a latitude and a longitude with the hemisphere letters after the numbers, before
	// them, or left out.
	pairForms = []*regexp.Regexp{
		regexp.MustCompile(`^([^A-Z]+[NS])[ ,/]*([^A-Z]+[EW])$`),
		regexp.MustCompile(`^([NS][^A-Z,/]+)[ ,/]*([EW][^A-Z]+)$`),
		regexp.MustCompile(`^([-+]?[0-9]+\.[0-9]+)[ ,]+([-+]?[0-9]+\.[0-9]+)$`),
	}
)

var errDecimalComma = errors.New("decimals need a point, not a comma")

// ParsePosition reads a place as people write it, in at most 80 bytes: a latitude and then a longitude, as in
// "49 03.50N 72 01.75W" or "4903.50N/07201.75W", or a Maidenhead locator of 4, 6 or 8 characters, which gives its centre.
func ParsePosition(text string) (Position, error) {
	if len(text) > maxWritten {
		return Position{}, fmt.Errorf("a position has at most %d characters", maxWritten)
	}
	upper := strings.ToUpper(strings.TrimSpace(text))
	if n := gridLen(upper); n > 0 && (n == len(upper) || n == 6 && len(upper) == 8 && all(upper[6:], isDigit)) {
		return gridCentre(upper), nil
	}
	for _, form := range pairForms {
		if halves := form.FindStringSubmatch(upper); halves != nil {
			latitude, north := ParseLatitude(halves[1])
			longitude, east := ParseLongitude(halves[2])
			if north != nil {
				return Position{}, north
			}
			return Position{Latitude: latitude, Longitude: longitude}, east
		}
	}
	if decimalComma.MatchString(text) {
		return Position{}, fmt.Errorf("%q is no position: %w", text, errDecimalComma)
	}
	return Position{}, fmt.Errorf("%q is neither a latitude and a longitude nor a locator", text)
}

// gridCentre takes a valid locator in upper case.
func gridCentre(locator string) Position {
	// Both axes count the same way, but a square is twice as wide as it is high.
	centre := func(axis int) float64 {
		v := 10*float64(locator[axis]-'A') + float64(locator[2+axis]-'0') - 90
		if len(locator) == 4 {
			return v + 0.5
		}
		within := 0.5
		if len(locator) == 8 {
			within = (float64(locator[6+axis]-'0') + 0.5) / 10
		}
		return v + (float64(locator[4+axis]-'A')+within)/24
	}
	return Position{Latitude: centre(1), Longitude: 2 * centre(0)}
}

// ParseLatitude reads degrees, perhaps with minutes and seconds, and with a sign or a hemisphere:
// "-33.5", "49°03.50'N", "49^3.5N" or "4903.50N".
func ParseLatitude(text string) (float64, error) { return parseAngle(text, "latitude", "NS", 90) }

// ParseLongitude is [ParseLatitude] for a longitude.
func ParseLongitude(text string) (float64, error) { return parseAngle(text, "longitude", "EW", 180) }

func parseAngle(text, what, hemispheres string, limit float64) (float64, error) {
	degrees, err := angle(strings.ToUpper(strings.TrimSpace(text)), hemispheres)
	if err == nil && math.Abs(degrees) > limit {
		err = fmt.Errorf("it is over %g degrees", limit)
	}
	if err != nil {
		return 0, fmt.Errorf("%.40q is no %s: %w", text, what, err)
	}
	return degrees, nil
}

func angle(text, hemispheres string) (float64, error) {
	if text == "" || len(text) > maxWritten {
		return 0, fmt.Errorf("it must have 1 to %d characters", maxWritten)
	}
	side := strings.IndexByte(hemispheres, text[len(text)-1])
	if side >= 0 {
		text = text[:len(text)-1]
	} else if side = max(strings.IndexByte(hemispheres, text[0]), strings.IndexByte("+-", text[0])); side >= 0 {
		text = text[1:]
	}
	parts := strings.Fields(degreeMarks.Replace(text))
	if split := runTogether.FindStringSubmatch(strings.TrimSpace(text)); split != nil {
		parts = split[1:]
	}
	if len(parts) == 0 || len(parts) > 3 {
		return 0, errors.New("it must be degrees, and perhaps minutes and seconds")
	}
	degrees := 0.0
	for i, part := range parts {
		v, _ := strconv.ParseFloat(part, 64)
		switch {
		case decimalComma.MatchString(part):
			return 0, errDecimalComma
		case !unsigned.MatchString(part):
			return 0, fmt.Errorf("it must be numbers, with a sign or with %c or %c", hemispheres[0], hemispheres[1])
		case i > 0 && v >= 60:
			return 0, errors.New("minutes and seconds must be under 60")
		case i < len(parts)-1 && v != math.Trunc(v):
			return 0, errors.New("only its last number may have a fraction")
		}
		degrees += v / math.Pow(60, float64(i))
	}
	if side == 1 {
		degrees = -degrees
	}
	return degrees, nil
}
