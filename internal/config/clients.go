package config

import (
	"slices"

	"digid/core"
	"digid/internal/config/tomldoc"
	"digid/internal/driver/clients"
	"digid/internal/driver/kiss"
	"digid/internal/text/suggest"
	"digid/ports"
)

// readClients reads the table [clients], given the station's ports. It opens nothing.
func readClients(all *tomldoc.Table, dir string, stationPorts []ports.Spec, station core.Settings) []clients.Spec {
	var specs []clients.Spec
	for _, name := range all.Keys() {
		t := all.Table(name)
		t.Require("type", `"kiss-tcp"`)
		spec := clients.Spec{Name: name, Type: t.Choice("type", "", clients.KISSTCP, clients.KISSPTY, clients.AGWPE, clients.APRSIS)}
		key := "listen"
		switch spec.Type {
		case "":
			t.IgnoreUnknown()
			continue
		case clients.KISSPTY:
			key = "link"
			spec.Listen = readDevicePath(t, key, "kiss", dir)
		default:
			spec.Listen = readHostPort(t, key, "127.0.0.1:8101", "")
			spec.MaxClients = t.Int("max_clients", 8, 1, 64)
		}
		spec.Radios = readClientRadios(t, stationPorts, spec.Type == clients.APRSIS)
		spec.Transmit, spec.ShowSent = t.Bool("transmit", true), t.Bool("show_sent", false)
		internet := internetPorts(stationPorts)
		if spec.IGate = t.Bool("igate", spec.Type == clients.APRSIS && internet != nil); spec.IGate && internet == nil {
			t.Errorf("igate", `there is no IGate for the clients; add a port with type = "aprs-is", or remove the line`)
		}
		for i, radio := range spec.Radios {
			spec.Radios[i].GateOnly = spec.IGate && slices.ContainsFunc(stationPorts, func(p ports.Spec) bool {
				return p.Name == radio.Port && p.ReceiveOnly && !p.Internet
			})
		}
		// Other clients need not be cut off when these change.
		if spec.IGate || spec.Type == clients.APRSIS || slices.ContainsFunc(internet, func(p string) bool { return spec.Channel(p) >= 0 }) {
			spec.Internet, spec.Call, spec.Dest = internet, station.Call, station.Dest
		}
		for _, earlier := range specs {
			if samePlace(earlier.Listen, spec.Listen) {
				t.Errorf(key, "clients %q and %q both use %s; change one", earlier.Name, name, spec.Listen)
			}
		}
		for _, port := range stationPorts {
			if reaches(endpointOf(port.Driver), spec.Listen) {
				t.Errorf(key, "port %q opens %s, so the station would talk to itself; use another", port.Name, spec.Listen)
			}
		}
		specs = append(specs, spec)
	}
	return specs
}

func internetPorts(all []ports.Spec) (names []string) {
	for _, port := range all {
		if port.Internet {
			names = append(names, port.Name)
		}
	}
	return names
}

// readClientRadios defaults to the ports that are radios, or to every port.
func readClientRadios(t *tomldoc.Table, stationPorts []ports.Spec, every bool) []clients.Radio {
	var known, names []string
	for _, port := range stationPorts {
		known = append(known, port.Name)
		if every || port.Baud > 0 || port.Driver == nil {
			names = append(names, port.Name)
		}
	}
	if t.Has("ports") {
		names = t.Strings("ports")
	}
	if len(names) == 0 || len(names) > kiss.Channels {
		t.Errorf("ports", `clients need 1 to %d ports; list them like ports = ["vhf"]`, kiss.Channels)
	}
	var radios []clients.Radio
	for n, name := range names {
		switch i := slices.Index(known, name); {
		case i < 0:
			t.Errorf("ports", "there is no port %q%s", name, suggest.Hint(name, known))
		case slices.Contains(names[:n], name):
			t.Errorf("ports", "port %q is listed twice; remove one", name)
		default:
			radios = append(radios, clients.Radio{Port: name, Baud: stationPorts[i].Baud, TXDelay: stationPorts[i].TXDelay})
		}
	}
	return radios
}
