package config

import (
	"math"
	"slices"
	"time"

	"digid/internal/config/tomldoc"
	"digid/internal/driver/sdr"
	"digid/internal/driver/sound"
	"digid/internal/hardware/dongle"
	"digid/modem/iq"
	"digid/ports"
)

// sharers is the tables of the ports of one dongle.
type sharers []*tomldoc.Table

// with returns the first that has the key, or else the last.
func (s sharers) with(key string) *tomldoc.Table {
	for _, t := range s {
		if t.Has(key) {
			return t
		}
	}
	return s[len(s)-1]
}

// shared reads a setting of the dongle. One port may give it for all.
func shared[T comparable](s sharers, key string, read func(*tomldoc.Table, string) T) T {
	first := s.with(key)
	value := read(first, key)
	for _, t := range s {
		if t != first && t.Has(key) && read(t, key) != value {
			t.Errorf(key, "%s differs from that of [%s], which has the same dongle; set it in one of them", key, first.Name())
		}
	}
	return value
}

// planDongles gives the SDR ports of each source their common settings, with a centre and a rate that suit all.
func planDongles(all *tomldoc.Table, specs []ports.Spec) {
	groups := map[dongle.Source][]int{}
	for i, spec := range specs {
		if d, ok := spec.Driver.(sdr.Driver); ok {
			groups[d.Dongle.Source] = append(groups[d.Dongle.Source], i)
		}
	}
	for source, members := range groups {
		var tables sharers
		var frequencies []int64
		transmits := false
		for _, i := range members {
			tables = append(tables, all.Table(specs[i].Name))
			frequencies = append(frequencies, specs[i].Driver.(sdr.Driver).Frequency)
			transmits = transmits || !specs[i].ReceiveOnly
		}
		settings := tables.readDongle(source)
		timeout := shared(tables, "timeout", func(t *tomldoc.Table, key string) time.Duration {
			return t.Duration(key, 5*time.Second, time.Second, 7*24*time.Hour)
		})
		if source.String() != "" && !slices.Contains(frequencies, 0) {
			tables.plan(&settings, frequencies, transmits)
		}
		for _, i := range members {
			d := specs[i].Driver.(sdr.Driver)
			d.Dongle, d.Timeout = settings, timeout
			specs[i].Driver = d
		}
	}
	checkSDRRadios(all, specs)
}

func (s sharers) readDongle(source dongle.Source) dongle.Settings {
	return dongle.Settings{
		Source: source,
		Format: iq.Format(shared(s, "format", func(t *tomldoc.Table, key string) string { return t.Choice(key, "cu8", "cu8", "cs16", "cf32") })),
		Center: shared(s, "center", readFrequency),
		Rate:   shared(s, "rate", readSampleRate),
		Gain:   shared(s, "gain", readGain),
		PPM:    shared(s, "ppm", func(t *tomldoc.Table, key string) float64 { return t.Float(key, 0, -200, 200) }),
	}
}

func (s sharers) plan(d *dongle.Settings, frequencies []int64, transmits bool) {
	known := true
	for _, need := range [][2]string{{"center", "144.776"}, {"rate", "240000"}} {
		if key := need[0]; !d.Sets(key) && !s.with(key).Has(key) {
			known = false
			if d.File != "" {
				s[0].Errorf("file", "digid cannot know the %s of the file's samples; add it, like %[1]s = %s", key, need[1])
			} else {
				s[0].Errorf("command", "digid cannot know the %s of the command's samples; put {%[1]s} in the command, or add it, like %[1]s = %s", key, need[1])
			}
		}
	}
	if t := s.with("gain"); t.Has("gain") && !d.Sets("gain") {
		t.Errorf("gain", "gain does nothing with a file, or with a command that has no {gain}; remove it")
	}
	if d.Address != "" && d.Format != iq.CU8 {
		s.with("format").Errorf("format", "rtl_tcp gives only cu8; remove format")
	}
	if !known {
		return
	}
	if err := d.Plan(frequencies, transmits); err != nil {
		s[len(s)-1].Errorf("frequency", "%v", err)
	} else if err := d.CheckRTL(); err != nil && d.Address != "" {
		s.with("rate").Errorf("rate", "%v", err)
	}
}

// soundOf returns the sound card's side of a port, if it can have one.
func soundOf(driver ports.Driver) (sound.Driver, bool) {
	if d, ok := driver.(sdr.Driver); ok {
		return d.Radio, true
	}
	d, ok := driver.(sound.Driver)
	return d, ok
}

// checkSDRRadios finds a sound card that an SDR port would have to share.
func checkSDRRadios(all *tomldoc.Table, specs []ports.Spec) {
	for i, spec := range specs {
		a, _ := soundOf(spec.Driver)
		for _, earlier := range specs[:i] {
			b, _ := soundOf(earlier.Driver)
			same := a.Input.Device != "" && a.Input.Device == b.Input.Device || a.Output.Device != "" && a.Output.Device == b.Output.Device
			if same && (spec.Type == "sdr" || earlier.Type == "sdr") {
				all.Table(spec.Name).Errorf("", "ports %q and %q use the same sound card; an SDR port needs a card of its own", earlier.Name, spec.Name)
			}
		}
	}
}

// warnOfSpike is about a centre that the sysop chose.
func (c *Config) warnOfSpike(all *tomldoc.Table) {
	for _, spec := range c.Ports {
		if d, ok := spec.Driver.(sdr.Driver); ok && d.Frequency != 0 && math.Abs(float64(d.Frequency-d.Dongle.Center)) < iq.SpikeClearance {
			c.warn(all.Table(spec.Name), "frequency", "port %q is within %d kHz of the centre, where most dongles have a spike; move center",
				spec.Name, iq.SpikeClearance/1000)
		}
	}
}

// SDRPort returns the SDR port of that name. For an empty name it returns the one that is the station's only modem.
func (c *Config) SDRPort(name string) (d sdr.Driver, found bool) {
	count := 0
	for _, port := range c.Ports {
		if _, modem := soundOf(port.Driver); modem && (name == "" || name == port.Name) {
			d, found = port.Driver.(sdr.Driver)
			count++
		}
	}
	return d, found && count == 1
}
