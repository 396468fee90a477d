package direwolf

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"digid/internal/importer/draft"
)

// internet stands for APRS-IS in a FILTER line.
const internet = "IG"

// maxPattern is the longest that digi.regex takes.
const maxPattern = 256

// route is a DIGIPEAT or CDIGIPEAT line.
type route struct {
	*statement
	from, to               *channel
	aliases, wide, preempt string
}

// filter is a FILTER or CFILTER line.
type filter struct {
	*statement
	*node
	used bool
}

func (s *statement) connected() bool { return s.keyword[0] == 'C' }

func filterKey(connected bool, from, to string) string { return fmt.Sprintln(connected, from, to) }

func (m *importer) digipeat(s *statement) (err error) {
	r := &route{statement: s, aliases: s.Arg(2)}
	if r.from, err = m.channelNamed(s.Arg(0)); err != nil {
		return err
	}
	if r.to, err = m.channelNamed(s.Arg(1)); err != nil {
		return err
	}
	if !s.connected() {
		if r.wide = s.Arg(3); r.aliases == "" || r.wide == "" {
			return errors.New("it needs two channels, a pattern for aliases and one for WIDEn-N")
		}
		switch mode := strings.ToLower(s.Arg(4)); mode {
		case "", "off":
		case "drop", "mark", "trace":
			r.preempt = mode
		case "preempt":
			r.preempt = "trace"
		default:
			s.Change("%s is not OFF, DROP, MARK or TRACE, and is left out", s.Arg(4))
		}
	}
	for _, pattern := range []string{r.aliases, r.wide} {
		if len(pattern) > maxPattern {
			return s.fatalf("a pattern has at most %d bytes", maxPattern)
		} else if _, err := regexp.CompilePOSIX(pattern); err != nil {
			return s.fatalf("%v", err)
		} else if _, err := regexp.Compile(pattern); err != nil {
			return s.fatalf("%v", err)
		}
	}
	if r.to.silent {
		s.Skip("port %s does not transmit", r.to.name)
		return nil
	}
	m.replace(s, "route", s.connected(), r.from.name, r.to.name)
	m.routes = append(m.routes, r)
	return nil
}

func (m *importer) filter(s *statement) error {
	var ends [2]string
	for i := range ends {
		if strings.HasPrefix(strings.ToUpper(s.Arg(i)), "I") && !s.connected() {
			ends[i] = internet
		} else if c, err := m.channelNamed(s.Arg(i)); err == nil {
			ends[i] = c.name
		} else {
			return err
		}
	}
	// An empty filter passes nothing.
	text := "0"
	if len(s.Args) > 2 {
		text = strings.Join(s.Rest(2), " ")
	}
	n, err := parseFilter(text)
	switch {
	case err != nil:
		return s.fatalf("the filter cannot be read, so Dire Wolf passed nothing: %v", err)
	case ends[0] != internet && n.has(isMessaging):
		return s.fatalf("i/ is for packets from the internet, in a line that starts with FILTER IG")
	}
	key := filterKey(s.connected(), ends[0], ends[1])
	m.replace(s, key)
	m.filters[key] = &filter{statement: s, node: n}
	return nil
}

// takeFilter returns the filter between two ports, or nil.
func (m *importer) takeFilter(connected bool, from, to string) *filter {
	f := m.filters[filterKey(connected, from, to)]
	if f != nil {
		f.used = true
	}
	return f
}

func (m *importer) dedupe(s *statement) error {
	seconds, err := whole(s.Arg(0), 0, 600)
	if err != nil {
		return err
	}
	m.replace(s, s.keyword)
	m.Root.Table("duplicates").Set("window", max(seconds, 1), s.Line)
	if seconds == 0 {
		s.Change("the check for duplicates cannot be turned off, and lasts a second")
	}
	return nil
}

func (m *importer) writeRules() {
	m.routes = slices.DeleteFunc(m.routes, func(r *route) bool { return r.Fate == draft.Skipped })
	switch {
	case len(m.routes) == 0:
		m.Rules.Comment("Dire Wolf repeated nothing, and neither does this station. For a digipeater, write:",
			`digi.route(require("digi.wide").standard())`)
	case !m.writeNative():
		m.writeRoutes()
	}
	for _, write := range m.ownRules {
		m.Rules.Blank()
		write()
	}
	for _, f := range m.filters {
		if !f.used {
			f.Skip("nothing passes between these two, so there is nothing to filter")
		}
	}
}

func (m *importer) writeRoutes() {
	m.Rules.Add(`local direwolf = require "digi.direwolf"`)
	if slices.ContainsFunc(m.routes, func(r *route) bool {
		f := m.takeFilter(r.connected(), r.from.name, r.to.name)
		return f != nil && strings.HasPrefix(f.lua(), "filter.")
	}) {
		m.Rules.Add(`local filter = require "digi.filter"`)
	}
	m.Rules.Comment("", "These are Dire Wolf's rules. The usual rules of a WIDE1 and WIDE2 digipeater are shorter:",
		`digi.route(require("digi.wide").standard())`)
	m.Rules.Add("digi.route(direwolf.together {")
	for _, r := range m.routes {
		f := m.takeFilter(r.connected(), r.from.name, r.to.name)
		m.Rules.Comment(r.TakeComments()...)
		fields := []string{"from = " + draft.LuaString(r.from.name), "to = " + draft.LuaString(r.to.name)}
		for _, field := range [][2]string{{"aliases", r.aliases}, {"wide", r.wide}, {"preempt", r.preempt}} {
			if field[1] != "" {
				fields = append(fields, field[0]+" = "+draft.LuaString(field[1]))
			}
		}
		name := map[bool]string{false: "digipeat", true: "connected"}[r.connected()]
		call := fmt.Sprintf("  direwolf.%s { %s", name, strings.Join(fields, ", "))
		if f == nil {
			m.AddRule(call+" },", r.Line)
		} else {
			m.AddRule(call+",", r.Line)
			if f.has(func(n *node) bool { return n.letter == 't' && strings.Contains(n.args[0], "n") }) {
				f.Change("t/n now matches all messages to NWS, SKY, CWA and BOM, and no objects")
			}
			m.Rules.Comment(f.TakeComments()...)
			m.AddRule("    filter = "+f.lua()+" },", f.Line)
		}
		r.warnOfRisks()
	}
	m.Rules.Add("})")
}

func (r *route) warnOfRisks() {
	aliases, wide := regexp.MustCompile(r.aliases), regexp.MustCompile(r.wide)
	for _, address := range []string{"RELAY", "TRACE", "WIDE"} {
		if r.aliases != "" && aliases.MatchString(address) {
			r.WarnObsolete(address)
		}
	}
	for _, address := range []string{"WIDE7-7", "WIDE4-4"} {
		if r.wide != "" && wide.MatchString(address) && !aliases.MatchString(address) {
			r.WarnPath(address)
			break
		}
	}
}
