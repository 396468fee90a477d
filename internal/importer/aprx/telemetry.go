package aprx

import "slices"

// telemetry turns on digid's own report of the channel wherever aprx sent its.
func (f *file) telemetry() {
	const differs = "digid sends one report for the whole station: packets heard and repeated, stations heard, and the loads"
	var ports []string
	var via *entry
	for _, section := range f.root.all("<telemetry>") {
		transmitter := f.transmitter(section)
		if transmitter == nil {
			continue
		}
		for _, e := range section.all("source") {
			f.find(e, e.arg(0))
			e.Change(differs)
		}
		if e := section.last("via"); via == nil {
			via = e
		} else if e != nil && e.arg(0) != via.arg(0) {
			e.Change("all transmitters use the path of line %d", via.Number)
		}
		if !slices.Contains(ports, transmitter.name) {
			ports = append(ports, transmitter.name)
		}
		section.Note("addons.telemetry")
		f.Addon("telemetry").Comment(section.comments()...)
	}
	if f.verified && slices.ContainsFunc(f.ports, func(p *port) bool { return p.name != "" && !p.dprs && p.telemetry }) {
		ports = append(ports, uplinkName)
		f.Note("aprx sent telemetry of each interface to APRS-IS. In its place, with addons.telemetry, %s.", differs)
	}
	if ports == nil {
		return
	}
	t := f.Addon("telemetry")
	t.Set("interval", "20m")
	t.Set("ports", ports)
	if via != nil {
		t.Set("path", f.path(via, via.arg(0)))
	}
}
