package inspect

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"digid/core/aprs"
	"digid/core/ax25"
)

// Describe says in words what a frame holds, one fact a line. The lines are safe for a terminal.
// The content is what was decoded from the frame.
func Describe(f ax25.Frame, c aprs.Content) []string {
	lines := describe(f, c)
	for i, line := range lines {
		lines[i] = printable(line, true)
	}
	return lines
}

func describe(f ax25.Frame, c aprs.Content) []string {
	lines := slices.Concat([]string{headline(f, c)}, route(f), link(f), device(c), place(c), motion(c), radio(c), finder(c.DF), voice(c.Frequency),
		weather(c.Weather), telemetry(c.Telemetry), definition(c.Definition), texts(c))
	if c.Inner != nil {
		for _, line := range describe(c.Inner.Frame, c.Inner.Content) {
			lines = append(lines, "  "+line)
		}
	}
	return lines
}

// phrase gathers the parts of one line.
type phrase []string

func (p *phrase) addIf(known bool, format string, args ...any) {
	if known {
		*p = append(*p, fmt.Sprintf(format, args...))
	}
}

func (p *phrase) number(format string, v *float64) {
	if v != nil {
		p.addIf(true, format, *v)
	}
}

// line returns no line if there is nothing to say.
func (p phrase) line(label string) []string {
	if len(p) == 0 {
		return nil
	}
	return []string{label + ": " + strings.Join(p, ", ")}
}

var kindNames = map[aprs.Kind]string{
	aprs.KindUnknown:      "Unreadable or non-APRS packet",
	aprs.KindPosition:     "Position report",
	aprs.KindObject:       "Object",
	aprs.KindItem:         "Item",
	aprs.KindStatus:       "Status report",
	aprs.KindQuery:        "Query to all stations",
	aprs.KindCapabilities: "Capabilities",
	aprs.KindTelemetry:    "Telemetry",
	aprs.KindWeather:      "Weather report",
	aprs.KindThirdParty:   "Third-party packet",
	aprs.KindUserDefined:  "User-defined data",
	aprs.KindTest:         "Test data",
}

func headline(f ax25.Frame, c aprs.Content) string {
	if !f.IsAPRS() {
		return fmt.Sprintf("AX.25 %s frame from %s to %s, which is not APRS", f.Type(), f.Source, f.Dest)
	}
	if m := c.Message; m != nil {
		switch c.Kind {
		case aprs.KindAck:
			return fmt.Sprintf("%s acknowledges message %s of %s", f.Source, m.ID, m.Addressee)
		case aprs.KindReject:
			return fmt.Sprintf("%s rejects message %s of %s", f.Source, m.ID, m.Addressee)
		case aprs.KindBulletin:
			return fmt.Sprintf("Bulletin %s from %s", m.Addressee, f.Source)
		case aprs.KindTelemetryDefinition:
			return fmt.Sprintf("Definition of the telemetry of %s, from %s", m.Addressee, f.Source)
		}
		parts := phrase{fmt.Sprintf("Message from %s to %s", f.Source, m.Addressee)}
		parts.addIf(m.ID != "", "number %s", m.ID)
		parts.addIf(m.ReplyAck != "", "acknowledging %s", m.ReplyAck)
		return strings.Join(parts, ", ")
	}
	name := kindNames[c.Kind]
	if c.Name != "" {
		name += ` "` + c.Name + `"`
	}
	parts := phrase{name + " from " + f.Source.String()}
	parts.addIf(c.Alive != nil && !*c.Alive, "now removed")
	parts.addIf(c.Format != "", "in %s format", c.Format)
	parts.addIf(c.Messaging, "takes messages")
	parts.addIf(c.MicEStatus != "", "status %q", c.MicEStatus)
	return strings.Join(parts, ", ")
}

func route(f ax25.Frame) []string {
	var used, unused []string
	gateway := ""
	for i, a := range f.Path {
		if isQConstruct(a) {
			gateway = f.Path[min(i+1, len(f.Path)-1)].String()
			break
		}
		if i < f.Used() {
			used = append(used, a.String())
		} else {
			unused = append(unused, a.String())
		}
	}
	var parts phrase
	parts.addIf(len(used) == 0, "not repeated")
	parts.addIf(len(used) > 0, "came through %s", strings.Join(used, " "))
	parts.addIf(len(unused) > 0, "still asks for %s", strings.Join(unused, " "))
	parts.addIf(gateway != "", "entered APRS-IS at %s", gateway)
	return parts.line("Path")
}

// link is about the frames of a connection.
func link(f ax25.Frame) []string {
	control := f.Control()
	if control.Received < 0 {
		return nil
	}
	var p, text phrase
	p.addIf(control.Extended, "modulo 128")
	p.addIf(control.Sent >= 0, "N(S) %d", control.Sent)
	p.addIf(true, "N(R) %d", control.Received)
	p.addIf(control.PollFinal, "poll or final")
	p.addIf(control.HasPID, "PID 0x%02x", control.PID)
	text.addIf(control.HasPID && control.Info != "", "%s", control.Info)
	return slices.Concat(p.line("Control"), text.line("Data"))
}

func device(c aprs.Content) []string {
	var p phrase
	p.addIf(c.Device != "", "%s", c.Device)
	return p.line("Device")
}

var ambiguities = [...]string{"", "0.1 minute", "1 minute", "10 minutes", "1 degree"}

func place(c aprs.Content) []string {
	var where, symbol, when phrase
	if c.Position != nil {
		where = phrase{hemisphere(c.Latitude, "N", "S") + " " + hemisphere(c.Longitude, "E", "W")}
	}
	where.addIf(c.Ambiguity > 0, "known only to %s", ambiguities[c.Ambiguity])
	where.addIf(c.Grid != "", "in square %s", c.Grid)
	where.addIf(c.Datum != "" && c.Datum != "W", "on datum %s", c.Datum)
	where.number("altitude %.0f m", c.AltitudeM)
	symbol.addIf(c.Symbol != "", "%s%s", c.Symbol, symbolName(c.Symbol))
	when.addIf(c.Timestamp != "", "%s", timestamp(c.Timestamp))
	return slices.Concat(where.line("Position"), symbol.line("Symbol"), when.line("Time"))
}

func hemisphere(degrees float64, positive, negative string) string {
	if degrees < 0 {
		positive = negative
	}
	return fmt.Sprintf("%.5f %s", math.Abs(degrees), positive)
}

func timestamp(s string) string {
	switch {
	case s == "":
		return ""
	case s == "111111z":
		return "none (111111z marks something permanent)"
	case s[6] == 'h':
		return fmt.Sprintf("%s:%s:%s UTC", s[:2], s[2:4], s[4:6])
	case s[6] == 'z':
		return fmt.Sprintf("day %s, %s:%s UTC", s[:2], s[2:4], s[4:6])
	case s[6] == '/':
		return fmt.Sprintf("day %s, %s:%s local time", s[:2], s[2:4], s[4:6])
	}
	return fmt.Sprintf("month %s, day %s, %s:%s UTC", s[:2], s[2:4], s[4:6], s[6:])
}

func motion(c aprs.Content) []string {
	var p phrase
	p.number("%.0f km/h", c.SpeedKmh)
	p.number("course %.0f degrees", c.Course)
	return p.line("Motion")
}

func (p *phrase) antenna(a aprs.Antenna) {
	p.addIf(true, "antenna %.0f m above the terrain with %.0f dBi", a.HeightM, a.GainDBi)
	p.addIf(a.Direction != 0, "best towards %.0f degrees", a.Direction)
}

func radio(c aprs.Content) []string {
	var p phrase
	if c.PHG != nil {
		p.number("%.0f W", &c.PHG.Watts)
		p.antenna(c.PHG.Antenna)
		p.addIf(c.PHG.BeaconsPerHour > 0, "%d beacons an hour", c.PHG.BeaconsPerHour)
	}
	p.addIf(c.RangeKm > 0, "range %.0f km", c.RangeKm)
	return p.line("Radio")
}

func finder(df *aprs.DF) []string {
	if df == nil {
		return nil
	}
	var p phrase
	p.number("bearing %.0f degrees", df.Bearing)
	p.addIf(df.Hits > 0, "quality %d of 9, within %.0f km", df.Quality, df.RangeKm)
	if df.Strength != nil {
		p.addIf(true, "strength S%d", *df.Strength)
		p.antenna(*df.Antenna)
	}
	return p.line("Direction finding")
}

func voice(f *aprs.Frequency) []string {
	if f == nil {
		return nil
	}
	var p phrase
	p.number("%.3f MHz", &f.MHz)
	p.number("offset %+.0f kHz", f.OffsetKHz)
	p.addIf(f.ToneHz > 0, "tone %g Hz", f.ToneHz)
	p.addIf(f.DCS != "", "DCS %s", f.DCS)
	p.addIf(f.Narrow, "narrow")
	p.addIf(f.RangeKm > 0, "range %.0f km", f.RangeKm)
	return p.line("Frequency")
}

func weather(w *aprs.Weather) []string {
	if w == nil {
		return nil
	}
	var air, wind, rain phrase
	air.number("%.1f C", w.TemperatureC)
	air.number("humidity %.0f%%", w.Humidity)
	air.number("%.1f hPa", w.PressureHPa)
	air.number("sunlight %.0f W/m2", w.LuminosityWm2)
	air.number("%.0f mm of snow in 24 hours", w.Snow24hMm)
	wind.number("%.0f km/h", w.WindKmh)
	wind.number("from %.0f degrees", w.WindDirection)
	wind.number("gusts of %.0f km/h", w.GustKmh)
	rain.number("%.1f mm in the last hour", w.Rain1hMm)
	rain.number("%.1f mm in 24 hours", w.Rain24hMm)
	rain.number("%.1f mm since midnight", w.RainTodayMm)
	return slices.Concat(air.line("Weather"), wind.line("Wind"), rain.line("Rain"))
}

func telemetry(t *aprs.Telemetry) []string {
	if t == nil {
		return nil
	}
	var p phrase
	if t.Sequence != nil {
		p.addIf(true, "number %d", *t.Sequence)
	}
	for i, v := range t.Values {
		p.number("A"+strconv.Itoa(i+1)+" = %g", v)
	}
	p.addIf(t.Bits != "", "bits %s", t.Bits)
	return p.line("Telemetry")
}

func definition(d *aprs.Definition) []string {
	if d == nil {
		return nil
	}
	var scales, bits phrase
	for i, e := range d.Equations {
		scales.addIf(true, "A%d = %g*x*x %+g*x %+g", i+1, e[0], e[1], e[2])
	}
	bits.addIf(d.Bits != "", "active when %s", d.Bits)
	bits.addIf(d.Project != "", "project %s", d.Project)
	return slices.Concat(phrase(d.Names).line("Names"), phrase(d.Units).line("Units"), scales.line("Scales"), bits.line("Bits"))
}

var queryMeanings = map[string]string{
	"APRS": "position and status", "IGATE": "the counts of IGates", "WX": "the weather",
	"APRSD": "the stations heard direct", "APRSH": "how often a station was heard", "APRSM": "waiting messages",
	"APRSO": "objects", "APRSP": "the position", "APRSS": "the status", "APRST": "the path taken", "PING": "the path taken",
}

func texts(c aprs.Content) []string {
	var asks, can, text phrase
	if q := c.Query; q != nil {
		meaning, standard := queryMeanings[q.Type]
		asks.addIf(standard, "%s", meaning)
		asks.addIf(!standard && q.Type != "", "%s", q.Type)
		if area := q.Footprint; area != nil {
			asks.addIf(true, "within %.0f km of %s %s", area.RadiusKm, hemisphere(area.Latitude, "N", "S"), hemisphere(area.Longitude, "E", "W"))
		}
	}
	for _, token := range slices.Sorted(maps.Keys(c.Capabilities)) {
		can = append(can, strings.TrimSpace(token+" "+c.Capabilities[token]))
	}
	if c.Message != nil && c.Definition == nil {
		text.addIf(c.Message.Text != "", "%s", c.Message.Text)
	}
	text.addIf(c.Comment != "", "%s", c.Comment)
	return slices.Concat(asks.line("Asks for"), can.line("Has"), text.line("Text"))
}
