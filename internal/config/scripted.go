package config

import (
	"errors"
	"io/fs"
	"strings"
	"time"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/config/tomldoc"
	"digid/internal/driver/scripted"
	"digid/ports"
	"digid/rules"
)

// isScripted reports whether a port's type is a script that the station or digid has.
func (c *Config) isScripted(t *tomldoc.Table) bool {
	kind, _ := t.Value("type").(string)
	if portTypes[strings.ToLower(kind)] != nil || !plainName.MatchString(kind) {
		return false
	}
	script := rules.PortScript{Type: kind, Dir: c.Dir, Files: map[string]string{}}
	_, err := script.Load(c.readFile, nil, func(core.Level, string) {})
	return !errors.Is(err, fs.ErrNotExist)
}

// readScripted reads a port whose type is written in Lua. Its script gets the keys that no port has in common.
func (c *Config) readScripted(name string, t *tomldoc.Table, call ax25.Address) ports.Spec {
	p := scripted.Port{Script: rules.PortScript{
		Type: t.String("type", ""), Dir: c.Dir, Call: call, Options: map[string]any{}, Files: map[string]string{},
	}}
	given := 0
	for _, key := range []string{"address", "device", "command"} {
		if t.Has(key) {
			given++
		}
	}
	switch p.Command = strings.TrimSpace(t.String("command", "")); {
	case given != 1 || t.Has("command") && p.Command == "":
		t.Errorf("", "port %q needs one of address, device and command", name)
	case t.Has("address"):
		p.Endpoint = readTCPEndpoint(t, "127.0.0.1:8001")
	case t.Has("device"):
		p.Endpoint = readSerialEndpoint(t, c.Dir)
	}
	spec := readRadio(t)
	spec.Name, spec.Type = name, p.Script.Type
	t.Has("transmit")
	readEnginePort(t, spec, call)
	for _, key := range t.Unasked() {
		p.Script.Options[key] = t.Value(key)
	}
	where := func(key string) string { return c.where(t, key) }
	codec, err := p.Script.Load(c.readFile, where, func(level core.Level, text string) {
		if level != core.LevelInfo {
			c.Warnings = append(c.Warnings, text)
		}
	})
	if err != nil {
		c.scriptErrors = append(c.scriptErrors, err)
	}
	spec.Driver, spec.ReceiveOnly = p, err == nil && !codec.Transmits
	if err == nil && codec.Text != nil {
		spec.Text, spec.Baud, spec.TXDelay = codec.Text, int(time.Second/codec.Text.Bit), readKeyingTime(t, "txdelay", 0)
		if t.Has("baud") {
			t.Errorf("baud", "a port of type %s has a speed of its own; remove baud", spec.Type)
		}
	}
	return spec
}
