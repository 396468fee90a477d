// Package nmea reads the position sentences of NMEA 0183: RMC, GGA, GLL and WPL, from any talker.
package nmea

import (
	"errors"
	"fmt"
	"strings"
	"time"
)

// MaxLength is the longest sentence that Parse takes, in bytes. The standard allows 82,
// but precise receivers send more digits.
const MaxLength = 256

var (
	// ErrChecksum is returned for a sentence that was damaged on its way.
	ErrChecksum = errors.New("wrong NMEA checksum")
	// ErrOther is returned for an intact sentence that is not RMC, GGA or GLL.
	ErrOther = errors.New("not an RMC, GGA or GLL sentence")
)

// Fix is what one sentence says. A value counts only where its Has field is set.
type Fix struct {
	Talker   string // "GP", "GN", ...
	Sentence string // "RMC", "GGA" or "GLL"
	Checked  bool   // it had a checksum

	// Valid says that there is a position and that the receiver measured it. A receiver
	// without a fix often repeats its last position, or estimates one.
	Valid bool

	Latitude, Longitude float64       // degrees north and east
	TimeOfDay           time.Duration // since midnight UTC
	Time                time.Time     // date and time, which only RMC has; else zero
	Course              float64       // degrees from true north, 0 up to but not 360
	Speed               float64       // knots
	Altitude            float64       // metres above mean sea level
	Satellites          int           // in use; 0 if not given

	HasPosition, HasTimeOfDay, HasCourse, HasSpeed, HasAltitude bool
}

// Parse reads one sentence, with or without checksum and line end. A receiver's report
// that it has no fix is not an error: it gives a Fix that is not Valid.
func Parse(line string) (Fix, error) {
	s, err := split(line)
	if err != nil {
		return Fix{}, err
	}
	switch s.fix.Sentence {
	case "RMC":
		s.readRMC()
	case "GGA":
		s.readGGA()
	case "GLL":
		s.readGLL()
	default:
		return Fix{}, ErrOther
	}
	if s.err != nil {
		return Fix{}, fmt.Errorf("%s: %w", s.fields[0], s.err)
	}
	s.fix.Valid = s.fix.Valid && s.fix.HasPosition
	return s.fix, nil
}

// split checks what all sentences have in common.
func split(line string) (sentence, error) {
	line = strings.Trim(line, blanks)
	if len(line) > MaxLength {
		return sentence{}, fmt.Errorf("NMEA sentence of %d bytes; the limit is %d", len(line), MaxLength)
	}
	if !strings.HasPrefix(line, "$") {
		return sentence{}, errors.New(`an NMEA sentence starts with "$"`)
	}
	body, checksum := cutChecksum(line)
	if checksum == ChecksumWrong {
		return sentence{}, fmt.Errorf("%w: %s, but the sentence sums to %02X", ErrChecksum, line[len(line)-2:], Sum(body))
	}
	if strings.ContainsAny(body, "*$") {
		return sentence{}, fmt.Errorf("%w: the sentence is cut off or has text after its end", ErrChecksum)
	}
	s := sentence{fields: strings.Split(body, ",")}
	address := s.fields[0]
	// A leading P marks a maker's own sentence: Garmin's PGRMC is no RMC.
	if len(address) != 5 || address[0] == 'P' || !isLetter(address[0]) || !isLetter(address[1]) {
		return sentence{}, ErrOther
	}
	s.fix = Fix{Talker: address[:2], Sentence: address[2:], Checked: checksum == ChecksumRight}
	return s, nil
}

func isLetter(c byte) bool { return 'A' <= c && c <= 'Z' }

// $GPRMC,time,status,latitude,N,longitude,E,speed,course,date,variation,E,mode
func (s *sentence) readRMC() {
	s.need(9)
	s.timeOfDay(1)
	s.fix.Valid = s.status(2) && s.measured(12)
	s.position(3)
	s.fix.Speed, s.fix.HasSpeed = s.number(7, "speed", 0, maxKnots)
	s.fix.Course, s.fix.HasCourse = s.number(8, "course", 0, 360)
	if s.fix.Course == 360 {
		s.fix.Course = 0
	}
	s.date(9)
}

// $GPGGA,time,latitude,N,longitude,E,quality,satellites,dilution,altitude,M,...
func (s *sentence) readGGA() {
	s.need(6)
	s.timeOfDay(1)
	s.position(2)
	// Qualities 6 to 8 are dead reckoning, manual input and simulation; 9 is SBAS.
	quality := s.whole(6, "fix quality", 9)
	s.fix.Valid = 1 <= quality && quality <= 5 || quality == 9
	s.fix.Satellites = s.whole(7, "satellite count", 255)
	s.fix.Altitude, s.fix.HasAltitude = s.number(9, "altitude", minMetres, maxMetres)
	if unit := s.field(10); s.fix.HasAltitude && unit != "M" && unit != "" {
		s.fail("altitude unit %q is not M", unit)
	}
}

// $GPGLL,latitude,N,longitude,E,time,status,mode. Before NMEA 2.0 it ended after the position.
func (s *sentence) readGLL() {
	s.need(4)
	s.position(1)
	s.timeOfDay(5)
	s.fix.Valid = len(s.fields) <= 6 || s.status(6) && s.measured(7)
}
