// Package uidigi imports UIDIGI.TXT, the configuration of IW3FQG's firmware for the TNC-2, version 1.9.
// It only translates: the routing is in the Lua library digi.uidigi.
package uidigi

import (
	"fmt"
	"strings"

	"digid/internal/importer/draft"
)

// file is a UIDIGI.TXT, and the station that it is turning into.
type file struct {
	*draft.Station
	lines        []*line
	lastComments []string
	// openBlock is the line of a "/*" that nothing closes, or 0.
	openBlock int
}

func read(source draft.Source, ports int) *file {
	f := &file{Station: draft.New("UIDIGI", source, ports)}
	f.parse(source)
	return f
}

// Score counts the lines that are UIDIGI settings, or would be outside a comment block.
func Score(source draft.Source) (n int) {
	for _, text := range source.Lines {
		if name, _, ok := strings.Cut(text, "="); ok && properKey(strings.TrimSpace(name)) != "" {
			n++
		}
	}
	return n
}

// Import converts a UIDIGI.TXT. With 0 ports, the station has the firmware's one.
func Import(source draft.Source, ports int) (*draft.Station, error) {
	f := read(source, max(ports, 1))
	if err := f.convertCall(source.Name()); err != nil {
		return nil, err
	}
	if f.openBlock > 0 {
		f.Warn("The comment that opens in line %d is never closed with \"*/\", so nothing after it counts.", f.openBlock)
	}
	if ports > 1 {
		f.Note("UIDIGI has one radio. Each of the %d ports repeats what it hears itself, and all send the beacons.", ports)
	}
	f.Rules.Comment("UIDIGI's routing. The order of the lines does not matter; docs/moving-over/from-uidigi.md describes them.")
	f.Rules.Add(`local uidigi = require "digi.uidigi"`, "")

	f.convertChannel()
	f.convertRouting()
	f.convertBeacons()
	f.convertAux()
	f.convertConsole()

	f.Rules.Blank()
	f.Rules.Comment("Rules of your own go above this line to come first, or below it to get what no rule above takes.")
	f.Rules.Add(`digi.route("UIDIGI", uidigi.route)`, "")
	f.keepOtherComments()
	return f.Station, nil
}

func (f *file) convertCall(name string) error {
	const example = `"DigipeaterCallsign = N0ABC-1"`
	l := f.get("DigipeaterCallsign")
	switch {
	case l.Number == 0 && f.openBlock > 0:
		return fmt.Errorf("%s:%d: this comment is never closed, so the file has no callsign; end it with \"*/\"", name, f.openBlock)
	case l.Number == 0:
		return fmt.Errorf("%s: there is no callsign; the station needs a line such as %s", name, example)
	case l.value == "":
		return l.Errorf("the callsign is empty; write it like %s", example)
	}
	call, err := draft.OwnCall(l.Line, l.value)
	f.Root.Set("callsign", call, l.Line)
	f.Root.Set("rules", draft.RulesName)
	return err
}

func (f *file) setOnPorts(key string, value any, l *line) {
	for n := 1; n <= f.PortCount; n++ {
		f.Port(n).Set(key, value, l.Line)
	}
}

func (f *file) convertChannel() {
	n, l := f.number("TxDelay", 30, 1, 255)
	f.setOnPorts("txdelay", fmt.Sprintf("%dms", 10*n), l)
	n, l = f.number("PPersistence", 64, 1, 255)
	f.setOnPorts("persistence", n, l)
	n, l = f.number("SlotTime", 10, 1, 255)
	f.setOnPorts("slot_time", fmt.Sprintf("%dms", 10*n), l)
	l.Note("read in units of 10 ms, as in other TNCs; the manual says 100 ms")
	duplex, l := f.flag("FullDuplex", 0)
	f.setOnPorts("full_duplex", duplex, l)
}

// minLinkCheck is in milliseconds.
const minLinkCheck = 10000

func (f *file) convertConsole() {
	if text, l := f.text("InfoText", 80); text != "" {
		f.setOnPorts("description", text, l)
		l.Note("it is the port's description")
	}
	terminal := f.Addon("terminal")
	if alias, l := f.name("DigipeaterAlias"); alias != "" {
		terminal.Set("alias", alias, l.Line)
	}
	for _, s := range []struct {
		key, option, unit   string
		fallback, low, high int
	}{
		{"Frack", "frack", "", 5, 1, 15}, {"Maxframe", "maxframe", "", 4, 1, 7}, {"Retry", "retry", "", 10, 0, 127},
		{"RespTime", "resptime", "ms", 100, 0, 6000}, {"LinkCheck", "check", "ms", 18000, 0, 65535},
	} {
		n, l := f.number(s.key, s.fallback, s.low, s.high)
		if s.key == "LinkCheck" && n > 0 && n < minLinkCheck {
			n = minLinkCheck
			l.Change("it is now %d, which is the least", n)
		}
		if s.unit == "" {
			terminal.Set(s.option, n, l.Line)
		} else {
			terminal.Set(s.option, fmt.Sprint(n, s.unit), l.Line)
		}
	}
	f.get(passwordKey).Unsupported("the password is not copied, because listeners could learn it; the login uses one-time codes")
	f.Note("Anybody can connect to the station by radio and read its settings. To log in with SYSOP you need one-time codes: " +
		"run \"digid secret\", and add the lines that it prints to digid.toml.")
	f.Root.Table("messages").Explain("enabled", false, "UIDIGI neither acknowledges nor answers messages")
}

// keepOtherComments ends rules.lua with the comments on the lines that became nothing.
func (f *file) keepOtherComments() {
	for _, l := range f.lines {
		if comments := l.TakeComments(); strings.Join(comments, "") != "" {
			f.Rules.Comment(append(comments, "(not used) "+l.Text)...)
		}
	}
	f.Rules.Comment(f.lastComments...)
}
