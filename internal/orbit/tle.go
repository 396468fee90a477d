package orbit

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const (
	tleLength = 69
	firstYear = 1957 // two-digit years run from here
	// Alpha-5 stretches five columns to 339999: the first may be a letter, with I and O left out.
	alpha5 = "0123456789ABCDEFGHJKLMNPQRSTUVWXYZ"
)

var (
	decimalForm  = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)$`)
	exponentForm = regexp.MustCompile(`^([-+]?)(\d+)([-+ ]\d)$`) // 12345-4 is 0.12345e-4
)

func checksum(line string) byte {
	sum := 0
	for _, c := range []byte(line[:tleLength-1]) {
		if '0' <= c && c <= '9' {
			sum += int(c - '0')
		} else if c == '-' {
			sum++
		}
	}
	return '0' + byte(sum%10)
}

// parseNumber reads a catalogue number, plain or Alpha-5.
func parseNumber(text string) (int, bool) {
	high := 0
	if len(text) == 5 && text[0] > '9' {
		high, text = strings.Index(alpha5, strings.ToUpper(text[:1])), text[1:]
	}
	low, err := strconv.ParseUint(text, 10, 30)
	return high*10000 + int(low), err == nil && high >= 0
}

// columns reads the fields of one line and keeps the first error. Columns count from 1.
type columns struct {
	line string
	err  error
}

func (c *columns) text(first, last int) string { return strings.TrimSpace(c.line[first-1 : last]) }

func (c *columns) require(ok bool, name string, first, last int) {
	if !ok && c.err == nil {
		c.err = fmt.Errorf("columns %d-%d hold %q, which is no %s", first, last, c.line[first-1:last], name)
	}
}

func (c *columns) decimal(name string, first, last int) float64 {
	c.require(decimalForm.MatchString(c.text(first, last)), name, first, last)
	value, _ := strconv.ParseFloat(c.text(first, last), 64)
	return value
}

func (c *columns) exponent(name string, first, last int) float64 {
	text := c.text(first, last)
	parts := exponentForm.FindStringSubmatch(text)
	if parts == nil {
		c.require(strings.Trim(text, "0") == "", name, first, last)
		return 0
	}
	value, _ := strconv.ParseFloat(parts[1]+"0."+parts[2]+"e"+strings.TrimSpace(parts[3]), 64)
	return value
}

// zeroFilled reads digits, in which a blank stands for 0.
func (c *columns) zeroFilled(name string, first, last int) int {
	value, err := strconv.ParseUint(strings.ReplaceAll(c.line[first-1:last], " ", "0"), 10, 30)
	c.require(err == nil, name, first, last)
	return int(value)
}

func (c *columns) number() int {
	number, ok := parseNumber(c.text(3, 7))
	c.require(ok, "catalogue number", 3, 7)
	return number
}

// newColumns checks a line's length and checksum. Notes after a blank at its end are allowed.
func newColumns(line string) (*columns, error) {
	switch {
	case len(line) < tleLength || len(line) > tleLength && line[tleLength] != ' ':
		return nil, fmt.Errorf("the line has %d characters, not %d; every space counts", len([]rune(line)), tleLength)
	case line[tleLength-1] != checksum(line):
		return nil, fmt.Errorf("the checksum is %q, but the line sums to %c", line[tleLength-1:tleLength], checksum(line))
	}
	return &columns{line: line}, nil
}

func (e *Elements) readLine1(line string) error {
	c, err := newColumns(line)
	if err != nil {
		return err
	}
	e.Number = c.number()
	e.Launch = printable(c.text(10, 17))
	year := firstYear + (c.zeroFilled("year", 19, 20)+100-firstYear%100)%100
	days := c.decimal("day of the year", 21, 32)
	c.require(0 <= days && days < 368, "day of the year", 21, 32) // publishers do run a day past New Year
	e.Epoch = time.Date(year, 1, 0, 0, 0, 0, 0, time.UTC).Add(time.Duration(days * float64(day))).Round(time.Microsecond)
	e.MotionDot = c.decimal("change of mean motion", 34, 43)
	e.MotionDotDot = c.exponent("second derivative of mean motion", 45, 52)
	e.Drag = c.exponent("drag term", 54, 61)
	e.SetNumber = c.zeroFilled("element set number", 65, 68)
	if c.err != nil {
		return c.err
	}
	return checkEphemerisType(c.text(63, 63))
}

// checkEphemerisType refuses elements that look the same but were fitted to another model.
func checkEphemerisType(kind string) error {
	if kind == "4" {
		return fmt.Errorf("%w: ephemeris type 4 is for SGP4-XP, not SGP4", ErrElements)
	}
	return nil
}

func (e *Elements) readLine2(line string) error {
	c, err := newColumns(line)
	if err != nil {
		return err
	}
	if number := c.number(); c.err == nil && number != e.Number {
		return fmt.Errorf("line 2 is for satellite %d, but line 1 is for %d", number, e.Number)
	}
	e.Inclination = c.decimal("inclination", 9, 16)
	e.Node = c.decimal("ascending node", 18, 25)
	e.Eccentricity = float64(c.zeroFilled("eccentricity", 27, 33)) / 1e7
	e.Perigee = c.decimal("argument of perigee", 35, 42)
	e.MeanAnomaly = c.decimal("mean anomaly", 44, 51)
	e.MeanMotion = c.decimal("mean motion", 53, 63)
	e.Revolution = c.zeroFilled("revolution number", 64, 68)
	return c.err
}

// lines writes the elements as a TLE, if they fit one.
func (e Elements) lines() (lines [2]string, err error) {
	epoch := e.Epoch.UTC()
	if e.Number < 0 || e.Number >= len(alpha5)*10000 || epoch.Year() < firstYear || epoch.Year() >= firstYear+100 {
		return lines, fmt.Errorf("satellite %d with an epoch in %d does not fit two-line elements", e.Number, epoch.Year())
	}
	number := fmt.Sprintf("%c%04d", alpha5[e.Number/10000], e.Number%10000)
	days := minutesBetween(time.Date(epoch.Year(), 1, 0, 0, 0, 0, 0, time.UTC), epoch) / minutesPerDay
	motionDot := strings.Replace(fmt.Sprintf("% .8f", e.MotionDot), "0.", ".", 1)
	angle := func(degrees float64) float64 { return math.Mod(degrees+360, 360) }
	lines[0] = fmt.Sprintf("1 %sU %-8.8s %02d%012.8f %s %s %s 0 %4d", number, e.Launch, epoch.Year()%100, days,
		motionDot, formatExponent(e.MotionDotDot), formatExponent(e.Drag), e.SetNumber%10000)
	lines[1] = fmt.Sprintf("2 %s %8.4f %8.4f %07.0f %8.4f %8.4f %11.8f%5d", number, e.Inclination, angle(e.Node),
		e.Eccentricity*1e7, angle(e.Perigee), angle(e.MeanAnomaly), e.MeanMotion, e.Revolution%100000)
	for i, line := range lines {
		if len(line) != tleLength-1 {
			return lines, fmt.Errorf("a value of satellite %d does not fit two-line elements", e.Number)
		}
		lines[i] += string(checksum(line))
	}
	return lines, nil
}

func formatExponent(value float64) string {
	if math.Abs(value) < 1e-10 {
		return " 00000-0"
	}
	digits, power, _ := strings.Cut(fmt.Sprintf("% .4e", value*10), "e")
	return strings.Replace(digits, ".", "", 1) + strings.Replace(power, "0", "", 1)
}
