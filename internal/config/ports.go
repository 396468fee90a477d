package config

import (
	"maps"
	"slices"
	"strings"
	"time"

	"digid/core/ax25"
	"digid/internal/config/tomldoc"
	"digid/internal/driver/agwpe"
	"digid/internal/driver/aprsis"
	"digid/internal/driver/dprs"
	"digid/internal/driver/kiss"
	"digid/ports"
	"digid/rules"
)

// portTypes holds the reader of each type's own keys. Paths are relative to dir.
var portTypes = map[string]func(t *tomldoc.Table, dir string) ports.Spec{
	"sound":       readSound,
	"sdr":         readSDR,
	"kiss-tcp":    readKISSTCP,
	"kiss-serial": readKISSSerial,
	"agwpe":       readAGWPE,
	"aprs-is":     readAPRSIS,
	"dprs":        readDPRS,
}

// readPort reads [ports.NAME], and opens nothing. The spec has no Driver if the type is missing or wrong.
// An APRS-IS port logs in as call, unless it names a login.
func readPort(name string, t *tomldoc.Table, dir string, call ax25.Address) ports.Spec {
	var spec ports.Spec
	t.Require("type", `"kiss-tcp"`)
	kind := t.Choice("type", "", slices.Concat(slices.Sorted(maps.Keys(portTypes)), rules.BuiltinPortTypes())...)
	if read := portTypes[kind]; read != nil {
		spec = read(t, dir)
		rejectOtherTypesKeys(t, kind)
	} else {
		if kind != "" {
			t.Errorf("type", "write the type in lower case: %q", kind)
		}
		t.IgnoreUnknown()
	}
	if server, ok := spec.Driver.(aprsis.Port); ok && server.Login == "" {
		server.Login = call.String()
		spec.Driver = server
	}
	spec.Name, spec.Type = name, kind
	return spec
}

// checkPorts finds ports that cannot work together. The table is [ports].
func checkPorts(t *tomldoc.Table, specs []ports.Spec) {
	planDongles(t, specs)
	for i, spec := range specs {
		for _, earlier := range specs[:i] {
			if why := conflict(earlier.Driver, spec.Driver); why != "" {
				t.Table(spec.Name).Errorf("", "ports %q and %q %s", earlier.Name, spec.Name, why)
				break
			}
		}
	}
}

func conflict(a, b ports.Driver) string {
	if a == nil || b == nil || isUnplaced(a) {
		return "" // that port has an error of its own
	}
	if a.Device() != b.Device() {
		if place := endpointOf(a); reaches(place, endpointOf(b)) {
			return "both open " + place + "; check the address or device of each"
		}
		return ""
	}
	sharer, ok := a.(interface{ Conflict(ports.Driver) error })
	if !ok {
		return "are both the " + a.Device() + "; remove one"
	}
	if err := sharer.Conflict(b); err != nil {
		return "share the " + a.Device() + ", but " + err.Error()
	}
	return ""
}

func readKISSTCP(t *tomldoc.Table, _ string) ports.Spec {
	return readKISS(t, kiss.Port{Endpoint: readTCPEndpoint(t, "127.0.0.1:8001")})
}

func readKISSSerial(t *tomldoc.Table, dir string) ports.Spec {
	return readKISS(t, kiss.Port{Endpoint: readSerialEndpoint(t, dir)})
}

func readKISS(t *tomldoc.Table, p kiss.Port) ports.Spec {
	p.Channel = t.Int("channel", 0, 0, kiss.Channels-1)
	p.Init, p.Exit = readTNCCommands(t, "init"), readTNCCommands(t, "exit")
	spec := readRadio(t)
	set := func(key string, command kiss.Command, value int) {
		if t.Has(key) {
			p.Parameters = append(p.Parameters, kiss.Parameter{Command: command, Value: byte(value)})
		}
	}
	ticks := func(d time.Duration) int { return int(d.Round(kissTick) / kissTick) }
	set("txdelay", kiss.TXDelay, ticks(spec.TXDelay))
	set("persistence", kiss.Persistence, t.Int("persistence", 0, 0, 255))
	set("slot_time", kiss.SlotTime, ticks(readKeyingTime(t, "slot_time", 0)))
	set("tx_tail", kiss.TXTail, ticks(readKeyingTime(t, "tx_tail", 0)))
	duplex := 0
	if t.Bool("full_duplex", false) {
		duplex = 1
	}
	set("full_duplex", kiss.FullDuplex, duplex)
	spec.Driver = p
	return spec
}

// readTNCCommands returns the lines of a text or a list of texts, each with its ending.
func readTNCCommands(t *tomldoc.Table, key string) []string {
	var commands []string
	for _, text := range t.Strings(key) {
		if strings.ContainsFunc(text, func(r rune) bool { return r > 0x7f }) {
			t.Errorf(key, "%s has a character that is not ASCII; write other bytes like <0xc0>", key)
		}
		// A TNC wants CR, but a text of several lines has LF or CR LF.
		text = strings.NewReplacer("\r\n", "\r", "\n", "\r").Replace(text)
		for line := range strings.SplitAfterSeq(text, "\r") {
			if line == "" {
				continue
			}
			if last := line[len(line)-1:]; last >= " " && strings.HasSuffix(ax25.Unescape(line), last) {
				line += "\r"
			}
			commands = append(commands, ax25.Unescape(line))
		}
	}
	return commands
}

func readAGWPE(t *tomldoc.Table, _ string) ports.Spec {
	spec := readRadio(t)
	spec.Driver = agwpe.Port{Endpoint: readTCPEndpoint(t, "127.0.0.1:8000"), Channel: uint8(t.Int("channel", 0, 0, 255))}
	return spec
}

func readDPRS(t *tomldoc.Table, dir string) ports.Spec {
	p := dprs.Port{Interval: t.Duration("interval", 30*time.Second, time.Second, time.Hour)}
	if t.Has("address") {
		p.Endpoint = readTCPEndpoint(t, "127.0.0.1:14551")
		if t.Has("device") {
			t.Errorf("device", "a D-PRS port has a device or an address, not both; remove one")
		}
	} else {
		p.Endpoint = readSerialEndpoint(t, dir)
	}
	return ports.Spec{Driver: p, ReceiveOnly: true}
}

// readRadio reads what the station must know of a TNC's radio to reckon airtime.
func readRadio(t *tomldoc.Table) ports.Spec {
	return ports.Spec{Baud: t.Int("baud", 1200, 50, 1_000_000), TXDelay: readKeyingTime(t, "txdelay", 300*time.Millisecond)}
}

// kissTick is the unit of the times of KISS, which are one byte each.
const kissTick = 10 * time.Millisecond

func readKeyingTime(t *tomldoc.Table, key string, def time.Duration) time.Duration {
	return t.Duration(key, def, 0, 255*kissTick)
}
