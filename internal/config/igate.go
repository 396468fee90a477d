package config

import (
	"slices"

	"digid/core"
	"digid/internal/config/tomldoc"
	"digid/internal/driver/aprsis"
	"digid/internal/driver/clients"
	"digid/rules"
)

// warnOfIGateSlips is about what is configured for the internet, and would never carry anything.
func (c *Config) warnOfIGateSlips(root *tomldoc.Table) {
	at := slices.IndexFunc(c.Addons, func(a rules.Addon) bool { return a.Name == igate })
	for _, spec := range c.Clients {
		if t := root.Table("clients").Table(spec.Name); spec.IGate && at < 0 && c.Rules == "" {
			c.warn(t, "igate", "the add-on igate is off, so nothing that clients %q send is gated", spec.Name)
		}
	}
	internet := internetPorts(c.Ports)
	if at < 0 || len(internet) == 0 {
		return
	}
	options := c.Addons[at].Options
	servers, named := portNames(options["server"])
	if !named {
		servers = internet[:1]
	}
	for _, port := range c.Ports {
		server, ok := port.Driver.(aprsis.Port)
		switch t := root.Table("ports").Table(port.Name); {
		case !ok:
		case slices.Contains(servers, port.Name):
			if options["traffic"] != nil && server.Filter == "" {
				c.warn(t, "", `port %q has no filter, so its server may send none of the IGate's traffic; add one, such as filter = "m/30"`, port.Name)
			}
		case !named || !c.mayUse(port.Name):
			c.warn(t, "", "the IGate does not use port %q; for a spare server make a list of the address of port %q, "+
				"or to use both ports list them in server of [addons.igate]", port.Name, internet[0])
		}
	}
}

// portNames reads an add-on's option, whose mistakes are for the add-on to report.
func portNames(option any) (names []string, given bool) {
	list, ok := option.([]any)
	if !ok {
		list = []any{option}
	}
	for _, item := range list {
		if name, ok := item.(string); ok {
			names = append(names, name)
		}
	}
	return names, names != nil
}

// mayUse reports whether anything but the IGate might use a port.
func (c *Config) mayUse(port string) bool {
	return c.Rules != "" ||
		slices.ContainsFunc(c.Settings.Beacons, func(b core.Beacon) bool { return slices.Contains(b.Ports, port) }) ||
		slices.ContainsFunc(c.Clients, func(s clients.Spec) bool { return s.Channel(port) >= 0 })
}

// usualOutlets are the ports of a beacon that names none: the radios or, if they only listen, APRS-IS.
func (c *Config) usualOutlets(t *tomldoc.Table) []string {
	if names := c.Settings.Transmitters(); len(names) > 0 {
		return names
	}
	for _, port := range c.Ports {
		if port.Internet && !port.ReceiveOnly {
			return []string{port.Name}
		}
	}
	c.warn(t, "", "the beacon is never sent, since no port transmits")
	return nil
}

// warnOfSilentOutlets checks the ports that a beacon names.
func (c *Config) warnOfSilentOutlets(t *tomldoc.Table, names []string) {
	if len(names) == 0 {
		c.warn(t, "ports", "the beacon is never sent, since its list of ports is empty")
	}
	for _, port := range c.Ports {
		if port.ReceiveOnly && slices.Contains(names, port.Name) {
			c.warn(t, "ports", "the beacon is never sent on port %q, which only receives", port.Name)
		}
	}
}
