package atlas

import (
	"hash/crc32"
	"regexp"
	"slices"
	"strings"

	"digid/core"
	"digid/core/aprs"
	"digid/core/ax25"
	"digid/internal/inspect"
)

// maxText is the most bytes that are kept of a comment or a status.
const maxText = 160

// unnamed stands in a route for a digipeater that did not add its callsign.
const unnamed = "?"

// alias matches an address that names no digipeater: WIDE2, SP1, RELAY.
var alias = regexp.MustCompile(`^([A-Z]+[1-7]|WIDE|RELAY|TRACE)$`)

// sighting is one packet, as the map takes it.
type sighting struct {
	source  string
	info    string
	content *aprs.Content
	port    string
	// routes is empty unless it came on the air from its source.
	routes           []string
	internet, direct bool
}

// Observe takes in a packet that was heard, or an object that the station sent itself.
func (a *Atlas) Observe(e core.Event) {
	if d := e.Decision; d != nil && d.Packet != nil && d.Packet.Frame.IsAPRS() {
		a.heard(d)
	} else if t := e.Sent; t != nil && t.Origin != core.OriginRepeat && t.Frame.IsAPRS() {
		if content := aprs.Decode(t.Frame); isObject(&content) {
			a.object(sighting{source: t.Frame.Source.String(), info: t.Frame.Info(), content: &content, port: t.Port})
		}
	}
}

func isObject(c *aprs.Content) bool { return c.Kind == aprs.KindObject || c.Kind == aprs.KindItem }

func (a *Atlas) isOwn(address ax25.Address) bool {
	s := a.station.Settings()
	return address.Is(s.Call) || slices.ContainsFunc(s.Ports, func(p core.Port) bool { return address.Is(p.Call) })
}

func (a *Atlas) heard(d *core.Decision) {
	p := d.Packet
	if a.isOwn(p.Frame.Source) {
		return
	}
	onAir := p.Medium == core.Radio
	s := sighting{
		source: p.Frame.Source.String(), info: p.Frame.Info(), content: p.Content(), port: p.Port,
		internet: p.Medium == core.Internet, direct: onAir && p.Direct,
	}
	if onAir {
		s.routes = []string{route(p)}
	}
	m := a.edit(inspect.Printable(s.source), false)
	if fate, _ := d.Headline(); s.direct && fate == core.FateRepeated {
		m.Repeated = a.now()
	}
	if d.Resumed { // all else was taken in when it was heard
		if len(m.Ports) > 0 {
			a.put(m)
		}
		return
	}
	if onAir && !p.Direct && (p.Frame.Used() == 0 || !a.isOwn(p.Frame.Path[0])) {
		m.Shared = a.now()
	}
	a.sender(m, s)
	for inner := s.content.Inner; inner != nil && !a.isOwn(inner.Frame.Source); inner = inner.Inner {
		carried := sighting{source: inner.Source, info: inner.Frame.Info(), content: &inner.Content, port: p.Port, internet: true}
		a.sender(a.edit(inspect.Printable(inner.Source), false), carried)
	}
}

// route names the digipeaters that a packet came through. A spent alias after a callsign is that digipeater's own doing.
func route(p *core.Packet) string {
	var names []string
	afterCall := false
	for _, address := range p.Frame.Path[:p.Frame.Used()] {
		switch {
		case !alias.MatchString(address.Call):
			names, afterCall = append(names, inspect.Printable(address.String())), true
		case afterCall:
			afterCall = false
		default:
			names = append(names, unnamed)
		}
	}
	if len(names) == 0 && !p.Direct {
		return unnamed
	}
	return strings.Join(names, ",")
}

// sender notes a packet under its source, and under the object that it tells of.
func (a *Atlas) sender(m *Mark, s sighting) {
	c := s.content
	if isObject(c) {
		a.object(s)
	} else {
		a.describe(m, s)
		if there, ok := c.SenderPosition(); ok && s.direct && onTheGround(c) {
			a.coverage.note(a.station.Position(), there, Reach{Port: s.port, Call: m.Name, At: a.now()})
		}
	}
	if c.Kind == aprs.KindStatus {
		m.Status, m.StatusAt = text(c.Comment), a.now()
	}
	if !m.Internet || !s.internet || len(m.Trail) > 0 { // the internet has too many stations to keep those with no place
		a.keep(m, s)
	}
}

func (a *Atlas) object(s sighting) {
	m := a.edit(inspect.Printable(s.content.Name), true)
	if alive := s.content.Alive; alive != nil && !*alive {
		a.remove(m.ID())
		return
	}
	m.Owner = inspect.Printable(s.source)
	if a.describe(m, s); len(m.Trail) > 0 {
		a.keep(m, s)
	}
}

func (a *Atlas) keep(m *Mark, s sighting) {
	m.Internet = m.Internet && s.internet
	m.hear(s.port, s.direct, a.now())
	a.put(m)
}

// describe takes in a packet's place and weather.
func (a *Atlas) describe(m *Mark, s sighting) {
	c := s.content
	if hasFix(c) {
		// A gateway may take the end of the line off a packet.
		sum := crc32.ChecksumIEEE([]byte(strings.TrimRight(s.info, " \r\n")))
		if !m.reach(Point{float32(c.Latitude), float32(c.Longitude), a.now(), s.routes, sum}) {
			return
		}
		m.Course, m.SpeedKmh, m.AltitudeM, m.Ambiguity = c.Course, c.SpeedKmh, c.AltitudeM, c.Ambiguity
		if c.Symbol != "" {
			m.Symbol = inspect.Printable(c.Symbol)
		}
		if c.Kind != aprs.KindStatus {
			m.Comment = text(c.Comment)
		}
	}
	if c.Weather != nil {
		m.Weather, m.WeatherAt = c.Weather, a.now()
	}
}

// hasFix is false for 0° 0°, which trackers send before their GPS knows better.
func hasFix(c *aprs.Content) bool { return c.Position != nil && *c.Position != aprs.Position{} }

func text(s string) string {
	if len(s) > maxText {
		return inspect.Printable(s[:maxText]) + "…"
	}
	return inspect.Printable(s)
}
