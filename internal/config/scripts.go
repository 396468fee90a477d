package config

import (
	"os"
	"path/filepath"
	"slices"

	"digid/internal/config/tomldoc"
	"digid/ports"
	"digid/rules"
)

const (
	usualRules = "rules.lua"

	// These add-ons run without being named: the first if messages are enabled, and the second with an APRS-IS port.
	standardQueries = "queries"
	igate           = "igate"
	// liveBeacons gets its options from [[beacons]].
	liveBeacons = "live-beacons"
)

func (c *Config) readScripts(root *tomldoc.Table) {
	c.Rules = root.String("rules", "")
	if _, err := os.Stat(filepath.Join(c.Dir, usualRules)); err == nil && !root.Has("rules") {
		c.warn(root, "callsign", "%s is not used, and the standard rules run; add rules = %q", usualRules, usualRules)
	}
	all := root.Table("addons")
	for _, name := range all.Keys() {
		t := all.Table(name)
		if !plainName.MatchString(name) {
			t.Errorf("", "%q cannot be an add-on's name; use letters, digits, - and _, without .lua", name)
		}
		options := map[string]any{}
		for _, key := range t.Keys() {
			if key != "enabled" {
				options[key] = t.Value(key)
			}
		}
		if t.Bool("enabled", true) {
			c.addAddon(name, t, options)
		}
	}
	if !all.Has(igate) && slices.ContainsFunc(c.Ports, func(p ports.Spec) bool { return p.Internet }) {
		c.addAddon(igate, root, nil)
	}
	if !all.Has(standardQueries) && c.Settings.Messages.Enabled {
		c.addAddon(standardQueries, root, nil)
	}
	c.warnOfIdleAddons(all.Keys())
}

func (c *Config) addAddon(name string, t *tomldoc.Table, options map[string]any) {
	places := map[string]string{"": c.where(t, "")}
	for key := range options {
		places[key] = c.where(t, key)
	}
	where := func(key string) string {
		if place, ok := places[key]; ok {
			return place
		}
		return places[""]
	}
	c.Addons = append(c.Addons, rules.Addon{Name: name, Options: options, Where: where})
}

// Sources returns what the Lua host needs to load the station's scripts through read.
func (c *Config) Sources(read func(path string) ([]byte, error)) rules.Sources {
	return rules.Sources{
		Settings: c.Settings, Rules: c.Rules, Addons: c.Addons, ReadFile: read, Devices: c.Devices,
		// The configuration may hold passcodes, and the state the codes that have been used.
		Secrets: []string{filepath.Join(c.Dir, filepath.Base(c.Path)), filepath.Join(c.Dir, StateFolder)},
	}
}
