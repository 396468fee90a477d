package orbit

import (
	"math"
	"time"
)

const (
	day           = 24 * time.Hour
	minutesPerDay = 1440.0
	revolution    = 2 * math.Pi
	degree        = math.Pi / 180
)

// WGS-72, with which elements are fitted. The model's units are this radius and the minute.
const (
	earthRadius = 6378.135 // km
	earthMu     = 398600.8 // km³/s²
	j2          = 0.001082616
	j3          = -0.00000253881
	j4          = -0.00000165597
	earthSpin   = 4.37526908801129966e-3 // radians a minute
)

// ke is the mean motion of an orbit that grazes the surface, in radians a minute.
var ke = 60 / math.Sqrt(earthRadius*earthRadius*earthRadius/earthMu)

// WGS-84, on which maps and GPS receivers agree.
const (
	equatorRadius = 6378.137 // km
	flattening    = 1 / 298.257223563
	ellipsoidE2   = flattening * (2 - flattening)
)

// axisOf is Kepler's third law.
func axisOf(meanMotion float64) float64 { return math.Pow(ke/meanMotion, 2.0/3) }

// minutesBetween does not saturate after 292 years, as a time.Duration does.
func minutesBetween(from, to time.Time) float64 {
	return (float64(to.Unix()-from.Unix()) + float64(to.Nanosecond()-from.Nanosecond())/1e9) / 60
}

func daysSince2000(t time.Time) float64 {
	const noon2000 = 946728000
	return minutesBetween(time.Unix(noon2000, 0), t) / minutesPerDay
}

// siderealAngle is Greenwich mean sidereal time (IAU 1982) in radians, taking UT1 as UTC.
func siderealAngle(t time.Time) float64 {
	seconds := polynomial(daysSince2000(t)/36525, 67310.54841, 876600*3600+8640184.812866, 0.093104, -6.2e-6)
	return math.Mod(seconds/86400*revolution, revolution)
}

// polynomial takes its coefficients from the constant term up.
func polynomial(x float64, coefficients ...float64) (sum float64) {
	for i := len(coefficients) - 1; i >= 0; i-- {
		sum = sum*x + coefficients[i]
	}
	return sum
}

type vector struct{ x, y, z float64 }

func (v vector) plus(w vector) vector   { return vector{v.x + w.x, v.y + w.y, v.z + w.z} }
func (v vector) minus(w vector) vector  { return v.plus(w.times(-1)) }
func (v vector) times(k float64) vector { return vector{k * v.x, k * v.y, k * v.z} }
func (v vector) dot(w vector) float64   { return v.x*w.x + v.y*w.y + v.z*w.z }
func (v vector) length() float64        { return math.Sqrt(v.dot(v)) }

// state is a position in km and a velocity in km/s.
type state struct{ position, velocity vector }

// earthFixed turns a state from the model's frame (true equator, mean equinox) into one that turns with the Earth.
func (s state) earthFixed(t time.Time) state {
	sin, cos := math.Sincos(siderealAngle(t))
	rotate := func(v vector) vector { return vector{cos*v.x + sin*v.y, cos*v.y - sin*v.x, v.z} }
	position := rotate(s.position)
	ground := vector{-position.y, position.x, 0}.times(earthSpin / 60)
	return state{position, rotate(s.velocity).minus(ground)}
}

// site is a point fixed to the Earth, with its local directions.
type site struct{ position, east, north, up vector }

// newSite takes radians and km.
func newSite(latitude, longitude, height float64) site {
	sinLat, cosLat := math.Sincos(latitude)
	sinLon, cosLon := math.Sincos(longitude)
	up := vector{cosLat * cosLon, cosLat * sinLon, sinLat}
	normal := normalLength(sinLat)
	return site{
		position: up.times(normal + height).minus(vector{z: ellipsoidE2 * normal * sinLat}),
		east:     vector{-sinLon, cosLon, 0},
		north:    vector{-sinLat * cosLon, -sinLat * sinLon, cosLat},
		up:       up,
	}
}

// normalLength is the distance from the surface to the polar axis, straight down.
func normalLength(sinLatitude float64) float64 {
	return equatorRadius / math.Sqrt(1-ellipsoidE2*sinLatitude*sinLatitude)
}

// bearing is the compass direction of a vector, in degrees.
func (s site) bearing(v vector) float64 {
	return math.Mod(math.Atan2(v.dot(s.east), v.dot(s.north))/degree+360, 360)
}

// geodetic returns the latitude and longitude under a point, in radians.
func geodetic(p vector) (latitude, longitude float64) {
	fromAxis := math.Hypot(p.x, p.y)
	for range 6 { // each round gains two digits
		sin := math.Sin(latitude)
		latitude = math.Atan2(p.z+ellipsoidE2*normalLength(sin)*sin, fromAxis)
	}
	return latitude, math.Atan2(p.y, p.x)
}
