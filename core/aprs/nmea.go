package aprs

import (
	"errors"
	"fmt"
	"strings"

	"digid/core/ax25"
	"digid/internal/nmea"
)

// rawSentence reads what a GPS receiver or a weather station wrote, starting with "$".
func (c *Content) rawSentence(dest, info string) {
	if data, ok := strings.CutPrefix(info, "$ULTW"); ok {
		c.ultimeter(data, packetLayout)
		return
	}
	// Trackers add a comment after the checksum.
	sentence, rest := info, ""
	if star := strings.IndexByte(info, '*'); star >= 0 && star+3 < len(info) {
		sentence, rest = info[:star+3], info[star+3:]
	}
	fix, err := nmea.Parse(sentence)
	if errors.Is(err, nmea.ErrOther) {
		c.waypoint(dest, sentence, rest)
		return
	}
	c.Kind, c.Format = KindPosition, FormatNMEA
	switch {
	case err != nil:
		c.badSentence(err)
	case !fix.Valid && !isEstimate(fix, sentence):
		c.badPosition("The GPS receiver has no fix.", "Send no position until it has one.")
	default:
		// The sentence has all its digits already, so a !DAO! must not move it.
		c.comment(rest)
		c.useFix(fix)
		c.Symbol = destinationSymbol(dest)
	}
}

// waypoint reads WPL as an item: it is a named place, and not where the sender is.
func (c *Content) waypoint(dest, sentence, rest string) {
	w, err := nmea.ParseWaypoint(sentence)
	if errors.Is(err, nmea.ErrOther) {
		c.Comment = sentence + rest
		c.problem("bad-nmea", "The sentence is not RMC, GGA, GLL or WPL, so it gives no position.", "Send an APRS position report.")
		return
	}
	if c.Kind, c.Format = KindItem, FormatNMEA; err != nil {
		c.badSentence(err)
		return
	}
	c.comment(rest)
	c.Name, c.Alive, c.Position, c.Symbol = w.Name, new(true), &Position{w.Latitude, w.Longitude}, destinationSymbol(dest)
}

func (c *Content) badSentence(err error) {
	c.problem("bad-nmea", "The sentence cannot be read: "+ax25.Escape(err.Error())+".",
		"Check the serial line from the GPS receiver to the TNC.")
}

// isEstimate reports whether the receiver reports as valid a position that it did not measure, as
// in a tunnel. That is not good enough for a beacon of our own, but it is what this sender reports.
func isEstimate(fix nmea.Fix, sentence string) bool {
	if !fix.HasPosition {
		return false
	}
	fields := strings.Split(sentence, ",")
	return fix.Sentence == "RMC" && fields[2] == "A" || fix.Sentence == "GGA" && "6" <= fields[6] && fields[6] <= "8"
}

func (c *Content) useFix(fix nmea.Fix) {
	c.Position = &Position{fix.Latitude, fix.Longitude}
	if fix.HasTimeOfDay {
		s := int(fix.TimeOfDay.Seconds())
		c.Timestamp = fmt.Sprintf("%02d%02d%02dh", s/3600, s/60%60, s%60)
	}
	if fix.HasCourse {
		c.Course = new(fix.Course)
	}
	if fix.HasSpeed {
		c.SpeedKmh = measured(fix.Speed * kmhPerKnot)
	}
	if fix.HasAltitude {
		c.AltitudeM = measured(fix.Altitude)
	}
}

// symbolRuns map two letters of a destination address to a symbol. The first letter selects a table
// and a range of symbol codes, and the second selects a code in that range.
var symbolRuns = [...]struct{ primary, alternate, first, last, code byte }{
	{'B', 'O', 'B', 'P', '!'},
	{'P', 'A', '0', '9', '0'},
	{'M', 'N', 'R', 'X', ':'},
	{'P', 'A', 'A', 'Z', 'A'},
	{'H', 'D', 'S', 'X', '['},
	{'L', 'S', 'A', 'Z', 'a'},
	{'J', 'Q', '1', '4', '{'},
}

// destinationSymbol reads GPSxyz, GPSCnn or GPSEnn: a raw sentence has no other place for a symbol.
func destinationSymbol(dest string) string {
	if len(dest) < 5 || dest[:3] != "GPS" && dest[:3] != "SPC" && dest[:3] != "SYM" {
		return ""
	}
	name := dest[3:]
	if fits(name, "C99") || fits(name, "E99") {
		symbol := string([]byte{`/\`[(name[0]-'C')/2], byte(' ' + whole(name[1:3]))})
		if validSymbol(symbol) {
			return symbol
		}
	}
	for _, run := range symbolRuns {
		code := run.code + name[1] - run.first
		switch {
		case name[1] < run.first || name[1] > run.last:
		case name[0] == run.primary:
			return string([]byte{'/', code})
		case name[0] == run.alternate && len(name) > 2 && isSymbolTable(name[2]):
			return string([]byte{name[2], code})
		case name[0] == run.alternate:
			return string([]byte{'\\', code})
		}
	}
	return ""
}
