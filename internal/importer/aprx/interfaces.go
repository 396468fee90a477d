package aprx

import (
	"slices"
	"strconv"
	"strings"

	"digid/core/ax25"
	"digid/internal/importer/draft"
)

const day = 24 * 3600

// port is an <interface>, or one <kiss-subif> of it.
type port struct {
	// name is "" for an interface that has no radio.
	name, call      string
	aliases         []string
	transmits, dprs bool
	telemetry       bool
}

// device is how an interface is reached: keys of a port's table, in order.
type device struct {
	line     *entry
	keys     []string
	values   []any
	comments []string
	// call is the callsign that the line itself gives.
	call, mode string
}

func (d *device) set(key string, value any) {
	d.keys, d.values = append(d.keys, key), append(d.values, value)
}

func (f *file) interfaces() {
	var used []string
	for _, section := range f.root.all("<interface>") {
		var lines []*entry
		for _, e := range section.inside {
			if strings.HasSuffix(e.keyword, "-device") {
				lines = append(lines, e)
			}
		}
		if isEmpty(section) {
			continue
		} else if len(lines) != 1 {
			f.fail(section, "an <interface> needs one serial-device, tcp-device or ax25-device line, and this has %d", len(lines))
			continue
		}
		d := f.device(lines[0])
		if len(d.keys) > 0 {
			where := d.values[1].(string)
			if slices.Contains(used, where) {
				f.fail(d.line, "another <interface> has this device; for a TNC with several radios write <kiss-subif N> sections")
			}
			used = append(used, where)
		}
		subs := section.all("<kiss-subif>")
		if len(subs) == 0 {
			f.port(section, section, d, 0)
		}
		var channels []int
		for _, sub := range subs {
			channel := f.number(sub, 0, 0, 15)
			if slices.Contains(channels, channel) || d.mode == "dprs" {
				f.fail(sub, "the device has no further radio with the number %d", channel)
			}
			channels = append(channels, channel)
			f.port(section, sub, d, channel)
		}
	}
}

func (f *file) device(e *entry) *device {
	d := &device{line: e, mode: "kiss"}
	mode := func(i int) string {
		if i >= len(e.Args) {
			e.Note("it names no mode, so it is plain KISS")
			return d.mode
		}
		d.mode = f.choice(e, i, "kiss", "smack", "crc16", "flexnet", "bpqcrc", "xorsum", "xkiss", "tnc2", "dprs")
		return d.mode
	}
	kind := func(kiss, mode string) {
		if mode == "dprs" {
			kiss = mode
		}
		d.set("type", kiss)
	}
	switch e.keyword {
	case "null-device":
		d.call = f.call(e, e.arg(0))
	case "ax25-device":
		d.call = f.call(e, e.arg(0))
		kind("kiss-serial", "")
		d.set("device", "/dev/serial/by-id/put-in-the-tnc-of-"+d.call)
		d.comments = append([]string{"Placeholder: put in the device of the TNC."}, draft.KernelPortAdvice...)
		e.Unsupported("%s", strings.Join(draft.KernelPortAdvice, " "))
		e.Warn("the port's device in %s is a placeholder until you do so", draft.ConfigName)
	case "tcp-device":
		kind("kiss-tcp", mode(2))
		d.set("address", f.address(e, 0))
	default:
		if len(e.Args) < 2 || strings.Trim(e.arg(1), "0123456789") != "" || e.arg(0) == "" {
			f.fail(e, "write the device, its speed and its mode, as in \"serial-device /dev/ttyUSB0 9600 8n1 KISS\"")
		}
		at := 2
		if strings.EqualFold(e.arg(2), "8n1") {
			at++
		}
		if mode(at); e.arg(0) == "/dev/null" {
			return d
		}
		kind("kiss-serial", d.mode)
		d.set("device", e.arg(0))
		d.set("speed", f.number(e, 1, 300, 576000))
	}
	switch d.mode {
	case "kiss", "dprs":
	case "tnc2":
		e.Unsupported("digid reads no monitor text; put the TNC in KISS mode, as with init = [\"KISS ON\", \"RESTART\"] on the port")
	case "smack", "crc16":
		e.Change("digid speaks plain KISS, without the checksum; switch the TNC off and on, so that it does too")
	default:
		e.Unsupported("digid speaks plain KISS, without the checksum; set the TNC to that")
	}
	if len(e.Args) > 3 && !strings.EqualFold(e.Args[len(e.Args)-1], d.mode) {
		e.Unsupported("what follows the mode is left out; digid polls no TNC, and a port has the keys init and timeout")
	}
	return d
}

// port makes a port from a section, which is the interface itself or one inside it.
func (f *file) port(outer, section *entry, d *device, channel int) {
	setting := func(keyword string) *entry {
		if e := section.last(keyword); e != nil {
			return e
		}
		return outer.last(keyword)
	}
	p := &port{call: d.call, dprs: d.mode == "dprs", telemetry: f.flag(setting("telem-to-is"), true)}
	from := d.line
	if e := setting("callsign"); e != nil {
		p.call, from = f.call(e, e.arg(0)), e
	} else if p.call == "" {
		p.call = f.call(from, "$mycall")
	}
	if slices.ContainsFunc(f.ports, func(other *port) bool { return other.call == p.call }) {
		f.fail(from, "another interface has the callsign %s; give each one its own", p.call)
	}
	f.ports = append(f.ports, p)
	if len(d.keys) == 0 {
		skipAll(outer, "this interface has no radio, so it becomes no port")
		return
	}
	f.PortCount++
	p.name = strconv.Itoa(f.PortCount)
	p.transmits = f.flag(setting("tx-ok"), false) && !p.dprs && d.mode != "tnc2"
	p.aliases = f.aliases(section, outer)
	section.Note("port %s", p.name)

	t := f.Port(f.PortCount)
	t.Comment(append(outer.TakeComments(), d.comments...)...)
	for i, key := range d.keys {
		t.Set(key, d.values[i], d.line.Line)
	}
	if channel > 0 {
		t.Set("channel", channel)
	}
	if _, err := ax25.ParseAddress(p.call); err != nil && p.transmits {
		f.fail(from, "an interface that transmits needs a callsign that fits AX.25: %v", err)
	} else if err != nil {
		t.Set("description", p.call)
		from.Change("%s does not fit AX.25, so it is only the port's description", p.call)
	} else if _, err := draft.OwnCall(from.Line, p.call); err != nil && p.call != f.mycall {
		f.mistakes[from.Number] = err
	} else if p.call != f.mycall {
		t.Set("callsign", p.call, from.Line)
	}
	if !p.dprs {
		t.Set("transmit", p.transmits)
	}
	f.deviceOptions(t, outer, section, d)
	t.Comment(section.comments()...)
}

// deviceOptions sets what all radios of a TNC share, so each of its ports gets the same.
func (f *file) deviceOptions(t *draft.Table, outer, section *entry, d *device) {
	if e := outer.last("timeout"); e != nil {
		if seconds := f.seconds(e, day); seconds > 0 {
			t.Set("timeout", duration(seconds), e.Line)
		}
	}
	if e := outer.last("initstring"); e.arg(0) != "" && d.mode == "dprs" {
		e.Unsupported("digid writes nothing to a D-STAR radio")
	} else if e.arg(0) != "" {
		t.Set("init", initLines(e.arg(0)), e.Line)
	}
	for _, e := range slices.Concat(outer.inside, section.inside) {
		switch {
		case e.keyword == "pollmillis":
			e.Unsupported("digid polls no TNC; set the TNC to plain KISS")
		case e.keyword == "igate-group":
			e.Unsupported("a message goes to the transmitting port that heard its addressee")
		case e.keyword == "initstring" && !slices.Contains(outer.inside, e):
			e.Unsupported("init belongs to the whole TNC; add it to each of its ports")
		}
	}
}

// initLines parts the commands of an initstring, so that the TNC gets time for each.
func initLines(text string) (lines []string) {
	for _, line := range strings.SplitAfter(text, "\r") {
		if line != "" {
			lines = append(lines, ax25.Escape(line))
		}
	}
	return lines
}

func (f *file) aliases(sections ...*entry) (list []string) {
	for _, section := range sections {
		for _, e := range section.all("alias") {
			names := f.addresses(e, e.Rest(0)...)
			e.WarnObsolete(names...)
			list = append(list, names...)
		}
		if list != nil {
			return list
		}
	}
	return []string{"RELAY", "TRACE", "WIDE"}
}

// find returns the port that a line names by its callsign, or nil after a mistake.
func (f *file) find(e *entry, word string) *port {
	call := f.call(e, word)
	var calls []string
	for _, p := range f.ports {
		if p.call == call {
			return p
		}
		calls = append(calls, p.call)
	}
	f.fail(e, "no <interface> has the callsign %.20q; the file has %q", call, calls)
	return nil
}

// transmitter returns the port that a section sends on, or nil if there is none.
func (f *file) transmitter(section *entry) *port {
	e := section.last("transmitter")
	if isEmpty(section) {
		return nil
	} else if e == nil {
		f.fail(section, "%s needs a line such as \"transmitter $mycall\"", section.keyword)
		return nil
	}
	switch p := f.find(e, e.arg(0)); {
	case p == nil:
	case p.name == "":
		skipAll(section, "its transmitter has no radio")
	case !p.transmits:
		f.fail(e, "the interface %s does not transmit; it needs \"tx-ok true\"", p.call)
	default:
		return p
	}
	return nil
}

// isEmpty skips a section with nothing but comments in it, as the sample file leaves them.
func isEmpty(section *entry) bool {
	if len(section.inside) == 0 {
		skipAll(section, "it is empty")
	}
	return len(section.inside) == 0
}

func skipAll(section *entry, reason string) {
	section.Skip("%s", reason)
	for _, e := range section.inside {
		skipAll(e, reason)
	}
	if section.end != nil {
		section.end.Fate = draft.Skipped
	}
}
