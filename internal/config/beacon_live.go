package config

import (
	"maps"
	"strings"

	"digid/core"
	"digid/internal/config/tomldoc"
	"digid/internal/text/textfile"
)

// readBeaconSource returns the options that tell the add-on where the rest of a beacon comes from, or none.
func (c *Config) readBeaconSource(t *tomldoc.Table) map[string]any {
	source := map[string]any{}
	for _, key := range []string{"text_file", "text_command", "comment_file", "comment_command"} {
		if !t.Has(key) {
			continue
		}
		if len(source) > 0 {
			t.Errorf(key, "a beacon takes one file or one command; remove %s", key)
		}
		part, kind, _ := strings.Cut(key, "_")
		value := readFilled(t, key, map[string]string{"file": "beacon.txt", "command": "./beacon.sh"}[kind])
		source[kind], source["optional"] = value, part == "comment"
		if kind != "file" || value == "" {
			continue
		}
		// Another program may write the file later, so this is no error.
		if _, found := textfile.Find(c.Dir, value); !found {
			outcome := map[string]string{"text": "is not sent", "comment": "is sent without it"}[part]
			c.warn(t, key, "there is no file %q; until there is, the beacon %s", value, outcome)
		}
	}
	return source
}

// liveBeacon describes a beacon to the add-on that sends it.
func liveBeacon(t *tomldoc.Table, b core.Beacon, source map[string]any) map[string]any {
	var ports []any
	for _, name := range b.Ports {
		ports = append(ports, name)
	}
	var path []string
	for _, address := range b.Path {
		path = append(path, address.String())
	}
	item := map[string]any{
		"name": b.Name, "info": b.Info, "ports": ports, "dest": b.Dest.String(), "path": strings.Join(path, ","),
		"interval": b.Interval.Seconds(), "offset": b.Offset.Seconds(),
	}
	maps.Copy(item, source)
	if !t.Has("slot") {
		return item
	}
	item["slot"] = t.Duration("slot", 0, 0, day).Seconds()
	if t.Has("offset") {
		t.Errorf("offset", "slot goes by the clock, and offset by the start of the station; remove one of the two")
	} else if b.Interval == 0 || day%b.Interval != 0 {
		t.Errorf("slot", `with a slot the interval must divide a day; write it like "10m", "30m" or "2h"`)
	}
	return item
}
