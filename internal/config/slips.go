package config

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"digid/core"
	"digid/internal/config/tomldoc"
	"digid/ports"
)

// This file holds the slips of a first configuration that would otherwise pass in silence, or get a puzzling message.

// typeKeys are the keys that tell one type of port from another, each with the usual types that take it.
var typeKeys = map[string][]string{
	"address":    {"kiss-tcp", "agwpe"},
	"device":     {"sound", "kiss-serial"},
	"speed":      {"kiss-serial"},
	"ptt":        {"sound"},
	"ptt_device": {"sound"},
}

// rejectOtherTypesKeys names what is left over from, or meant for, another type of radio port.
func rejectOtherTypesKeys(t *tomldoc.Table, kind string) {
	if !slices.Contains([]string{"sound", "kiss-serial", "kiss-tcp", "agwpe"}, kind) {
		return
	}
	for _, key := range t.Keys() {
		if types, telling := typeKeys[key]; telling && !slices.Contains(types, kind) {
			t.Errorf(key, `%s is for a port of type "%s", and this one is %q; remove the line, or change type`,
				key, strings.Join(types, `" or "`), kind)
		}
	}
}

// fastestUsualBaud is the highest speed on the air that a TNC is likely to have.
const fastestUsualBaud = 9600

// warnOfPortSlips is about ports that open without an error, and then do not work.
func (c *Config) warnOfPortSlips(t *tomldoc.Table, spec ports.Spec) {
	if d, ok := soundOf(spec.Driver); ok && d.Output.Device != "" && !spec.ReceiveOnly && !t.Has("ptt") {
		c.warn(t, "type", `port %q has no ptt, so digid does not key the radio; for a Digirig Mobile add ptt = "rts" and ptt_device, `+
			`or ptt = "vox" if the radio keys itself`, spec.Name)
	}
	if spec.Type == "kiss-serial" && spec.Baud > fastestUsualBaud && !t.Has("speed") {
		c.warn(t, "baud", "baud is the speed on the air; for that of the serial line write speed = %d", spec.Baud)
	}
}

// warnOfIdleLinkCaps finds a share for faster ports where there are none.
func (c *Config) warnOfIdleLinkCaps(all *tomldoc.Table) {
	for _, port := range c.Settings.Ports {
		faster := func(other core.Port) bool { return other.Medium == core.Radio && other.Baud > port.Baud }
		if t := all.Table(port.Name); t.Has("link_airtime_cap") && !slices.ContainsFunc(c.Settings.Ports, faster) {
			c.warn(t, "link_airtime_cap", "link_airtime_cap does nothing, since no radio port is faster than port %q; set baud on the faster one", port.Name)
		}
	}
}

// warnOfIdleAddons finds add-ons that were saved and never turned on.
func (c *Config) warnOfIdleAddons(named []string) {
	for _, addon := range c.Addons {
		named = append(named, addon.Name)
	}
	files, _ := os.ReadDir(filepath.Join(c.Dir, "addons")) // most stations have no such folder
	for _, file := range files {
		if name, ok := strings.CutSuffix(file.Name(), ".lua"); ok && plainName.MatchString(name) && !slices.Contains(named, name) {
			c.Warnings = append(c.Warnings, fmt.Sprintf("%s: addons/%s.lua is not used; add [addons.%[2]s], "+
				"with enabled = false if it is to stay off", c.Path, name))
		}
	}
}

// wrongFile returns one error for a file that is no configuration at all, in place of one for each of its lines.
func (c *Config) wrongFile(root *tomldoc.Table) error {
	if root.Has("callsign") {
		return nil
	}
	switch strings.ToLower(filepath.Ext(c.Path)) {
	case ".lua", ".mes":
		return fmt.Errorf("%s: this is a script, not the configuration; name the station's folder, or its %s", c.Path, FileName)
	case ".ini", ".txt":
		return fmt.Errorf(`%s: this is not a configuration of digid; "digid import" converts one of DIGI_NED or UIDIGI`, c.Path)
	}
	return nil
}
