package atlas

import (
	"slices"
	"time"

	"digid/core/aprs"
)

const (
	maxTrail  = 50
	maxRoutes = 4
	// A mark that is within stepKm of its last point has not moved: a GPS at rest wanders so far.
	stepKm = 0.05
	// copyWindow is how late a copy of a packet may come. It must not take the trail back to where it was.
	copyWindow = 2 * time.Minute
)

// Moment is a time that stays true when the clock is set. Zero is never, and a later one is greater.
type Moment int64

// start is the moment at which the station started, in seconds. Those of earlier runs lie before it.
const start Moment = 1 << 40

func (a *Atlas) now() Moment { return start.add(a.station.Uptime()) }

func (m Moment) add(d time.Duration) Moment { return m + Moment(d/time.Second) }

// Uptime returns the station's uptime at that moment, which is negative for an earlier run.
func (m Moment) Uptime() time.Duration { return time.Duration(m-start) * time.Second }

// Mark is a station or an object. It does not change once it is in an atlas, and its text is safe to show.
type Mark struct {
	Name   string `json:"name"`
	Object bool   `json:"object,omitempty"`
	// Owner is the station that sent an object.
	Owner string `json:"owner,omitempty"`
	// Internet says that its own transmitter was never heard, only the internet or a gateway from there.
	Internet bool      `json:"internet,omitempty"`
	Ports    []Hearing `json:"ports"`
	// Repeated is when this station last repeated a packet that it had heard direct.
	// Shared is when a packet last came whose first digipeater was another.
	Repeated Moment `json:"repeated,omitempty"`
	Shared   Moment `json:"shared,omitempty"`

	// Trail ends where it is now. It is empty if it has sent no position.
	Trail     []Point  `json:"trail,omitempty"`
	Symbol    string   `json:"symbol,omitempty"`
	Comment   string   `json:"comment,omitempty"`
	Course    *float64 `json:"course,omitempty"`
	SpeedKmh  *float64 `json:"speed,omitempty"`
	AltitudeM *float64 `json:"altitude,omitempty"`
	Ambiguity int      `json:"ambiguity,omitempty"`

	Status    string        `json:"status,omitempty"`
	StatusAt  Moment        `json:"status_at,omitempty"`
	Weather   *aprs.Weather `json:"weather,omitempty"`
	WeatherAt Moment        `json:"weather_at,omitempty"`

	Revision uint64 `json:"-"`
}

// Hearing is when one port last heard of a mark.
type Hearing struct {
	Port   string `json:"port"`
	Last   Moment `json:"last"`
	Direct Moment `json:"direct,omitempty"`
}

// Point is a place of a mark, with the last packet that gave it.
type Point struct {
	Latitude  float32 `json:"y"`
	Longitude float32 `json:"x"`
	At        Moment  `json:"t"`
	// Routes has an entry for each way by which the packet came on the air: its digipeaters with commas between, or "" for direct.
	Routes []string `json:"via,omitempty"`
	// sum tells a copy of the packet from a new one.
	sum uint32
}

// Position returns the place.
func (p Point) Position() aprs.Position {
	return aprs.Position{Latitude: float64(p.Latitude), Longitude: float64(p.Longitude)}
}

// ID tells an object from a station of the same name.
func ID(name string, object bool) string {
	if object {
		return "object " + name
	}
	return "station " + name
}

// ID is the mark's key.
func (m *Mark) ID() string { return ID(m.Name, m.Object) }

// Last is when any port last heard of it.
func (m *Mark) Last() (last Moment) {
	for _, h := range m.Ports {
		last = max(last, h.Last)
	}
	return last
}

func (m *Mark) hear(port string, direct bool, now Moment) {
	m.Ports = slices.Clone(m.Ports)
	i := slices.IndexFunc(m.Ports, func(h Hearing) bool { return h.Port == port })
	if i < 0 {
		i, m.Ports = len(m.Ports), append(m.Ports, Hearing{Port: port})
	}
	if m.Ports[i].Last = now; direct {
		m.Ports[i].Direct = now
	}
}

// reach adds a point to the trail. It reports false for a copy of an earlier packet, which adds only its route.
func (m *Mark) reach(p Point) (isNew bool) {
	trail := append(make([]Point, 0, len(m.Trail)+1), m.Trail...)
	for i := len(trail) - 1; i >= 0 && trail[i].At.add(copyWindow) > p.At; i-- {
		if old := &trail[i]; old.sum == p.sum {
			for _, route := range p.Routes {
				if len(old.Routes) < maxRoutes && !slices.Contains(old.Routes, route) {
					old.Routes = append(slices.Clip(old.Routes), route)
				}
			}
			m.Trail = trail
			return false
		}
	}
	// The last point follows the mark, and stays behind once it is a step from the one before. So a slow walk leaves a trail too.
	near := func(a, b Point) bool { return a.Position().Distance(b.Position()) < stepKm }
	if n := len(trail); n > 0 && near(trail[n-1], p) && (n > 1 && near(trail[n-2], trail[n-1]) || samePlace(trail[n-1], p)) {
		trail = trail[:n-1]
	}
	m.Trail = append(trail[max(0, len(trail)+1-maxTrail):], p)
	return true
}

func samePlace(a, b Point) bool { return a.Latitude == b.Latitude && a.Longitude == b.Longitude }
