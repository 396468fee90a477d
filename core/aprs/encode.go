package aprs

import (
	"fmt"
	"math"
)

// Plain returns the position and symbol as they follow a packet's data type: "4903.50N/07201.75W#". The
// symbol is a table or overlay and a code, such as "/#". Ambiguity replaces the last 0 to 4 digits of the
// minutes with spaces.
func (p Position) Plain(symbol string, ambiguity int) (string, error) {
	if err := p.encodable(symbol); err != nil {
		return "", err
	}
	if ambiguity < 0 || ambiguity > maxAmbiguity {
		return "", fmt.Errorf("ambiguity %d: it must be 0 to %d digits", ambiguity, maxAmbiguity)
	}
	return formatCoordinate(p.Latitude, 90, ambiguity, "NS") + symbol[:1] +
		formatCoordinate(p.Longitude, 180, ambiguity, "EW") + symbol[1:], nil
}

func formatCoordinate(v float64, limit, ambiguity int, hemispheres string) string {
	// Rounding the whole number lets 59.995 minutes carry into the degrees. The small addition makes
	// sure that an exact half is rounded up, even if its float64 is slightly too low.
	total := int(math.Round(math.Abs(v)*6000 + 1e-7))
	if ambiguity > 0 {
		// The centre of the area must not lie beyond the pole or the date line.
		total = min(total, limit*6000-1)
	}
	side := hemispheres[0]
	if v < 0 && total > 0 {
		side = hemispheres[1]
	}
	width := 2 + limit/100
	text := fmt.Appendf(nil, "%0*d%02d.%02d%c", width, total/6000, total/100%60, total%100, side)
	for _, at := range []int{4, 3, 1, 0}[:ambiguity] {
		text[width+at] = ' '
	}
	return string(text)
}

// Compressed returns the position and symbol in the 13 characters of the compressed format.
func (p Position) Compressed(symbol string) (string, error) {
	return p.compress(symbol, " sT")
}

// CompressedMoving is [Position.Compressed] with a course in degrees from true north and a speed.
func (p Position) CompressedMoving(symbol string, course, speedKmh float64) (string, error) {
	if !within(course, 0, 360) || !within(speedKmh, 0, math.MaxFloat64) {
		return "", fmt.Errorf("course %g and speed %g: the course must be 0 to 360, and the speed not negative", course, speedKmh)
	}
	c := int(math.Round(course/4)) % 90
	s := step(math.Log(speedKmh/kmhPerKnot+1)/math.Log(speedBase), 90)
	return p.compress(symbol, formatBase91(c, 1)+formatBase91(s, 1)+formatBase91(typeCurrent|typeSoftware, 1))
}

func (p Position) compress(symbol, extra string) (string, error) {
	if err := p.encodable(symbol); err != nil {
		return "", err
	}
	table := symbol[0]
	if isDigit(table) {
		table = table - '0' + 'a'
	}
	return string(table) + formatBase91(int(latitudeSteps*(90-p.Latitude)), 4) +
		formatBase91(int(longitudeSteps*(180+p.Longitude)), 4) + symbol[1:] + extra, nil
}

func formatBase91(n, width int) string {
	digits := make([]byte, width)
	for i := width - 1; i >= 0; i-- {
		digits[i], n = byte('!'+n%91), n/91
	}
	return string(digits)
}

func (p Position) encodable(symbol string) error {
	if !p.onEarth() {
		return fmt.Errorf("position %g, %g: the latitude must be -90 to 90, and the longitude -180 to 180", p.Latitude, p.Longitude)
	}
	if !validSymbol(symbol) {
		return fmt.Errorf(`symbol %q: it must be a table ("/", "\", a digit or a capital) and one printable character`, symbol)
	}
	return nil
}

// FormatPHG returns the nearest PHG extension, such as "PHG5132". The height is in metres above
// the average terrain. The direction of most gain is in degrees: 360 is north, and 0 is all round.
// Power, height and gain beyond what one digit can say become its 0 or 9.
func FormatPHG(watts, heightM, gainDBi, direction float64) (string, error) {
	switch {
	case !within(watts, 0, math.MaxFloat64):
		return "", fmt.Errorf("power %g: it must be 0 watts or more", watts)
	case math.IsNaN(heightM) || math.IsNaN(gainDBi):
		return "", fmt.Errorf("height %g and gain %g: both must be numbers", heightM, gainDBi)
	case !within(direction, 0, 360):
		return "", fmt.Errorf("direction %g: it must be 1 to 360 degrees, or 0 for all round", direction)
	}
	octant := step(direction/45, 8)
	if octant == 0 && direction > 0 {
		octant = 8
	}
	height := step(math.Log2(max(heightM/metresPerFoot/10, 1)), 9)
	return fmt.Sprintf("PHG%d%d%d%d", step(math.Sqrt(watts), 9), height, step(gainDBi, 9), octant), nil
}

// within is false for NaN.
func within(v, low, high float64) bool { return low <= v && v <= high }

// step rounds to a whole number from 0 to last.
func step(v, last float64) int { return int(math.Round(min(max(v, 0), last))) }
