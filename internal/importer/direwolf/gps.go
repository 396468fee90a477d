package direwolf

import (
	"cmp"
	"errors"
	"math"
	"strings"
	"time"
)

const kmPerMile = 1.609344

// gps is the lines that become the add-on gps.
type gps struct {
	receiver, smart, beacon *statement
	source, schedule        []setting
}

type setting struct {
	key   string
	value any
}

func (m *importer) receiver(s *statement) error {
	if s.keyword == "GPSD" {
		address, err := hostAndPort(cmp.Or(s.Arg(0), "127.0.0.1"), cmp.Or(s.Arg(1), "2947"))
		if err != nil {
			return err
		}
		m.gps.source = []setting{{"gpsd", address}}
	} else {
		speed, err := whole(cmp.Or(s.Arg(1), "4800"), 300, 115200)
		if err != nil || strings.TrimSpace(s.Arg(0)) == "" {
			return cmp.Or(err, errors.New("it needs a serial port"))
		}
		m.gps.source = []setting{{"device", s.Arg(0)}, {"speed", speed}}
	}
	m.replace(s, "receiver")
	m.gps.receiver = s
	return nil
}

func (m *importer) smartBeaconing(s *statement) error {
	args := []string{"60", "3:00", "5", "30:00", "0:15", "30", "255"}
	for i := range min(len(args), len(s.Args)) {
		args[i] = s.Arg(i)
	}
	fast, err1 := number(args[0], 2, 1000)
	fastRate, err2 := interval(args[1])
	slow, err3 := number(args[2], 0, fast)
	slowRate, err4 := interval(args[3])
	turnTime, err5 := interval(args[4])
	angle, err6 := number(args[5], 1, 180)
	slope, err7 := number(args[6], 0, 6000)
	if err := cmp.Or(err1, err2, err3, err4, err5, err6, err7); err != nil {
		return err
	}
	if fastRate < 10*time.Second || slowRate < fastRate || turnTime < 5*time.Second || max(slowRate, turnTime) > day {
		return errors.New("the fast rate must be at least 0:10, the slow rate between that and a day, and the turn time at least 0:05")
	}
	metric := func(miles float64) float64 { return math.Round(miles * kmPerMile) }
	m.replace(s, "smart")
	m.gps.smart, m.gps.schedule = s, []setting{
		{"fast_speed", metric(fast)}, {"fast_interval", duration(fastRate)}, {"slow_speed", metric(slow)}, {"slow_interval", duration(slowRate)},
		{"turn_time", duration(turnTime)}, {"turn_angle", angle}, {"turn_slope", metric(slope)},
	}
	s.Note("the speeds are now in km/h")
	return nil
}

func (m *importer) tracker(b *beacon) error {
	switch {
	case m.gps.receiver == nil:
		return errors.New("it needs GPSD or GPSNMEA")
	case m.gps.beacon != nil:
		b.Unsupported("the add-on gps has one beacon, that of line %d; its ports may be several", m.gps.beacon.Number)
		return nil
	case b.every < 10*time.Second || b.every > day:
		return errors.New("every must be between 0:10 and a day")
	}
	comment := b.frequency() + b.option("COMMENT")
	if len(comment) > 200 || strings.ContainsFunc(comment, func(r rune) bool { return r < ' ' || r == 0x7f }) {
		return errors.New("the comment must be one line of at most 200 bytes")
	}
	m.gps.beacon = b.statement
	t := m.Addon("gps")
	t.Set("ports", []string{b.port}, b.Line)
	t.Set("symbol", b.symbol())
	t.Set("altitude", b.number("ALT", -500, 100000) > 0)
	b.setRoute(t, "dest")
	if comment != "" {
		t.Set("comment", comment)
	}
	if compressed, digits := b.precision(); compressed {
		t.Set("compressed", true)
	} else if digits > 0 {
		t.Set("ambiguity", digits)
	}
	if m.gps.smart == nil {
		m.gps.schedule = []setting{{"fast_interval", duration(b.every)}, {"slow_interval", duration(b.every)}, {"turn_angle", 180}}
	}
	b.Change("the first beacon follows the first fix, and says that the station takes messages")
	return nil
}

func (m *importer) finishGPS() {
	g := m.gps
	if g.smart != nil && g.beacon == nil {
		g.smart.Skip("there is no TBEACON")
	}
	if g.receiver == nil {
		return
	}
	t := m.Addon("gps")
	for _, s := range g.source {
		t.Set(s.key, s.value, g.receiver.Line)
	}
	if g.beacon == nil {
		t.Explain("ports", []string{}, "no beacons")
		return
	}
	for _, s := range g.schedule {
		t.Set(s.key, s.value, cmp.Or(g.smart, g.beacon).Line)
	}
}
