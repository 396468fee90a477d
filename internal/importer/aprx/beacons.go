package aprx

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"digid/core/ax25"
	"digid/internal/importer/draft"
	"digid/internal/text/suggest"
)

const (
	defaultCycle = 20 * 60
	firstBeacon  = 30
	// noTime is the time stamp of something that stays where it is.
	noTime = "111111z"
)

// beaconWords are the parameters of a beacon line that take a value.
var beaconWords = []string{
	"interface", "srccall", "dstcall", "via", "raw", "file", "exec", "timeout", "type", "item", "object", "lat", "lon", "symbol", "comment",
}

var olderBeaconWords = map[string]string{"to": "interface", "for": "srccall", "dest": "dstcall"}

// beacons spreads those of each section evenly over its cycle.
func (f *file) beacons() {
	for n, section := range f.root.all("<beacon>") {
		cycle := defaultCycle
		if e := section.last("cycle-size"); e != nil {
			if cycle = f.seconds(e, 30*day); cycle == 0 {
				f.fail(e, "the cycle is empty; write it like 20m")
			} else if cycle < 5*60 {
				e.Warn("a fixed station needs a beacon only every 10 to 30 minutes")
			}
		}
		mode, index, count := "both", 0, len(section.all("beacon"))
		from := []*draft.Line{section.Line}
		for _, e := range section.inside {
			from = append(from, e.Line)
			switch e.keyword {
			case "beaconmode":
				mode = f.choice(e, 0, "aprsis", "both", "radio")
			case "beacon":
				if t := f.beacon(e, mode, from); t != nil {
					t.Set("interval", duration(cycle))
					t.Set("offset", duration(firstBeacon+5*n+index*cycle/count))
				}
				index++
			}
		}
	}
}

func (f *file) beaconParameters(e *entry) map[string]string {
	given := map[string]string{}
	for i := 0; i < len(e.Args); i++ {
		word := strings.ToLower(e.Args[i])
		if usual, ok := olderBeaconWords[word]; ok {
			word = usual
		}
		switch {
		case word == "timefix":
			given[word] = word
		case word == "$myloc" && f.myloc == nil:
			f.fail(e, "$myloc has no value; add a line such as \"myloc lat 4130.25N lon 09330.25W\" at the top")
		case word == "$myloc":
			given[word] = word
		case !slices.Contains(beaconWords, word):
			f.fail(e, "a beacon has no %.20q, and a text with spaces needs quotes%s", e.Args[i], suggest.Hint(word, beaconWords))
		case i+1 == len(e.Args):
			f.fail(e, "the beacon's %s has no value", word)
		default:
			i++
			given[word] = e.Args[i]
		}
	}
	return given
}

// beacon returns the table of a beacon, or nil if it is not sent.
func (f *file) beacon(e *entry, mode string, from []*draft.Line) *draft.Table {
	given := f.beaconParameters(e)
	key, value := f.beaconContent(e, given)
	ports, calls := f.beaconPorts(e, mode, given["interface"])
	if len(ports) == 0 {
		e.Skip("no port can send it")
		e.Warn("this beacon is never sent: it needs an interface with \"tx-ok true\", or an <aprsis> section with a passcode")
		return nil
	}
	if source := f.call(e, given["srccall"]); source != "" && slices.ContainsFunc(calls, func(call string) bool { return call != source }) {
		var sent bool
		if value, sent = f.underOwnCall(e, source, key, value); !sent {
			return nil
		}
	}
	t := f.Root.Item("beacons", from...)
	if key == "text" {
		if len(value) > 256 {
			f.fail(e, "the beacon has %d bytes; shorten it to 256", len(value))
		}
		value = readable(value)
	}
	t.Set(key, value)
	t.Set("ports", ports)
	if dest := f.addresses(e, given["dstcall"]); dest != nil {
		t.Set("destination", dest[0])
	}
	if path := f.path(e, given["via"]); path != "" && mode != "aprsis" {
		t.Set("path", path)
	}
	return t
}

// readable escapes a beacon's text, and leaves letters such as é as they are.
func readable(text string) string {
	escaped := ax25.Escape(text)
	for _, r := range text {
		if r >= 0xa0 && r != '\ufffd' {
			escaped = strings.ReplaceAll(escaped, ax25.Escape(string(r)), string(r))
		}
	}
	return escaped
}

// beaconPorts returns where a beacon goes, and the callsign that it has on each.
func (f *file) beaconPorts(e *entry, mode, only string) (names, calls []string) {
	candidates := f.ports
	if strings.EqualFold(only, "APRSIS") {
		mode = "aprsis"
	} else if only != "" {
		candidates = []*port{f.find(e, only)}
	}
	for _, p := range candidates {
		if p != nil && p.transmits && mode != "aprsis" {
			names, calls = append(names, p.name), append(calls, p.call)
		}
	}
	if f.verified && mode == "both" && only != "" && names != nil {
		e.Note("as in aprx, a beacon that names its interface does not go to APRS-IS; for that, add %q to its ports", uplinkName)
	} else if f.verified && mode != "radio" {
		names = append(names, uplinkName)
		if calls == nil {
			calls = []string{f.mycall}
		}
	}
	return names, calls
}

// underOwnCall does what can be done for a beacon that claims to come from another station.
func (f *file) underOwnCall(e *entry, source, key, value string) (text string, sent bool) {
	const why = "digid sends only under the callsign of the port"
	switch {
	case source == f.mycall || slices.ContainsFunc(f.ports, func(p *port) bool { return p.call == source }),
		key == "text" && strings.IndexAny(value, ";)") == 0:
		e.Change("%s, not as %s", why, source)
	case strings.HasPrefix(source, "N0CALL"):
		f.fail(e, "%s is a placeholder; put in your own callsign, or remove srccall", source)
	case key == "text" && strings.IndexAny(value, "!=") == 0 && len(source) <= 9:
		e.Change("%s, so this is now an object named %s", why, source)
		return fmt.Sprintf(";%-9s*%s%s", source, noTime, value[1:]), true
	default:
		e.Unsupported("%s, not as %s; make the beacon an object of that name", why, source)
		e.Warn("this beacon is not sent")
		return "", false
	}
	return value, true
}

// beaconContent returns the key of [[beacons]] that gives the information field, and its value.
func (f *file) beaconContent(e *entry, given map[string]string) (key, value string) {
	if given["timefix"] != "" {
		e.Change("digid puts no time into a beacon; it goes out with the time that its text has, or with %s, which means none", noTime)
	}
	switch {
	case given["raw"] != "":
		return "text", given["raw"]
	case given["file"] != "":
		f.noteOutside(e, given["file"])
		return "text_file", given["file"]
	case given["exec"] != "":
		if timeout := given["timeout"]; timeout != "" && timeout != "10" {
			e.Change("the program gets 10 s")
		}
		f.noteOutside(e, given["exec"])
		return "text_command", "'" + strings.ReplaceAll(given["exec"], "'", `'\''`) + "' | head -n 1"
	}
	return "text", f.positionText(e, given)
}

// noteOutside speaks of a file that another program keeps, which is therefore not copied.
func (f *file) noteOutside(e *entry, name string) {
	if fs.ValidPath(filepath.ToSlash(filepath.Clean(name))) || strings.HasPrefix(name, "..") {
		e.Warn("%s is looked for in the station's folder; write its whole path in %s", name, draft.ConfigName)
	} else {
		e.Note("%s stays where it is, and digid's user must be able to use it; the systemd unit hides /home and /tmp", name)
	}
}

func (f *file) positionText(e *entry, given map[string]string) string {
	where, symbol := f.myloc, given["symbol"]
	if len(symbol) != 2 || given["$myloc"] == "" && (given["lat"] == "" || given["lon"] == "") {
		f.fail(e, "a beacon needs a symbol of two characters with $myloc or with lat and lon; or else raw, file or exec")
		return ""
	} else if given["$myloc"] == "" {
		where = f.place(e, given["lat"], given["lon"])
	}
	head := given["type"]
	switch {
	case max(len(given["object"]), len(given["item"])) > 9:
		f.fail(e, "the name of an object or item has at most 9 characters")
	case given["object"] != "":
		head = fmt.Sprintf(";%-9s*%s", given["object"], noTime)
	case given["item"] != "":
		head = fmt.Sprintf(")%-3s!", given["item"])
	case head == "":
		head = "!"
	case head == "/" || head == "@":
		head += noTime
	case head != "!" && head != "=":
		f.fail(e, "the type of a beacon is !, =, / or @; for the others write object or item, and a name")
	}
	return head + where.lat + symbol[:1] + where.lon + symbol[1:] + given["comment"]
}
