package aprs

import "strings"

const (
	micELen = 8
	// micEOffset is added to each number of the information field.
	micEOffset = 28
	micEFix    = "Check that the radio has a position, and that no TNC or gateway on the way drops unprintable bytes."
)

// micEStatuses is indexed by the three status bits.
var micEStatuses = [8]string{"emergency", "priority", "special", "committed", "returning", "in service", "en route", "off duty"}

// micEDest is what a Mic-E destination address holds.
type micEDest struct {
	digits [6]byte // the latitude, DDMMhh, with spaces where it is ambiguous
	// One bit for each character, the first in bit 5: three of status, then north, 100 degrees more, and west.
	standard, custom uint8
}

func readMicEDest(call string) (d micEDest, ok bool) {
	if len(call) != len(d.digits) {
		return d, false
	}
	for i := range d.digits {
		bit := uint8(1) << (5 - i)
		switch ch := call[i]; {
		case isDigit(ch):
			d.digits[i] = ch
		case ch == 'L':
			d.digits[i] = ' '
		case 'P' <= ch && ch <= 'Z':
			d.digits[i], d.standard = "0123456789 "[ch-'P'], d.standard|bit
		case 'A' <= ch && ch <= 'K' && i < 3:
			d.digits[i], d.custom = "0123456789 "[ch-'A'], d.custom|bit
		default:
			return d, false
		}
	}
	return d, true
}

func (d micEDest) north() bool   { return d.standard&4 != 0 }
func (d micEDest) hundred() bool { return d.standard&2 != 0 }
func (d micEDest) west() bool    { return d.standard&1 != 0 }

func (d micEDest) latitude() (lat float64, ambiguity int, ok bool) {
	digits := string(d.digits[:])
	ambiguity = blankDigits(digits[2:])
	hundredths, ok := minuteDigits(digits[2:], ambiguity)
	if !ok || !all(digits[:2], isDigit) {
		return 0, 0, false
	}
	lat = degrees(whole(digits[:2]), hundredths, ambiguity, !d.north())
	return lat, ambiguity, -90 <= lat && lat <= 90
}

// status is empty for a mixture of standard and custom bits, which has no meaning.
func (d micEDest) status() string {
	standard, custom := d.standard>>3, d.custom>>3
	switch {
	case custom == 0:
		return micEStatuses[standard]
	case standard == 0:
		return "custom " + string(rune('7'-custom))
	}
	return ""
}

func (d micEDest) longitude(field string, ambiguity int) (float64, bool) {
	deg, minutes, hundredths := int(field[0])-micEOffset, int(field[1])-micEOffset, int(field[2])-micEOffset
	if deg < 10 || deg > 99 || minutes < 10 || minutes > 69 || hundredths < 0 || hundredths > 99 {
		return 0, false
	}
	// Small numbers would be control characters, so they are sent as numbers above the normal range.
	switch {
	case !d.hundred():
	case deg >= 90:
		deg -= 90
	case deg >= 80:
		deg += 20
	default:
		deg += 100
	}
	return degrees(deg, minutes%60*100+hundredths, ambiguity, d.west()), true
}

func (c *Content) micE(dest, body string, devices *Devices) {
	c.Kind, c.Format = KindPosition, FormatMicE
	d, destOK := readMicEDest(dest)
	lat, ambiguity, latOK := d.latitude()
	if !destOK || !latOK {
		c.badPosition("The destination "+quote(dest)+" is no Mic-E latitude.",
			"Leave the destination of a Mic-E packet as the radio made it.")
		return
	}
	if len(body) < micELen {
		c.badPosition("The Mic-E data "+quote(body)+" is shorter than 8 bytes.", micEFix)
		return
	}
	lon, ok := d.longitude(body, ambiguity)
	if !ok {
		c.badPosition(quote(body[:3])+" is no Mic-E longitude.", micEFix)
		return
	}
	c.Position, c.Ambiguity, c.MicEStatus = &Position{lat, lon}, ambiguity, d.status()
	c.micEMotion(body[3:6])
	c.setSymbol(body[7], body[6])
	c.micEText(c.micEDevice(body[micELen:], devices))
}

func (c *Content) micEMotion(field string) {
	sp, dc, se := int(field[0])-micEOffset, int(field[1])-micEOffset, int(field[2])-micEOffset
	knots, course := (sp*10+dc/10)%800, dc%10*100+se
	if course >= 400 {
		course -= 400
	}
	if min(sp, dc, se) < 0 || max(sp, dc, se) > 99 || course > 360 {
		c.problem("bad-course", quote(field)+" is no Mic-E speed and course.", micEFix)
		return
	}
	c.Course, c.SpeedKmh = direction(course), measured(float64(knots)*kmhPerKnot)
}

func (c *Content) micEText(text string) {
	if len(text) >= 4 && text[3] == '}' && all(text[:3], isBase91) {
		// The altitude is in metres, counted from 10 km below sea level.
		c.AltitudeM, text = measured(float64(base91(text[:3])-10000)), text[4:]
	}
	if n := gridLen(text); n > 0 && strings.HasPrefix(text[n:], "/G") {
		c.Grid, text = strings.ToUpper(text[:n]), text[n+2:]
	}
	c.comment(text)
}
