package atlas

import (
	"slices"

	"digid/core/aprs"
)

const (
	// SectorDegrees is the width of the directions in which coverage is kept.
	SectorDegrees = 10
	// maxReaches is how many are kept for one port and sector.
	maxReaches = 8
	// Beyond maxReachKm a position is more likely wrong than heard.
	maxReachKm = 1000
	// What is higher than maxAltitudeM flies, and says nothing of the coverage on the ground.
	maxAltitudeM = 5000
	// When the station has moved by movedKm, its coverage starts again.
	movedKm = 5
)

// flying has the symbols of balloons, aircraft, rockets and satellites.
var flying = []string{"/O", "/'", "/^", "/X", "/g", "/S", `\O`, `\^`, `\S`}

// Reach is a station that was heard direct, and farther away in its sector than any since.
// So the first reach after a time is the farthest since that time.
type Reach struct {
	Port string `json:"port"`
	// Sector counts clockwise from the one that starts at north.
	Sector int     `json:"sector"`
	Km     float64 `json:"km"`
	Call   string  `json:"call"`
	At     Moment  `json:"at"`
}

// coverage is how far the station hears. Reaches is replaced and never changed; the oldest come first.
type coverage struct {
	Origin  aprs.Position `json:"origin"`
	Reaches []Reach       `json:"reaches"`
	unsaved bool
}

// onTheGround is true for a packet that says exactly where on the ground its sender is.
func onTheGround(c *aprs.Content) bool {
	symbol := c.Symbol
	if len(symbol) == 2 && symbol[0] != '/' {
		symbol = `\` + symbol[1:] // without its overlay
	}
	return hasFix(c) && c.Ambiguity < 3 && c.Format != aprs.FormatGrid && !slices.Contains(flying, symbol) &&
		(c.AltitudeM == nil || *c.AltitudeM <= maxAltitudeM)
}

func (c *coverage) note(here *aprs.Position, there aprs.Position, r Reach) {
	if here == nil {
		return
	}
	if here.Distance(c.Origin) > movedKm {
		*c = coverage{Origin: *here, unsaved: true}
	}
	r.Km, r.Sector = here.Distance(there), int(here.Bearing(there))/SectorDegrees
	if r.Km > maxReachKm {
		return
	}
	reaches, rivals := make([]Reach, 0, len(c.Reaches)+1), 0
	for _, old := range c.Reaches {
		if old.Port == r.Port && old.Sector == r.Sector {
			// If there are too many the latest makes room, since it is the nearest.
			if rivals++; old.Km <= r.Km || rivals >= maxReaches {
				continue
			}
		}
		reaches = append(reaches, old)
	}
	c.Reaches, c.unsaved = append(reaches, r), true
}

func (c *coverage) expire(oldest Moment) {
	for len(c.Reaches) > 0 && c.Reaches[0].At < oldest {
		c.Reaches, c.unsaved = c.Reaches[1:], true
	}
}
