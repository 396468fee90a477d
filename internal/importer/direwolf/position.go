package direwolf

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"digid/core/aprs"
)

const metresPerFoot = 0.3048

var objectName = regexp.MustCompile(`^[!-~][ -~]{0,8}$`)

func (b *beacon) place() (aprs.Position, error) {
	if b.has("ZONE") {
		return fromUTM(b.option("ZONE"), b.option("EASTING"), b.option("NORTHING"))
	} else if !b.has("LAT") || !b.has("LONG") {
		return aprs.Position{}, errors.New("it needs lat and long")
	}
	latitude, err1 := aprs.ParseLatitude(b.option("LAT"))
	longitude, err2 := aprs.ParseLongitude(b.option("LONG"))
	if err := cmp.Or(err1, err2); err != nil {
		return aprs.Position{}, b.fatalf("%v; fill it in like lat=42^37.14N long=71^20.83W", err)
	}
	if text := b.option("LONG"); strings.Contains(text, "^") && strings.Trim(text, "0123456789.^") == "" {
		b.Warn("the longitude has no E or W, and is taken for east")
	}
	return aprs.Position{Latitude: latitude, Longitude: longitude}, nil
}

// precision lets ambiguity win over compression, since a sysop who asks for it wants the place hidden.
func (b *beacon) precision() (compressed bool, ambiguity int) {
	compressed, ambiguity = b.flag("COMPRESS"), int(b.number("AMBIGUITY", 0, 4))
	if compressed && ambiguity > 0 {
		b.LeaveOut("COMPRESS is left out: a compressed position has no ambiguity, and would show the exact place")
	}
	return compressed && ambiguity == 0, ambiguity
}

// frequency is the start of a comment, after the APRS frequency specification.
func (b *beacon) frequency() (text string) {
	if mhz := b.number("FREQ", 0, 999.999); mhz > 0 {
		text = fmt.Sprintf("%07.3fMHz ", mhz)
	}
	if tone := b.number("TONE", 0, 999); b.has("TONE") && tone == 0 {
		text += "Toff "
	} else if tone > 0 {
		text += fmt.Sprintf("T%03d ", int(tone))
	}
	if mhz := b.number("OFFSET", -9.99, 9.99); b.has("OFFSET") {
		text += fmt.Sprintf("%+04d ", int(math.Round(mhz*100)))
	}
	return text
}

// antenna is in watts, feet and dBi.
type antenna struct{ power, height, gain float64 }

func (b *beacon) antenna() antenna {
	return antenna{math.Trunc(b.number("POWER", 0, 1e5)), math.Trunc(b.number("HEIGHT", 0, 1e5)), math.Trunc(b.number("GAIN", 0, 100))}
}

func (a antenna) phg(direction string) string {
	if a == (antenna{}) {
		return ""
	}
	octant := slices.Index([]string{"NE", "E", "SE", "S", "SW", "W", "NW", "N"}, strings.ToUpper(direction)) + 1
	text, _ := aprs.FormatPHG(a.power, a.height*metresPerFoot, a.gain, 45*float64(octant))
	return text
}

// reach is the radio range as the last three characters of a compressed position (APRS 1.0.1, chapters 7 and 9).
func (a antenna) reach() string {
	miles := math.Sqrt(2 * cmp.Or(a.height, 20) * math.Sqrt(cmp.Or(a.power, 10)/10*cmp.Or(a.gain, 3)/2))
	return "{" + string(rune('!'+min(max(math.Round(math.Log(miles/2)/math.Log(1.08)), 0), 90))) + "G"
}

// located returns the content of a PBEACON or an OBEACON.
func (m *importer) located(b *beacon) ([]setting, error) {
	position, err := b.place()
	if err != nil {
		return nil, err
	}
	symbol := b.symbol()
	a, frequency := b.antenna(), b.frequency()
	compressed, ambiguity := b.precision()
	comment, command, phg := b.option("COMMENT"), strings.TrimSpace(b.option("COMMENTCMD")), a.phg(b.option("DIR"))
	const longestHead = 80
	if len(comment) > maxInfo-longestHead {
		return nil, fmt.Errorf("the comment is over %d bytes long", maxInfo-longestHead)
	}
	var content []setting
	add := func(wanted bool, key string, value any) {
		if wanted {
			content = append(content, setting{key, value})
		}
	}
	object, altitude := b.keyword == "OBEACON", ""
	var metres float64
	if !object {
		if metres = b.number("ALT", -500, 100000); b.has("ALT") {
			altitude = fmt.Sprintf("/A=%06d", int(math.Round(metres/metresPerFoot)))
		}
	}
	degrees := []float64{math.Round(position.Latitude*1e7) / 1e7, math.Round(position.Longitude*1e7) / 1e7}
	if !object && m.position == nil {
		m.position = &position
		m.Root.Set("position", degrees)
	}

	// A position beacon has no keys for an object or a range, so those are written out.
	if object || compressed && phg != "" {
		head, err := b.head()
		place, _ := position.Plain(symbol, ambiguity)
		if compressed {
			if place, _ = position.Compressed(symbol); phg != "" {
				place, phg = place[:10]+a.reach(), ""
			}
		}
		add(true, "text", head+place+phg+frequency+altitude+comment)
		add(command != "", "text_command", command)
		return content, err
	}
	if frequency != "" {
		comment = frequency + altitude + comment
	}
	name := b.option("SYMBOL")
	if named, ok := aprs.SymbolByName(name); ok && !symbolCode.MatchString(name) && named[1] == symbol[1] && (named == symbol || b.has("OVERLAY")) {
		add(true, "symbol", strings.ToLower(name))
		add(named != symbol, "overlay", symbol[:1])
	} else {
		add(true, "symbol", symbol)
	}
	add(position != *m.position, "position", degrees)
	add(phg != "", "phg", strings.TrimPrefix(phg, "PHG"))
	add(altitude != "" && frequency == "", "altitude", metres)
	add(compressed, "compressed", true)
	add(ambiguity > 0, "ambiguity", ambiguity)
	add(b.flag("MESSAGING"), "messaging", true)
	add(comment != "", "comment", comment)
	add(command != "", "comment_command", command)
	return content, nil
}

// head is what comes before the position in the packet.
func (b *beacon) head() (string, error) {
	switch {
	case b.keyword == "OBEACON" && !objectName.MatchString(b.option("OBJNAME")):
		return "", errors.New("objname must have 1 to 9 characters")
	case b.keyword == "OBEACON":
		return fmt.Sprintf(";%-9s*111111z", b.option("OBJNAME")), nil
	case b.flag("MESSAGING"):
		return "=", nil
	}
	return "!", nil
}
