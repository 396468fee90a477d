package config

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"digid/core"
	"digid/core/aprs"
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

var (
	phgDigits    = regexp.MustCompile(`^[0-9][0-~][0-9][0-8]$`)
	positionKeys = []string{"position", "symbol", "comment", "ambiguity", "phg", "power", "height", "gain", "direction"}
)

func (c *Config) readBeacons(root *tomldoc.Table) {
	for i, t := range root.Tables("beacons") {
		b := core.Beacon{
			Name:     fmt.Sprintf("beacon %s:%d", filepath.Base(c.Path), t.Line("")),
			Ports:    c.readBeaconPorts(t),
			Dest:     readAddress(t, "destination", c.Settings.Dest),
			Path:     readPath(t, "path", strings.Join(t.Strings("path"), ",")),
			Info:     c.readBeaconInfo(t),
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
		for _, problem := range inspect.Problems(ax25.NewUI(c.Settings.Call, b.Dest, b.Path, b.Info)) {
			c.warn(t, "", "beacon: %s %s", problem.Text, problem.Fix)
		}
		c.Settings.Beacons = append(c.Settings.Beacons, b)
	}
}

func (c *Config) readBeaconPorts(t *tomldoc.Table) []string {
	if !t.Has("ports") {
		return c.Settings.Transmitters()
	}
	var known []string
	for _, p := range c.Ports {
		known = append(known, p.Name)
	}
	names := t.Strings("ports")
	for _, name := range names {
		if !slices.Contains(known, name) {
			t.Errorf("ports", "there is no port %q%s", name, suggest.Hint(name, known))
		}
	}
	return names
}

func (c *Config) readBeaconInfo(t *tomldoc.Table) string {
	if !t.Has("text") {
		return c.readPositionBeacon(t)
	}
	for _, key := range positionKeys {
		if t.Has(key) {
			t.Errorf(key, "%s is for a position beacon, and this one has a text; remove one of the two", key)
		}
	}
	text := ax25.Unescape(t.String("text", ""))
	if text == "" {
		t.Errorf("text", "the text is empty; write it like \">On the hilltop\"")
	}
	return text
}

func (c *Config) readPositionBeacon(t *tomldoc.Table) string {
	position := readPosition(t, "position")
	if position == nil {
		position = c.Settings.Position
	}
	symbol, ambiguity := t.String("symbol", "/#"), t.Int("ambiguity", 0, 0, 4)
	rest := readPHG(t) + ax25.Unescape(t.String("comment", ""))
	if position == nil {
		t.Errorf("position", "the beacon has no text and the station no position; add position = [48.15, 16.35] above the first table")
		return ""
	}
	place, err := position.Plain(symbol, ambiguity)
	if err != nil {
		t.Errorf("symbol", "%v; write it like \"/#\", or '\\#' in single quotes", err)
	}
	if c.Settings.Messages.Enabled {
		return "=" + place + rest
	}
	return "!" + place + rest
}

func readPHG(t *tomldoc.Table) string {
	watts, height := t.Float("power", 0, 0, 1500), t.Float("height", 3, 0, 10000)
	gain, direction := t.Float("gain", 0, 0, 30), t.Float("direction", 0, 0, 360)
	computed := slices.ContainsFunc([]string{"power", "height", "gain", "direction"}, t.Has)
	switch {
	case t.Has("phg") && computed:
		t.Errorf("phg", "phg already says the power, height, gain and direction; remove it or those")
	case t.Has("phg"):
		digits := strings.TrimPrefix(strings.ToUpper(t.String("phg", "")), "PHG")
		if !phgDigits.MatchString(digits) {
			t.Errorf("phg", "phg is four digits; write it like \"5130\", or give power, height and gain")
		}
		return "PHG" + digits
	case computed:
		text, err := aprs.FormatPHG(watts, height, gain, direction)
		if err != nil {
			t.Errorf("power", "%v", err)
		}
		return text
	}
	return ""
}
