package config

import (
	"math"
	"regexp"
	"strings"

	"digid/core"
	"digid/core/aprs"
	"digid/core/ax25"
	"digid/internal/config/tomldoc"
	"digid/internal/driver/aprsis"
	"digid/ports"
)

var plainName = regexp.MustCompile(`^[A-Za-z0-9_-]{1,32}$`)

func (c *Config) readIdentity(root *tomldoc.Table) {
	s := &c.Settings
	root.Require("callsign", `"N0ABC-1"`)
	s.Call = readAddress(root, "callsign", s.Call)
	s.Dest = readAddress(root, "destination", s.Dest)
	s.Position = readPosition(root, "position")
}

func readAddress(t *tomldoc.Table, key string, fallback ax25.Address) ax25.Address {
	if !t.Has(key) {
		return fallback
	}
	a, err := ax25.ParseAddress(strings.TrimSpace(t.String(key, "")))
	if err != nil {
		t.Errorf(key, "%v; write it like \"N0ABC-1\"", err)
		return fallback
	}
	return a
}

func readPath(t *tomldoc.Table, key, text string) []ax25.Address {
	path, err := ax25.ParsePath(text)
	if err != nil {
		t.Errorf(key, "%v; write a path like \"WIDE1-1,WIDE2-1\"", err)
	}
	return path
}

func readPosition(t *tomldoc.Table, key string) *aprs.Position {
	if text, ok := t.Value(key).(string); ok {
		position, err := aprs.ParsePosition(text)
		if err != nil {
			t.Errorf(key, `%v; write it like [48.15, -16.35], "48 09.00N 16 21.00W" or "JN88ed"`, err)
		}
		return &position
	}
	degrees := t.Floats(key)
	switch {
	case degrees == nil:
	case len(degrees) != 2:
		t.Errorf(key, "%s needs two numbers, degrees north and east, with decimal points; write it like [48.15, -16.35]", key)
	case math.Abs(degrees[0]) > 90 || math.Abs(degrees[1]) > 180:
		t.Errorf(key, "%s is not on the earth; write the latitude first, -90 to 90, in decimal degrees", key)
	default:
		return &aprs.Position{Latitude: degrees[0], Longitude: degrees[1]}
	}
	return nil
}

func (c *Config) readPorts(root *tomldoc.Table) {
	all := root.Table("ports")
	if len(all.Keys()) == 0 {
		root.Errorf("ports", "the station has no port; add a table such as [ports.vhf] with type = \"sound\"")
	}
	for _, name := range all.Keys() {
		t := all.Table(name)
		if !plainName.MatchString(name) {
			t.Errorf("", "%q cannot be a port's name; use letters, digits, - and _", name)
		}
		call := readAddress(t, "callsign", c.Settings.Call)
		var spec ports.Spec
		if c.isScripted(t) {
			spec = c.readScripted(name, t, call)
		} else {
			spec = readPort(name, t, c.Dir, call)
		}
		if server, ok := spec.Driver.(aprsis.Port); ok {
			server.OneWay = t.Bool("one_way", !root.Table("addons").Table(igate).Has("transmit"))
			spec.Driver = server
		}
		spec.ReceiveOnly = !t.Bool("transmit", true) || spec.ReceiveOnly
		if core.IsPlaceholder(call) && !spec.ReceiveOnly {
			at := root
			if t.Has("callsign") {
				at = t
			}
			at.Errorf("callsign", "%s is a placeholder and may not transmit on port %q; put in your own callsign, "+
				"or set transmit = false on the port", call, name)
		}
		c.warnOfPortSlips(t, spec)
		c.Ports = append(c.Ports, spec)
		c.Settings.Ports = append(c.Settings.Ports, readEnginePort(t, spec, call))
	}
	checkPorts(all, c.Ports)
	c.warnOfIdleLinkCaps(all)
	c.warnOfSpike(all)
	if core.IsPlaceholder(c.Settings.Call) {
		c.warn(root, "callsign", "%s is a placeholder, so the station only listens; put in your own callsign "+
			"and remove transmit = false", c.Settings.Call)
	}
}

func readEnginePort(t *tomldoc.Table, spec ports.Spec, call ax25.Address) core.Port {
	port := core.Port{
		Name: spec.Name, Description: t.String("description", ""), Call: call,
		ReceiveOnly: spec.ReceiveOnly, Baud: spec.Baud, KeyUp: spec.TXDelay, Text: spec.Text,
	}
	if server, ok := spec.Driver.(aprsis.Port); ok && server.Login != call.String() {
		port.Login = server.Login
	}
	readAirtime(t, &port)
	switch {
	case spec.Internet:
		port.Medium = core.Internet
	case spec.Baud == 0:
		port.Medium = core.Feed
	}
	if paths := t.Strings("message_paths"); paths != nil {
		port.MessagePaths = [][]ax25.Address{}
		for _, text := range paths {
			port.MessagePaths = append(port.MessagePaths, readPath(t, "message_paths", text))
		}
	}
	return port
}
