package ned

import (
	"fmt"
	"slices"
	"strings"

	"digid/internal/importer/draft"
	"digid/internal/orbit"
)

const minutesPerDay = 24 * 60

// convertSatellites always turns the add-on on: without a file it answers that it is not active, as DIGI_NED does.
func convertSatellites(f *file) {
	t := f.Addon("satellite")
	t.Explain("legacy", true, "DIGI_NED's texts and timing")
	if l := f.named("satellite_file"); l != nil {
		f.convertSatelliteFile(t, l)
	}
	if l := f.named("update_tle_file"); l != nil {
		copied, _ := f.Copy(l.Line, l.word(0))
		t.Set("update_file", copied.Name, l.Line)
		l.Note("utle reads %s in the station's folder; url in [addons.satellite] would download elements automatically", copied.Name)
	}
	for _, s := range []struct {
		keyword, key string
		least, most  int
	}{
		{"sat_in_range_interval", "in_range_interval", 1, minutesPerDay},
		{"sat_out_of_range_interval", "out_of_range_interval", 1, minutesPerDay},
		{"track_duration", "track_duration", 0, 7 * minutesPerDay},
	} {
		if minutes, from := f.number(s.keyword, 0, s.least, s.most); from != nil {
			t.Set(s.key, fmt.Sprintf("%dm", minutes), from)
		}
	}
	if metres, from := f.number("digi_altitude", 0, -1000, 50000); from != nil {
		t.Set("altitude", metres, from)
	}
	if format, from := f.number("sat_obj_format", 0, 0, 3); from != nil {
		t.Set("object_format", format, from)
	}
	if l := f.last("digi_use_local"); l != nil {
		t.Set("local_time", atoi(l.word(0)) != 0, l.Line)
	}
	if l := f.last("digi_utc_offset"); l != nil {
		l.Skip("it counted only under DOS; local time is the system's, so set its zone or TZ")
	}
	if l := f.named("dx_metric"); l != nil && slices.Contains([]string{"MI", "NM"}, strings.ToUpper(firstItem(l))) {
		t.Explain("dx_metric", strings.ToLower(firstItem(l)), "sets the speed in the objects")
	}
}

func (f *file) convertSatelliteFile(t *draft.Table, l *line) {
	copied, ok := f.Copy(l.Line, l.word(0))
	t.Set("file", copied.Name, l.Line)
	l.Change("passes are worked out with SGP4, so their times differ a little from DIGI_NED's")
	if len(f.all("digi_pos", "digi_pos_file")) == 0 {
		l.Warn("the station has no position, so there are no passes; set position in digid.toml")
	}
	if !ok {
		return
	}
	satellites, warnings, err := orbit.Parse(copied.Name, copied.Data)
	for _, warning := range warnings {
		l.Warn("%v", warning)
	}
	if err != nil {
		l.Warn("%v", err)
	}
	for _, s := range satellites {
		if s.Designator == "" {
			l.Warn("%s has no designator in columns 25 to 28 of its title, so it cannot be asked for", s.Title())
			break
		}
	}
}
