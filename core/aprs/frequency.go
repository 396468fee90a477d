package aprs

import "strings"

// Frequency is a voice channel that a station listens on, or that an object advertises.
type Frequency struct {
	MHz float64 `json:"mhz,omitempty"`
	// OffsetKHz is the transmit frequency minus MHz. It is 0 for simplex, and nil for the offset that
	// is usual in the area.
	OffsetKHz *float64 `json:"offset_khz,omitempty"`
	// ToneHz is a CTCSS tone, or 1750 for a tone burst.
	ToneHz float64 `json:"tone_hz,omitempty"`
	// DCS is a code's three octal digits.
	DCS     string  `json:"dcs,omitempty"`
	Narrow  bool    `json:"narrow,omitempty"`
	RangeKm float64 `json:"range_km,omitempty"`
}

// ctcssTones restores the tenths that a packet leaves out.
var ctcssTones = [...]float64{
	67.0, 69.3, 71.9, 74.4, 77.0, 79.7, 82.5, 85.4, 88.5, 91.5, 94.8, 97.4, 100.0, 103.5, 107.2, 110.9, 114.8,
	118.8, 123.0, 127.3, 131.8, 136.5, 141.3, 146.2, 151.4, 156.7, 159.8, 162.2, 165.5, 167.9, 171.3, 173.8, 177.3,
	179.9, 183.5, 186.2, 189.9, 192.8, 196.6, 199.5, 203.5, 206.5, 210.7, 218.1, 225.7, 229.1, 233.6, 241.8, 250.3, 254.1,
}

// microwaveHundreds is what the letters from "A" stand for in the first place: A96.000MHz is 1296 MHz.
var microwaveHundreds = [...]int{12, 23, 24, 34, 56, 57, 58, 101, 102, 103, 104, 105, 240, 241, 242}

// frequency reads a frequency that starts the text or is the object's name, with its settings, and returns
// the rest.
func (c *Content) frequency(text string) string {
	const fieldLen = len("146.520MHz")
	mhz, n := megahertz(text)
	if n > 0 && len(text) >= fieldLen && (n == 7 || text[6] == ' ') && strings.EqualFold(text[7:fieldLen], "MHz") {
		if text[7:fieldLen] != "MHz" {
			c.problem("non-standard-frequency", "Radios cannot tune to "+quote(text[:fieldLen])+", because of its letter case.",
				"Write "+quote(text[:7]+"MHz")+".")
		}
		text = text[fieldLen:]
		if fits(text, "T999") || fits(text, "C999") || fits(text, "+999") || fits(text, "-999") {
			c.problem("non-standard-frequency", "The tone or offset "+quote(text[:4])+" follows the frequency without a space.",
				`Put a space before each part, as in "147.030MHz T088 +060".`)
		}
	} else if mhz, n = megahertz(c.Name); n == 0 {
		return text
	}
	c.Frequency = &Frequency{MHz: mhz}
	for {
		word, rest, _ := strings.Cut(strings.TrimLeft(text, " "), " ")
		if !c.Frequency.setting(word) {
			return text
		}
		text = rest
	}
}

// megahertz reads FFF.FFF or FFF.FF, and returns how long it is, or 0.
func megahertz(s string) (mhz float64, n int) {
	if s == "" || !fits(s[1:], "99.99") {
		return 0, 0
	}
	var hundreds int
	switch letter := int(s[0]) - 'A'; {
	case isDigit(s[0]):
		hundreds = whole(s[:1])
	case 0 <= letter && letter < len(microwaveHundreds):
		hundreds = microwaveHundreds[letter]
	default:
		return 0, 0
	}
	kHz, n := hundreds*100_000+whole(s[1:3])*1000+whole(s[4:6])*10, 6
	if fits(s[6:], "9") {
		kHz, n = kHz+whole(s[6:7]), 7
	}
	return float64(kHz) / 1000, n
}

// setting reads a word such as T088, D023, -060 or R25m.
func (f *Frequency) setting(word string) bool {
	if len(word) != 4 {
		return false
	}
	letter, value := word[0]|0x20, word[1:]
	switch number := all(value, isDigit); {
	case number && (word[0] == '+' || word[0] == '-'):
		kHz := 10 * whole(value)
		if word[0] == '-' {
			kHz = -kHz
		}
		f.OffsetKHz = new(float64(kHz))
	case fits(word, "R99m"):
		f.RangeKm = tidy(float64(whole(value[:2])) * kmPerMile)
	case fits(word, "R99k"):
		f.RangeKm = float64(whole(value[:2]))
	case word == "1750" || word == "l750":
		f.ToneHz = 1750
	case number && (letter == 't' || letter == 'c'):
		f.ToneHz = ctcss(whole(value))
	case number && letter == 'd':
		f.DCS = value
	case letter != 't' || value != "off":
		return false
	}
	f.Narrow = f.Narrow || isLower(word[0])
	return true
}

func ctcss(hertz int) float64 {
	for _, tone := range ctcssTones {
		if int(tone) == hertz {
			return tone
		}
	}
	return float64(hertz)
}
