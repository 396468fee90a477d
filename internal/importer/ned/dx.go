package ned

import (
	"errors"
	"math"
	"slices"
	"strings"

	"digid/core/aprs"
	"digid/core/ax25"
	"digid/internal/importer/draft"
	"digid/internal/text/textfile"
)

// convertDX converts the station's position and the keywords on distances.
func convertDX(f *file) {
	ned, located := f.Addon(servicesAddon), f.convertPosition()
	if l := f.named("dx_metric"); l != nil {
		if unit := strings.ToLower(firstItem(l)); slices.Contains([]string{"km", "mi", "nm"}, unit) {
			ned.Set("dx_metric", unit, l.Line)
			if unit != "km" && unit != firstItem(l) {
				l.Change("distances are now in %s; DIGI_NED knows that only in lower case, and used km", unit)
			}
		} else {
			l.refuse(errors.New("the unit is km, mi or nm"))
		}
	}
	if l := f.named("dx_times"); l != nil {
		convertDXTimes(ned, l)
	}
	for _, l := range f.all("dx_level") {
		if err := f.convertDXLevel(ned, l); err != nil {
			l.refuse(err)
		} else if !located {
			l.Warn("the station has no position, so there are no distances; set position in digid.toml")
		}
	}
	for _, l := range f.all("dx_path") {
		if ports, addresses, ok := f.portsAndAddresses(l, 0, 1+ax25.MaxPath); ok {
			keep, _ := f.number("keep_time", 300, 0, secondsPerDay)
			ned.Explain("dx_keep_time", keep, "seconds before the same announcement is made again")
			item := ned.Item("dx_path", l.Line)
			f.setPorts(item, l.word(0), ports)
			f.setAddresses(item, addresses)
			f.warnOfPacket(l.Line, addresses, "")
		}
	}
	for _, l := range f.all("dx_portname") {
		ports, err := f.ports(l.word(0))
		if len(l.words) < 2 {
			err = errMissing
		}
		if err != nil {
			l.refuse(err)
			continue
		}
		name := portName(l)
		for _, port := range ports {
			ned.Table("dx_portname").Set(port, name, l.Line)
		}
	}
}

// portName is the rest of the line, with its blanks.
func portName(l *line) string {
	const room = 8
	name := strings.TrimSpace(strings.TrimPrefix(strings.TrimSpace(l.rest), l.word(0)))
	if before, _, remark := strings.Cut(name, ";"); remark && strings.TrimSpace(before) != "" {
		name = strings.TrimSpace(before)
		l.Change("the comment at the end of the line is left out")
	}
	if len(name) > room {
		l.Note("an announcement has room for its first %d bytes", room)
	}
	return name
}

func convertDXTimes(ned *draft.Table, l *line) {
	for i, item := range items(l.words...) {
		if item != "ALL" {
			ned.Append("dx_times", max(atoi(item), 0), l.Line)
			continue
		}
		ned.Append("dx_times", "all", l.Line)
		if i > 0 {
			l.Change(`"all" now means all; after a number DIGI_NED repeated that number, which is a bug`)
		}
	}
}

// convertDXLevel reads PORTS MIN[-MAX] HOURS.
func (f *file) convertDXLevel(ned *draft.Table, l *line) error {
	hours := atoi(l.word(2))
	if len(l.words) == 2 && f.lenient {
		hours = 1
		l.Change("taken for the last hour; DIGI_NED refuses a level without hours, which its manual prints")
	} else if len(l.words) < 3 {
		return errMissing
	}
	ports, err := f.ports(l.word(0))
	if err != nil {
		return err
	}
	item := ned.Item("dx_level", l.Line)
	f.setPorts(item, l.word(0), ports)
	least, most, bounded := strings.Cut(l.word(1), "-")
	item.Set("min", atoi(least))
	if bounded {
		item.Set("max", atoi(most))
	}
	item.Set("hours", hours)
	return nil
}

// convertPosition takes the last line that gives a position, and reports whether there is one.
func (f *file) convertPosition() bool {
	var last *line
	for _, l := range f.all("digi_pos", "digi_pos_file") {
		position, ok := f.readPosition(l)
		if !ok {
			continue
		}
		if last != nil {
			last.Skip("line %d overrides it", l.Number)
		}
		last = l
		round := func(degrees float64) float64 { return math.Round(degrees*1e6) / 1e6 }
		f.Root.Set("position", []float64{round(position.Latitude), round(position.Longitude)}, l.Line)
	}
	return last != nil
}

func (f *file) readPosition(l *line) (position aprs.Position, ok bool) {
	const fix = "set position = [north, east] in digid.toml"
	decode := func(info string) (aprs.Position, bool) {
		return aprs.Decode(ax25.NewUI(f.call, f.dest, nil, info)).SenderPosition()
	}
	if l.keyword == "digi_pos" {
		if parts := items(l.words...); len(parts) >= 2 {
			position, ok = decode("!" + parts[0] + "/" + parts[1] + "#")
		}
		if !ok {
			l.Unsupported("this is no position such as 5213.61N 00600.00E; %s", fix)
		}
		return position, ok
	}
	source, err := f.Read(firstItem(l))
	if err != nil {
		l.Unsupported("%v; %s", err, fix)
		return position, false
	}
	first, _, _ := strings.Cut(textfile.Normalize(source.Data), "\n")
	if position, ok = decode(first); ok {
		l.Change("the position is now in digid.toml, and no longer follows %s", source.Name)
	} else {
		l.Unsupported("the first line of %s is no position packet; %s", source.Name, fix)
	}
	return position, ok
}
