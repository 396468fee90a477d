package aprs

import "strings"

const (
	plainLen     = len("4903.50N/07201.75W-")
	maxAmbiguity = 4
	plainFix     = "Write degrees and minutes with leading zeros, as in 4903.50N/07201.75W, then the symbol code."
)

// ambiguitySpan is the size of an ambiguous area, in hundredths of a minute, by the number of blank digits.
var ambiguitySpan = [maxAmbiguity + 1]int{1, 10, 100, 1000, 6000}

// plain reads a position in degrees and minutes, and returns what follows it.
func (c *Content) plain(body string) string {
	c.Format = FormatPlain
	if len(body) < plainLen {
		c.badPosition("The position "+quote(body)+" is too short.", plainFix)
		return ""
	}
	latText, lonText := body[:8], body[9:18]
	// The ambiguity of the latitude also applies to the longitude, even if the longitude has all its
	// digits.
	ambiguity := blankDigits(latText[2:4] + latText[5:7])
	lat, latOK := coordinate(latText, ambiguity, "NnSs")
	lon, lonOK := coordinate(lonText, ambiguity, "EeWw")
	switch {
	case !latOK || lat < -90 || lat > 90:
		c.badPosition(quote(latText)+" is no latitude.", plainFix)
		return ""
	case !lonOK || lon < -180 || lon > 180:
		c.badPosition(quote(lonText)+" is no longitude.", plainFix)
		return ""
	case isLower(latText[7]) || isLower(lonText[8]):
		c.problem("lower-case-hemisphere", "A hemisphere in "+quote(body[:18])+" is in lower case, which many radios refuse.",
			"Write N or S, and E or W, as capitals.")
	}
	c.Position, c.Ambiguity = &Position{lat, lon}, ambiguity
	c.setSymbol(body[8], body[18])
	return body[plainLen:]
}

func blankDigits(minutes string) int { return len(minutes) - len(strings.TrimRight(minutes, " ")) }

// coordinate reads DDMM.hhH or DDDMM.hhH. The first two of the hemispheres are the positive ones.
func coordinate(text string, ambiguity int, hemispheres string) (float64, bool) {
	n := len(text) - len("MM.hhH")
	side := strings.IndexByte(hemispheres, text[len(text)-1])
	hundredths, ok := minuteDigits(text[n:n+2]+text[n+3:n+5], ambiguity)
	if !ok || side < 0 || text[n+2] != '.' || !all(text[:n], isDigit) {
		return 0, false
	}
	return degrees(whole(text[:n]), hundredths, ambiguity, side >= 2), true
}

// minuteDigits reads MMhh, of which the last may be blank if they are ambiguous.
func minuteDigits(digits string, ambiguity int) (hundredths int, ok bool) {
	for i := range len(digits) {
		hundredths *= 10
		switch known := i < len(digits)-ambiguity; {
		case !isDigit(digits[i]) && (known || digits[i] != ' '):
			return 0, false
		case known:
			hundredths += int(digits[i] - '0')
		}
	}
	return hundredths, hundredths < 6000
}

// degrees joins the parts of a coordinate, and moves an ambiguous one to the centre of its area.
func degrees(wholeDegrees, hundredths, ambiguity int, negative bool) float64 {
	span := ambiguitySpan[ambiguity]
	v := float64(wholeDegrees*6000+hundredths-hundredths%span+span/2) / 6000
	if negative {
		// A zero keeps its sign for now, since a !DAO! may add to it.
		return -v
	}
	return v
}
