package gps

import (
	"strings"
	"time"

	"digid/internal/nmea"
)

// nmeaDecoder merges sentences: RMC has the date, course and speed, and GGA the altitude.
type nmeaDecoder struct {
	timeout     time.Duration
	rmc, gga    heard
	lastChecked time.Time
}

type heard struct {
	nmea.Fix
	at time.Time
}

func (d *nmeaDecoder) decode(line string, now time.Time) (Fix, error) {
	// A receiver may put binary messages, or an incomplete sentence, before the start.
	s, err := nmea.Parse(line[max(0, strings.LastIndexByte(line, '$')):])
	recent := func(t time.Time) bool { return !t.IsZero() && now.Sub(t) < d.timeout }
	switch {
	case err != nil:
		return Fix{}, errNoNews
	case s.Checked:
		d.lastChecked = now
	case recent(d.lastChecked): // from a receiver that sends checksums, this one lost its end
		return Fix{}, errNoNews
	}
	switch s.Sentence {
	case "RMC":
		d.rmc = heard{s, now}
	case "GGA":
		d.gga = heard{s, now}
	default:
		if recent(d.rmc.at) || recent(d.gga.at) {
			return Fix{}, errNoNews // GLL adds nothing to them
		}
	}
	// While the sentences disagree there is no fix, rather than one that comes and goes each second.
	if !s.Valid || recent(d.rmc.at) && !d.rmc.Valid || recent(d.gga.at) && !d.gga.Valid {
		return Fix{}, ErrNoFix
	}
	fix := Fix{Latitude: s.Latitude, Longitude: s.Longitude}
	if rmc := d.rmc; recent(rmc.at) {
		fix.Course, fix.HasCourse, fix.Speed, fix.HasSpeed = rmc.Course, rmc.HasCourse, rmc.Speed, rmc.HasSpeed
		if fix.Time = rmc.Time; !fix.Time.IsZero() && s.HasTimeOfDay {
			since := s.TimeOfDay - rmc.TimeOfDay
			fix.Time = fix.Time.Add(since - since.Round(24*time.Hour)) // across midnight too
		}
	}
	if recent(d.gga.at) {
		fix.Altitude, fix.HasAltitude = d.gga.Altitude, d.gga.HasAltitude
	}
	return fix, nil
}
