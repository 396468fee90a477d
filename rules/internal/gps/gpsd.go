package gps

import (
	"cmp"
	"encoding/json"
	"math"
	"time"
)

const gpsdWatch = `?WATCH={"enable":true,"json":true};` + "\n"

// tpv is gpsd's time-position-velocity report, as in gpsd_json(5).
type tpv struct {
	Class, Device, Time string
	Mode, Status        int
	Lat, Lon            *float64
	Track, Speed        *float64 // degrees, and metres a second
	AltMSL, Alt         *float64 // before gpsd 3.20 there was only alt
}

const (
	mode2D, mode3D                       = 2, 3
	statusDeadReckoning, statusSimulated = 5, 8
	knot                                 = 1852.0 / 3600 // m/s
)

// gpsdDecoder stays with one of gpsd's devices for as long as that has a fix.
type gpsdDecoder struct {
	timeout time.Duration
	device  string
	until   time.Time

	track, speed, altitude held
}

// held keeps the last value for a short time, because gpsd leaves a value out of a report until the NMEA
// sentence with that value has come.
type held struct {
	value *float64
	until time.Time
}

func (h *held) or(value *float64, now time.Time) *float64 {
	const cycle = 2 * time.Second
	if value != nil || now.After(h.until) {
		*h = held{value, now.Add(cycle)}
	}
	return h.value
}

func (d *gpsdDecoder) decode(line string, now time.Time) (Fix, error) {
	var r tpv
	switch err := json.Unmarshal([]byte(line), &r); {
	case err != nil || r.Class != "TPV" || r.Device != d.device && now.Before(d.until):
		return Fix{}, errNoNews
	case r.Mode < mode2D || r.Status == statusDeadReckoning || r.Status == statusSimulated:
		*d = gpsdDecoder{timeout: d.timeout}
		return Fix{}, ErrNoFix
	case r.Lat == nil || r.Lon == nil || math.Abs(*r.Lat) > 90 || math.Abs(*r.Lon) > 180:
		return Fix{}, errNoNews
	}
	d.device, d.until = r.Device, now.Add(d.timeout)
	r.Track, r.Speed = d.track.or(r.Track, now), d.speed.or(r.Speed, now)
	fix := Fix{Latitude: *r.Lat, Longitude: *r.Lon}
	if t, err := time.Parse(time.RFC3339, r.Time); err == nil {
		fix.Time = t.UTC()
	}
	if r.Track != nil && *r.Track >= 0 {
		fix.Course, fix.HasCourse = math.Mod(*r.Track, 360), true
	}
	if r.Speed != nil && *r.Speed >= 0 {
		fix.Speed, fix.HasSpeed = *r.Speed/knot, true
	}
	if r.Mode < mode3D {
		r.AltMSL, r.Alt = nil, nil
	}
	if altitude := d.altitude.or(cmp.Or(r.AltMSL, r.Alt), now); altitude != nil {
		fix.Altitude, fix.HasAltitude = *altitude, true
	}
	return fix, nil
}
