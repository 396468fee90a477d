package config

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/config/tomldoc"
	"digid/internal/inspect"
	"digid/internal/text/suggest"
)

const (
	maxBeaconInfo = 256

	// By default the beacons start a little apart, once the ports have had time to open.
	firstBeacon   = 15 * time.Second
	beaconStagger = 10 * time.Second

	// politeInterval is the shortest that a fixed station is expected to use.
	politeInterval = 5 * time.Minute
)

var positionKeys = []string{"position", "symbol", "comment", "ambiguity", "phg", "power", "height", "gain", "direction",
	"overlay", "altitude", "compressed", "messaging", "comment_file", "comment_command"}

func (c *Config) readBeacons(root *tomldoc.Table) {
	var live []any
	tables := root.Tables("beacons")
	for i, t := range tables {
		b := core.Beacon{
			Name:     fmt.Sprintf("beacon %s:%d", filepath.Base(c.Path), t.Line("")),
			Ports:    c.readBeaconPorts(t),
			Dest:     readAddress(t, "destination", c.Settings.Dest),
			Path:     readPath(t, "path", strings.Join(t.Strings("path"), ",")),
			Info:     c.readBeaconInfo(root, t),
			Interval: t.Duration("interval", 30*time.Minute, 0, 30*day),
			Offset:   t.Duration("offset", firstBeacon+time.Duration(i)*beaconStagger, 0, 30*day),
		}
		switch {
		case len(b.Info) > maxBeaconInfo:
			t.Errorf("", "the beacon has %d bytes; shorten it to %d", len(b.Info), maxBeaconInfo)
		case b.Interval > 0 && b.Interval < time.Second:
			t.Errorf("interval", "the interval is under a second; write it like \"30m\"")
		case b.Interval > 0 && b.Interval < politeInterval:
			c.warn(t, "interval", "a beacon every %g seconds crowds the channel; for minutes write it like \"30m\"", b.Interval.Seconds())
		}
		source := c.readBeaconSource(t)
		if len(source) > 0 || t.Has("slot") {
			live = append(live, liveBeacon(t, b, source))
			b.Interval, b.Slot = 0, true
		}
		if len(source) > 0 {
			continue
		}
		for _, problem := range inspect.Problems(ax25.NewUI(c.Settings.Call, b.Dest, b.Path, b.Info)) {
			c.warn(t, "", "beacon: %s %s", problem.Text, problem.Fix)
		}
		c.Settings.Beacons = append(c.Settings.Beacons, b)
	}
	if live != nil {
		c.addAddon(liveBeacons, tables[0], map[string]any{"list": live})
	}
}

func (c *Config) readBeaconPorts(t *tomldoc.Table) []string {
	if !t.Has("ports") {
		return c.usualOutlets(t)
	}
	var known []string
	for _, p := range c.Ports {
		known = append(known, p.Name)
	}
	names := t.Strings("ports")
	c.warnOfSilentOutlets(t, names)
	for _, name := range names {
		if !slices.Contains(known, name) {
			t.Errorf("ports", "there is no port %q%s", name, suggest.Hint(name, known))
		}
	}
	return names
}

func (c *Config) readBeaconInfo(root, t *tomldoc.Table) string {
	if !slices.ContainsFunc([]string{"text", "text_file", "text_command"}, t.Has) {
		return c.readPositionBeacon(root, t)
	}
	for _, key := range positionKeys {
		if t.Has(key) {
			t.Errorf(key, "%s is for a position beacon, and this one has a text; remove one of the two", key)
		}
	}
	text := ax25.Unescape(t.String("text", ""))
	if text == "" && t.Has("text") {
		t.Errorf("text", "the text is empty; write it like \">On the hilltop\"")
	}
	return text
}
