package nmea

import (
	"fmt"
	"strings"
)

// Waypoint is a named place. It is not where the receiver is, so it is no [Fix].
type Waypoint struct {
	Name                string
	Latitude, Longitude float64 // degrees north and east
}

// ParseWaypoint reads $GPWPL,latitude,N,longitude,E,name from any talker.
// It returns [ErrOther] for an intact sentence of another type.
func ParseWaypoint(line string) (Waypoint, error) {
	s, err := split(line)
	if err != nil {
		return Waypoint{}, err
	}
	if s.fix.Sentence != "WPL" {
		return Waypoint{}, ErrOther
	}
	s.need(5)
	s.position(1)
	name := strings.TrimSpace(s.field(5))
	if !s.fix.HasPosition || name == "" {
		s.fail("a waypoint needs a position and a name")
	}
	if s.err != nil {
		return Waypoint{}, fmt.Errorf("%s: %w", s.fields[0], s.err)
	}
	return Waypoint{name, s.fix.Latitude, s.fix.Longitude}, nil
}
