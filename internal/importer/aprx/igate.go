package aprx

import (
	"slices"
	"strings"

	"digid/internal/importer/draft"
)

// uplinkName is the name of the APRS-IS port.
const uplinkName = "is"

// servers makes one port of all <aprsis> sections, since aprx used one server at a time.
func (f *file) servers() {
	sections := f.root.all("<aprsis>")
	if f.uplink = len(sections) > 0; !f.uplink {
		return
	}
	t := f.Root.Table("ports").Table(uplinkName)
	t.Comment(sections[0].TakeComments()...)
	t.Set("type", "aprs-is")
	var addresses []string
	// The first section that has a setting decides it.
	settings := map[string][]*entry{}
	for _, section := range sections {
		if len(section.all("server")) == 0 {
			f.fail(section, "<aprsis> needs a line such as \"server server.example 14580\"")
		}
		for _, e := range section.all("server") {
			if address := f.address(e, 14580); slices.Contains(addresses, address) {
				e.Skip("the list has this server already")
			} else {
				addresses = append(addresses, address)
				t.Append("address", address, e.Line)
			}
		}
		for _, keyword := range []string{"heartbeat-timeout", "filter", "mode"} {
			own := section.all(keyword)
			if keyword != "filter" && own != nil {
				own = []*entry{section.last(keyword)}
			}
			if settings[keyword] == nil {
				settings[keyword] = own
				for _, e := range own {
					if section != sections[0] {
						e.Change("it now applies to all servers")
					}
				}
			} else if !slices.EqualFunc(settings[keyword], own, func(a, b *entry) bool { return slices.Equal(a.Args, b.Args) }) {
				for _, e := range own {
					e.Change("all servers share the %s of line %d", keyword, settings[keyword][0].Number)
				}
			}
		}
	}
	f.account(t, sections)
	for _, e := range settings["heartbeat-timeout"] {
		if seconds := f.seconds(e, 3600); seconds >= 30 {
			t.Set("timeout", duration(seconds), e.Line)
		} else {
			e.Change("digid reconnects after two minutes of silence; servers send a keep-alive every 20 s")
		}
	}
	for _, e := range settings["filter"] {
		if len(e.Args) > 0 {
			t.Append("filter", strings.Join(strings.Fields(strings.Join(e.Args, " ")), " "), e.Line)
		}
	}
	for _, e := range settings["mode"] {
		if !strings.EqualFold(e.arg(0), "tcp") {
			e.Unsupported("digid reaches a server by plain TCP")
		}
	}
	for _, section := range sections {
		t.Comment(section.comments()...)
	}
}

// account takes the login and the passcode from one section, as they belong together: the first that has a passcode.
func (f *file) account(t *draft.Table, sections []*entry) {
	chosen := sections[max(0, slices.IndexFunc(sections, func(section *entry) bool {
		e := section.last("passcode")
		return e != nil && e.arg(0) != "-1"
	}))]
	loginOf := func(section *entry) string {
		if e := section.last("login"); e != nil {
			return f.call(e, e.arg(0))
		}
		return f.mycall
	}
	login, passcode := loginOf(chosen), chosen.last("passcode")
	t.Set("passcode", -1)
	if passcode != nil {
		code, ok := draft.ParsePasscode(passcode.arg(0))
		if !ok {
			f.fail(passcode, "the passcode is a placeholder or mistyped; it is a number up to 32767, or -1 to receive only")
		}
		f.SetPasscode(t, code, passcode.Line)
		f.verified = code >= 0
	}
	if !f.verified {
		chosen.Warn("without a passcode the server takes nothing from the station; put yours in ports.%s.passcode", uplinkName)
	}
	if e := chosen.last("login"); e != nil {
		f.checkLogin(e, login)
	}
	if login != f.callsign.String() {
		t.Set("login", login)
	}
	for _, section := range sections {
		if loginOf(section) == login && section.last("passcode").arg(0) == passcode.arg(0) {
			continue
		}
		section.LeaveOut("all servers get the login %s and the passcode of the <aprsis> at line %d", login, chosen.Number)
		for _, e := range slices.Concat(section.all("login"), section.all("passcode")) {
			e.Skip("that of the <aprsis> at line %d counts", chosen.Number)
		}
	}
}

func (f *file) checkLogin(e *entry, login string) {
	base, _, _ := strings.Cut(login, "-")
	if slices.Contains([]string{"N0CALL", "NOCALL", "MYCALL", "OTHERCALL", "YOURCALL"}, base) {
		f.fail(e, "%s is a placeholder; put in your own callsign, or remove the line", login)
	} else if base == "" || len(login) > 9 || strings.Trim(login, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-") != "" {
		f.fail(e, "a login is a callsign of up to 9 characters")
	}
}

// gateSource is a <source> for APRSIS, with the digipeater that it feeds.
type gateSource struct {
	section, digipeater *entry
	transmitter         *port
}

// gate turns the sources for APRSIS into the options of the IGate, which has one set of them for all its transmitters.
func (f *file) gate(sources []gateSource) {
	if len(sources) == 0 {
		return
	}
	section := sources[0].section
	if !f.uplink {
		for _, s := range sources {
			skipAll(s.section, "the file has no <aprsis> section")
		}
		return
	}
	t := f.Addon("igate")
	for i, s := range sources {
		t.Append("transmit", s.transmitter.name, s.section.Line)
		s.section.Note("addons.igate")
		if i > 0 {
			for _, e := range s.section.inside {
				if first := section.all(e.keyword); !slices.ContainsFunc(first, func(o *entry) bool { return slices.Equal(o.Args, e.Args) }) {
					e.Change("all transmitters of the IGate share the settings of the <source> at line %d", section.Number)
				}
			}
			s.section.Change("it has the settings of the <source> at line %d", section.Number)
		}
	}
	t.Explain("local_hops", 8, "as in aprx, whoever is heard is near")
	path := ""
	if e := section.last("via-path"); e != nil {
		path = f.path(e, e.arg(0))
		t.Set("traffic_path", path, e.Line)
	}
	t.Set("path", path)
	if e := section.last("msg-path"); e != nil {
		t.Set("path", f.path(e, e.arg(0)), e.Line)
	}
	if e := section.last("viscous-delay"); e != nil {
		t.Set("viscous", f.seconds(e, maxViscous), e.Line)
	}
	f.gateRate(t, sources[0])
	f.gateFilters(t, section)
	for _, e := range section.inside {
		switch e.keyword {
		case "relay-type":
			if f.relayType(e) != "third-party" {
				e.Change("packets from the internet always go on the air in third-party form")
			}
		case "srcratelimit":
			e.Unsupported("the IGate limits each transmitter, not each sender")
		case "<trace>", "<wide>":
			skipAll(e, "packets from the internet get a new path")
		}
	}
	for _, s := range sources {
		t.Comment(s.section.comments()...)
	}
}
