// Package aprx imports aprx.conf, after the manual of aprx 2.9.
package aprx

import (
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"digid/core/ax25"
	"digid/internal/importer/draft"
)

// maxMistakes is how many one import shows.
const maxMistakes = 10

type file struct {
	*draft.Station
	root *entry
	// mycall is the value of $mycall, and callsign what AX.25 can hold of it.
	mycall   string
	callsign ax25.Address
	myloc    *place
	ports    []*port
	// uplink says that there is an APRS-IS port, and verified that it has a passcode.
	uplink, verified bool
	// mistakes has the first of each line.
	mistakes map[int]error
}

// Score counts the lines that open or close a section of aprx, or start its file.
func Score(source draft.Source) (n int) {
	for _, line := range source.Lines {
		words := strings.Fields(strings.ToLower(strings.Replace(line, "</", "<", 1)))
		switch {
		case len(words) == 0:
		case strings.HasPrefix(words[0], "<") && slices.Contains(grammar[""], words[0]):
			// Other programs share some of the settings, but none has sections.
			n += 100
		case words[0] == "myloc":
			n++
		}
	}
	return n
}

// Import converts an aprx.conf. The file names its ports, so a number other than 0 must agree with it.
func Import(source draft.Source, ports int) (*draft.Station, error) {
	f := &file{Station: draft.New("aprx", source, 0), mistakes: map[int]error{}}
	var err error
	if f.root, err = parse(f.Station, source); err != nil {
		return nil, err
	}
	for _, step := range []func(){f.identity, f.interfaces, f.servers, f.logging, f.beacons, f.telemetry, f.digipeaters} {
		step()
	}
	var mistakes []error
	for _, number := range slices.Sorted(maps.Keys(f.mistakes)) {
		mistakes = append(mistakes, f.mistakes[number])
	}
	switch {
	case len(mistakes) > 0:
		return nil, errors.Join(mistakes[:min(len(mistakes), maxMistakes)]...)
	case f.PortCount == 0 && !f.uplink:
		return nil, fmt.Errorf("%s: the station has no <interface> with a TNC, and no <aprsis>", source.Name())
	case ports != 0 && ports != f.PortCount:
		return nil, fmt.Errorf("%s has %d radio ports, not %d; leave --ports out", source.Name(), f.PortCount, ports)
	}
	f.Root.Table("messages").Explain("enabled", false, "aprx answered no queries; true turns them on")
	f.WarnUnread()
	f.Rules.Blank()
	f.Rules.Comment(f.root.comments()...)
	return f.Station, nil
}

func (f *file) fail(e *entry, format string, args ...any) {
	if f.mistakes[e.Number] == nil {
		f.mistakes[e.Number] = e.Errorf(format, args...)
	}
}

// ownCall checks the station's callsign, and sets it.
func (f *file) ownCall(e *entry, text string) {
	f.mycall = f.call(e, text)
	if base, ssid, _ := strings.Cut(f.mycall, "-"); len(ssid) <= 2 && strings.Trim(ssid, "0123456789") != "" {
		text = base
		e.Change("%s does not fit AX.25, so it is only the login to APRS-IS, and the station's callsign is %s", f.mycall, base)
	}
	var err error
	if f.callsign, err = draft.OwnCall(e.Line, text); err != nil {
		f.mistakes[e.Number] = err
	}
	f.Root.Set("callsign", f.callsign, e.Line)
}

func (f *file) identity() {
	if e := f.root.last("mycall"); e != nil {
		f.ownCall(e, e.arg(0))
	} else if e := f.firstCall(); e != nil {
		f.ownCall(e, e.arg(0))
		e.Note("with no mycall, this is the station's callsign")
	} else if len(f.root.inside) > 0 {
		f.fail(f.root.inside[0], "the station has no callsign; above this line, add one such as \"mycall N0ABC-1\"")
	}
	if e := f.root.last("myloc"); e != nil {
		if !strings.EqualFold(e.arg(0), "lat") || !strings.EqualFold(e.arg(2), "lon") {
			f.fail(e, "write it like \"myloc lat 4130.25N lon 09330.25W\"")
		}
		f.myloc = f.place(e, e.arg(1), e.arg(3))
		f.Root.Set("position", f.myloc.degrees, e.Line)
	}
	f.Root.Set("rules", draft.RulesName)
}

// firstCall finds a line with a callsign of the station, for a file without mycall.
func (f *file) firstCall() *entry {
	var found []*entry
	for _, section := range f.root.all("<aprsis>") {
		found = append(found, section.all("login")...)
	}
	for _, section := range f.root.all("<interface>") {
		found = slices.Concat(found, section.all("callsign"), section.all("ax25-device"))
		for _, sub := range section.all("<kiss-subif>") {
			found = append(found, sub.all("callsign")...)
		}
	}
	if i := slices.IndexFunc(found, func(e *entry) bool { return !strings.HasPrefix(e.arg(0), "$") }); i >= 0 {
		return found[i]
	}
	return nil
}

func (f *file) logging() {
	for _, section := range f.root.all("<logging>") {
		if e := section.last("rflog"); e != nil {
			name := f.Reserve(path.Base("rf.log/" + strings.Trim(e.arg(0), "./")))
			f.Root.Table("log").Set("monitor", name, section.Line, e.Line)
			e.Change("the log is %s in the station's folder, in digid's own format, and digid rotates it", name)
		}
		for _, e := range section.inside {
			switch e.keyword {
			case "rflog":
			case "pidfile":
				e.Skip("digid stays in the foreground, and systemd keeps track of it")
			case "aprxlog", "dprslog":
				e.Change("digid logs this to standard error, which systemd keeps in the journal")
			default:
				e.Unsupported("the load of each channel is in the console's status, and with [web] on the page and in the metrics")
			}
		}
	}
}
