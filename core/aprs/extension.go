package aprs

import "math"

// extensionLen is the length of the data extension that may follow a symbol.
const extensionLen = 7

// Antenna is a station's antenna, in the coarse steps that APRS has for it.
type Antenna struct {
	// HeightM is above the average terrain around, not above the ground or the sea.
	HeightM float64 `json:"height_m"`
	GainDBi float64 `json:"gain_dbi"`
	// Direction is that of the most gain, 45 to 360 degrees, or 0 if it is the same all round.
	Direction float64 `json:"direction,omitempty"`
}

// PHG is a station's power, and its antenna's height and gain.
type PHG struct {
	Watts float64 `json:"watts"`
	Antenna
	// BeaconsPerHour lets a listener work out how well it hears the station.
	BeaconsPerHour int `json:"beacons_per_hour,omitempty"`
}

// DF is a direction finder's report: either a bearing, or a strength with the antenna that heard it.
type DF struct {
	// Bearing is in degrees from true north.
	Bearing *float64 `json:"bearing,omitempty"`
	// Hits says in how many eighths of the samples the signal was heard. It is 9 for a bearing taken
	// by hand.
	Hits    int     `json:"hits,omitempty"`
	RangeKm float64 `json:"range_km,omitempty"`
	// Quality is 1 for a beam 240 degrees wide, up to 9 for one degree.
	Quality int `json:"quality,omitempty"`

	// Strength is in S points; 0 says that nothing was heard.
	Strength *int     `json:"strength,omitempty"`
	Antenna  *Antenna `json:"antenna,omitempty"`
}

// direction turns degrees as APRS sends them, where 0 is unknown and 360 is north, into 0 to 359.
func direction(sent int) *float64 {
	if sent == 0 || sent > 360 {
		return nil
	}
	return new(float64(sent % 360))
}

// vector reads "ddd/sss". A half that is blank is returned as -1.
func vector(s string) (heading, knots int, ok bool) {
	if len(s) < extensionLen || s[3] != '/' {
		return 0, 0, false
	}
	half := func(field string) (int, bool) {
		if all(field, isDigit) {
			return whole(field), true
		}
		return -1, isBlank(field)
	}
	heading, headingOK := half(s[:3])
	knots, knotsOK := half(s[4:extensionLen])
	return heading, knots, headingOK && knotsOK
}

// courseAndSpeed reads "088/036", with a DF bearing if one follows, and returns the rest.
func (c *Content) courseAndSpeed(text string) string {
	course, knots, ok := vector(text)
	// An area object has its shape and size in this place.
	if !ok || c.Symbol == `\l` {
		return text
	}
	if course > 360 {
		c.problem("bad-course", "The course in "+quote(text[:extensionLen])+" is over 360 degrees.",
			"Send 001 to 360, or 000 if it is unknown.")
	}
	c.Course = direction(max(course, 0))
	// 000/000 stands for "unknown".
	if knots > 0 || knots == 0 && course > 0 {
		c.SpeedKmh = measured(float64(knots) * kmhPerKnot)
	}
	text = text[extensionLen:]
	if c.Symbol != `/\` || !fits(text, "/999/999") || whole(text[1:4]) > 360 {
		return text
	}
	c.DF = &DF{Bearing: new(float64(whole(text[1:4]) % 360))}
	if hits := whole(text[5:6]); hits > 0 {
		c.DF.Hits, c.DF.RangeKm, c.DF.Quality = hits, tidy(math.Ldexp(kmPerMile, whole(text[6:7]))), whole(text[7:8])
	}
	return text[len("/BRG/NRQ"):]
}

// stationExtension reads PHG, RNG or DFS and returns the rest.
func (c *Content) stationExtension(text string) string {
	if fits(text, "RNG9999") {
		c.RangeKm = tidy(float64(whole(text[3:extensionLen])) * kmPerMile)
		return text[extensionLen:]
	}
	// Balloons and satellites use the characters after "9" for greater heights.
	if len(text) < extensionLen || !isDigit(text[3]) || text[4] < '0' || text[4] > 'I' || !fits(text[5:], "99") {
		return text
	}
	level, feet := whole(text[3:4]), math.Ldexp(10, int(text[4]-'0'))
	antenna := Antenna{HeightM: tidy(feet * metresPerFoot), GainDBi: float64(whole(text[5:6]))}
	if d := whole(text[6:7]); d <= 8 {
		antenna.Direction = float64(45 * d)
	}
	rest := text[extensionLen:]
	switch text[:3] {
	case "DFS":
		c.DF = &DF{Strength: new(level), Antenna: new(antenna)}
	case "PHG":
		c.PHG = &PHG{Watts: float64(level * level), Antenna: antenna}
		gain := math.Pow(10, antenna.GainDBi/10)
		c.RangeKm = tidy(math.Sqrt(2*feet*math.Sqrt(c.PHG.Watts/10*gain/2)) * kmPerMile)
		c.PHG.BeaconsPerHour, rest = beaconRate(rest)
	default:
		return text
	}
	return rest
}

// beaconRate reads the optional beacon rate after a PHG: the "4" in PHG72604/.
func beaconRate(text string) (perHour int, rest string) {
	switch {
	case len(text) < 2 || text[1] != '/':
	case isDigit(text[0]):
		return whole(text[:1]), text[1:]
	case isUpper(text[0]):
		return 10 + int(text[0]-'A'), text[1:]
	}
	return 0, text
}
