package guided

import (
	_ "embed"
	"fmt"
	"net"
	"strings"
	"text/template"

	"digid/core"
	"digid/core/aprs"
	"digid/core/ax25"
)

// role is what a station is for.
type role struct {
	about string
	// Rule is the line of Lua that repeats packets, or "" for a role that never uses the transmitter.
	Rule  string
	Gates bool
	// Symbol and Comment are those of the beacon.
	Symbol, Comment string
}

var roles = []role{
	{about: "Fill-in: repeats WIDE1-1, for a station at home", Rule: `digi.route("fill-in", wide.fill_in())`, Symbol: "1#", Comment: "fill-in digipeater"},
	{about: "Wide area: repeats WIDE1-1 and WIDE2-N, for a high site", Rule: `digi.route("standard rules", wide.standard())`, Symbol: "/#", Comment: "digipeater"},
	{about: "IGate: passes what it hears to APRS-IS, and does not use the transmitter", Gates: true, Symbol: "R&", Comment: "IGate"},
	{about: "Listen only", Symbol: "/-", Comment: "digid"},
}

// sends reports whether anything leaves a station with this role.
func (r role) sends() bool { return r.Rule != "" || r.Gates }

// role offers what the callsign and the radio allow.
func (d *dialog) role(call ax25.Address, r radio) role {
	if core.IsPlaceholder(call) {
		d.say("\nWith %s the station can only listen.", call)
		return roles[len(roles)-1]
	}
	if r.onlyHears {
		d.say("\nThis device cannot transmit, so the station cannot be a digipeater.")
	}
	var offers []offer[role]
	for _, one := range roles {
		if one.Rule == "" || !r.onlyHears {
			offers = append(offers, offer[role]{one.about, func() role { return one }})
		}
	}
	return pick(d, "What is the role of the station?", offers, -1)
}

// plan is all the answers.
type plan struct {
	Call          ax25.Address
	Position      *aprs.Position
	Radio, Server port
	Role          role
	Web           string
	// Allowed is set when the sysop has said that the station may send.
	Allowed bool
}

var (
	//go:embed digid.toml.tmpl
	configText string
	//go:embed rules.lua.tmpl
	rulesText string

	configTemplate = template.Must(template.New("").Parse(configText))
	rulesTemplate  = template.Must(template.New("").Parse(rulesText))
)

func (p plan) fill(t *template.Template) ([]byte, error) {
	var text strings.Builder
	err := t.Execute(&text, p)
	return []byte(text.String()), err
}

// webAddress returns the usual address of the page, or the next free one if another station has it.
func webAddress() string {
	const usual, tries = 8073, 20
	for n := usual; n < usual+tries; n++ {
		if l, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", n)); err == nil {
			_ = l.Close()
			return l.Addr().String()
		}
	}
	return fmt.Sprint("127.0.0.1:", usual) // the station will report that it is in use
}
