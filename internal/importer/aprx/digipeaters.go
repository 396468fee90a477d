package aprx

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"digid/internal/importer/draft"
)

const (
	defaultLimit = 4
	defaultRate  = 60
	maxRate      = 300
	maxViscous   = 9
)

var hopKey = regexp.MustCompile(`^[A-Z0-9]{1,5}$`)

func (f *file) digipeaters() {
	var gates []gateSource
	var transmitters []*port
	opened := false
	for _, section := range f.root.all("<digipeater>") {
		transmitter := f.transmitter(section)
		if transmitter == nil {
			continue
		}
		if slices.Contains(transmitters, transmitter) {
			f.fail(section, "%s has a <digipeater> already; put all its sources in that one", transmitter.call)
		}
		transmitters = append(transmitters, transmitter)
		radios, internet := f.sources(section)
		if internet != nil {
			gates = append(gates, gateSource{internet, section, transmitter})
		}
		if len(radios) == 0 {
			for _, e := range slices.Concat(section.all("<trace>"), section.all("<wide>")) {
				skipAll(e, "no radio is a source of this digipeater")
			}
			continue
		}
		if !opened {
			f.Rules.Comment("The digipeaters of aprx.conf. A rule that drops packets goes above them.", "")
			f.Rules.Add(`local aprx = require "digi.aprx"`, "", "digi.route(aprx.digipeaters {")
			opened = true
		}
		f.digipeater(section, transmitter, radios)
	}
	if opened {
		f.Rules.Add("})")
	} else {
		f.Rules.Comment("aprx.conf has no digipeater for a radio, so nothing is repeated. For the standard rules, write:",
			`digi.route(require("digi.wide").standard())`)
	}
	f.gate(gates)
}

type radioSource struct {
	section *entry
	port    *port
}

func (f *file) sources(digipeater *entry) (radios []radioSource, internet *entry) {
	var seen []string
	for _, section := range digipeater.all("<source>") {
		e := section.last("source")
		if e == nil {
			f.fail(section, "<source> needs a line such as \"source $mycall\"")
			continue
		}
		call := f.call(e, e.arg(0))
		if slices.Contains(seen, call) {
			f.fail(e, "%s is a source of this digipeater already", call)
		}
		if seen = append(seen, call); call == "APRSIS" {
			internet = section
			continue
		}
		switch p := f.find(e, call); {
		case p == nil:
		case p.name == "":
			skipAll(section, "this source has no radio")
		case p.dprs:
			skipAll(section, "to put D-PRS reports on the air, use gate.to_radio as the IGate's page of the manual shows")
			section.Warn("D-PRS reports do not go on the air")
		default:
			radios = append(radios, radioSource{section, p})
		}
	}
	return radios, internet
}

// write adds a line to rules.lua, below the sysop's comments on the entries that it comes from.
func (f *file) write(depth int, lua string, from ...*entry) {
	indent := strings.Repeat("  ", depth)
	var lines []*draft.Line
	for _, e := range from {
		if e != nil {
			f.writeComments(indent, e.TakeComments())
			lines = append(lines, e.Line)
		}
	}
	f.AddRule(indent+lua, lines...)
}

func (f *file) writeComments(indent string, comments []string) {
	for _, comment := range comments {
		if comment != "" {
			f.Rules.Add(indent + draft.LuaComment(comment))
		}
	}
}

func (f *file) closeTable(depth int, section *entry) {
	f.writeComments(strings.Repeat("  ", depth+1), section.comments())
	f.write(depth, "},")
}

func (f *file) digipeater(section *entry, transmitter *port, sources []radioSource) {
	f.write(1, "{", section)
	f.write(2, fmt.Sprintf("transmitter = %q, -- %s", transmitter.name, transmitter.call), section.last("transmitter"))
	f.write(2, "aliases = "+draft.LuaList(transmitter.aliases...)+",")
	trace, wide := section.last("<trace>"), section.last("<wide>")
	f.keys(2, "traced", trace, "WIDE", "TRACE", "RELAY")
	f.keys(2, "untraced", wide, "WIDE", "RELAY")
	f.limit("max_requested", "maxreq", trace, wide)
	f.limit("max_done", "maxdone", trace, wide)
	f.rates(2, section)
	f.write(2, "sources = {")
	for _, s := range sources {
		f.source(s.section, s.port)
	}
	f.write(2, "},")
	// The comments of a source for APRSIS stay for digid.toml.
	for _, e := range section.inside {
		if e.keyword != "<source>" {
			f.writeComments("    ", e.comments())
		}
	}
	f.writeComments("    ", section.end.TakeComments())
	f.write(1, "},")
}

// keys writes the keys of a <trace> or <wide>, or the defaults if there is no such block.
func (f *file) keys(depth int, name string, block *entry, defaults ...string) {
	keys := defaults
	if block != nil {
		keys = nil
	}
	for _, e := range block.all("keys") {
		for _, key := range strings.Fields(strings.ToUpper(strings.ReplaceAll(strings.Join(e.Rest(0), ","), ",", " "))) {
			if hopKey.MatchString(key) {
				keys = append(keys, key)
			} else {
				e.Change("%.20q is left out, as it can never match: a key is up to 5 letters or digits, such as WIDE", key)
			}
		}
	}
	if block != nil && keys == nil {
		block.Warn("without keys this block handles no address at all, as in aprx")
	}
	if keys != nil || block != nil {
		f.write(depth, name+" = "+draft.LuaList(keys...)+",", append([]*entry{block}, block.all("keys")...)...)
	}
}

// limit writes the lower limit of the two blocks, which in aprx binds the keys of both.
func (f *file) limit(name, keyword string, blocks ...*entry) {
	var from []*entry
	var values []int
	for _, block := range blocks {
		e, value := block.last(keyword), defaultLimit
		if e != nil {
			value = f.nearest(e, 0, 1, 7)
		}
		from, values = append(from, e), append(values, value)
	}
	lowest := slices.Min(values)
	for i, e := range from {
		if values[i] > lowest && e != nil {
			e.Note("as in aprx, the lower limit of <trace> and <wide> applies to both, and that is %d", lowest)
		}
	}
	f.write(2, fmt.Sprintf("%s = %d,", name, lowest), from...)
}

// rate reads packets a minute, and in a burst.
func (f *file) rate(e *entry) (average, burst int) {
	if e.arg(0) == "0" {
		f.fail(e, "a rate of 0 could mean no packets or no limit; write 1 to %d, or remove the line", maxRate)
	}
	average = f.nearest(e, 0, 1, maxRate)
	if len(e.Args) == 1 {
		return average, average
	}
	return average, f.nearest(e, 1, 1, maxRate)
}

func (f *file) rates(depth int, section *entry) {
	average, burst := defaultRate, 2*defaultRate
	e := section.last("ratelimit")
	if e != nil {
		average, burst = f.rate(e)
	}
	f.write(depth, fmt.Sprintf("rate = { %d, %d }, -- a minute, and in a burst", average, burst), e)
	if e := section.last("srcratelimit"); e != nil {
		average, burst = f.rate(e)
		f.write(depth, fmt.Sprintf("sender_rate = { %d, %d },", average, burst), e)
	}
}

// gateRate gives the IGate the lower rate of the source and its digipeater.
func (f *file) gateRate(t *draft.Table, s gateSource) {
	lowest := defaultRate
	if e := s.section.last("ratelimit"); e != nil {
		lowest, _ = f.rate(e)
		e.Change("the IGate's per_minute allows no burst, and the port's own_airtime_cap applies too")
	}
	if e := s.digipeater.last("ratelimit"); e != nil {
		average, _ := f.rate(e)
		lowest = min(lowest, average)
		e.Change("repeats and packets from the internet are counted separately")
	}
	if e := s.digipeater.last("srcratelimit"); e != nil {
		e.Change("it does not apply to packets from the internet")
	}
	t.Set("per_minute", lowest)
}

func (f *file) relayType(e *entry) string {
	return strings.Replace(f.choice(e, 0, "digipeated", "digipeater", "directonly", "third-party", "3rd-party"), "3rd", "third", 1)
}

func (f *file) source(section *entry, p *port) {
	f.write(3, "{", section)
	f.write(4, fmt.Sprintf("port = %q, %s", p.name, draft.LuaComment(p.call)), section.last("source"))
	if e := section.last("relay-type"); e != nil {
		switch f.relayType(e) {
		case "directonly":
			f.write(4, "direct_only = true,", e)
		case "third-party":
			e.Change("third-party form is only for the source APRSIS; packets from a radio are repeated as usual")
		}
	}
	if e := section.last("viscous-delay"); e != nil && f.seconds(e, maxViscous) > 0 {
		f.write(4, fmt.Sprintf("viscous = %d,", f.seconds(e, maxViscous)), e)
	}
	f.keys(4, "traced", section.last("<trace>"))
	f.keys(4, "untraced", section.last("<wide>"))
	for _, block := range slices.Concat(section.all("<trace>"), section.all("<wide>")) {
		for _, e := range slices.Concat(block.all("maxreq"), block.all("maxdone")) {
			e.Skip("aprx ignores the limits inside a <source>")
		}
	}
	for _, e := range slices.Concat(section.all("via-path"), section.all("msg-path")) {
		e.Skip("it is only for the source APRSIS")
	}
	if take, refuse := f.filters(section.all("filter")); take != "" {
		f.write(4, "filter = "+draft.LuaString(both(take, refuse))+",", section.all("filter")...)
	} else if refuse != "" {
		f.write(4, fmt.Sprintf("filter = %s, -- to pass the rest, change %q to %q", draft.LuaString(both(nothing, refuse)), nothing, everything),
			section.all("filter")...)
		section.Warn("with only negative filters this source passes no APRS packet at all, as in aprx")
	}
	f.rejects(section.all("regex-filter"))
	f.rates(4, section)
	f.closeTable(3, section)
}

func (f *file) rejects(lines []*entry) {
	if len(lines) == 0 {
		return
	}
	parts := []string{"source", "destination", "via", "data"}
	f.write(4, "reject = {")
	for _, part := range parts {
		var texts []string
		var from []*entry
		for _, e := range lines {
			if f.choice(e, 0, parts...) != part {
				continue
			}
			if _, err := regexp.Compile(e.arg(1)); err != nil || e.arg(1) == "" || len(e.arg(1)) > 256 {
				f.fail(e, "%.40q is no regular expression of up to 256 characters, such as ^N0ABC", e.arg(1))
			}
			texts, from = append(texts, draft.LuaString(e.arg(1))), append(from, e)
		}
		if texts != nil {
			f.write(5, part+" = { "+strings.Join(texts, ", ")+" },", from...)
		}
	}
	f.write(4, "},")
}
