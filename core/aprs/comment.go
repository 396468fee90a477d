package aprs

import (
	"math"
	"strings"
)

// comment takes the data out of the text that follows a position, and keeps the rest.
func (c *Content) comment(text string) {
	// The specification allows one extension, but trackers send 088/036PHG5132. That stays text.
	if c.Format != FormatPlain || c.Course == nil && c.SpeedKmh == nil {
		text = c.stationExtension(text)
	}
	// Telemetry goes first, because its digits can spell the other two: |!wEU!![S|.
	text = c.commentTelemetry(text)
	text = c.altitude(text)
	text = c.dao(text)
	text = c.frequency(skipDelimiter(text))
	c.Comment = strings.TrimSpace(text)
}

// skipDelimiter drops the slash or space that may separate a comment from the data before it.
func skipDelimiter(text string) string {
	if text != "" && (text[0] == '/' || text[0] == ' ') {
		return text[1:]
	}
	return text
}

// altitude takes out /A=001234 or /A=-01234, in feet.
func (c *Content) altitude(text string) string {
	before, after, _ := strings.Cut(text, "/A=")
	switch {
	case fits(after, "999999"):
		c.AltitudeM = measured(float64(whole(after[:6])) * metresPerFoot)
	case fits(after, "-99999"):
		c.AltitudeM = measured(float64(-whole(after[1:6])) * metresPerFoot)
	default:
		return text
	}
	return before + after[6:]
}

// dao takes out the last !DAO!, which names the datum and adds digits to the minutes.
func (c *Content) dao(text string) string {
	if c.Position == nil {
		return text
	}
	for at := len(text) - len("!DAO!"); at >= 0; at-- {
		if text[at] != '!' || text[at+4] != '!' {
			continue
		}
		lat, lon, ok := daoDigits(text[at+1 : at+4])
		if !ok {
			continue
		}
		// The digits are added to the end of the number as it is written, so they move the position away
		// from zero.
		const hundredthMinute = 1.0 / 6000
		moved := Position{
			c.Latitude + math.Copysign(lat*hundredthMinute, c.Latitude),
			c.Longitude + math.Copysign(lon*hundredthMinute, c.Longitude),
		}
		if moved.onEarth() {
			*c.Position = moved
		}
		c.Datum = strings.ToUpper(text[at+1 : at+2])
		return text[:at] + text[at+5:]
	}
	return text
}

// daoDigits returns what to add, as parts of a hundredth of a minute.
func daoDigits(dao string) (lat, lon float64, ok bool) {
	switch datum, digits := dao[0], dao[1:]; {
	case isUpper(datum) && all(digits, isDigit):
		return float64(whole(digits[:1])) / 10, float64(whole(digits[1:])) / 10, true
	case isLower(datum) && all(digits, isBase91):
		return float64(base91(digits[:1])) / 91, float64(base91(digits[1:])) / 91, true
	default:
		return 0, 0, isAlnum(datum) && digits == "  "
	}
}
