package direwolf

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"digid/core/ax25"
	"digid/internal/importer/draft"
)

const maxNativeAliases = 8

var (
	// spelled is a choice that stands for whole addresses, and has at most a set of digits at its end.
	spelled = regexp.MustCompile(`^\^([A-Z0-9-]+)(?:\[([0-9]+)\])?\$$`)
	counted = regexp.MustCompile(`^([A-Z]{1,5})([1-7])-([1-7])$`)
)

// addresses lists all that a simple pattern matches, such as ^WIDE1-1$|^WIDE2-[12]$. For any other it returns nil.
func addresses(pattern string) (list []string) {
	for choice := range strings.SplitSeq(pattern, "|") {
		parts := spelled.FindStringSubmatch(choice)
		if parts == nil {
			return nil
		} else if parts[2] == "" {
			list = append(list, parts[1])
		}
		for _, digit := range parts[2] {
			list = append(list, parts[1]+string(digit))
		}
	}
	if slices.ContainsFunc(list, func(text string) bool {
		a, err := ax25.ParseAddress(text)
		return err != nil || a.String() != text
	}) {
		return nil
	}
	return slices.Compact(slices.Sorted(slices.Values(list)))
}

// hopLimits returns digi.wide's limits for the prefixes, if they allow these addresses and no others.
func hopLimits(list []string) (limits map[string]int, exact bool) {
	limits = map[string]int{}
	for _, address := range list {
		parts := counted.FindStringSubmatch(address)
		if parts == nil || parts[3] > parts[2] {
			return nil, false
		}
		limits[parts[1]] = max(limits[parts[1]], int(parts[2][0]-'0'))
	}
	allowed := 0
	for _, limit := range limits {
		allowed += limit * (limit + 1) / 2
	}
	return limits, len(list) > 0 && allowed == len(list)
}

// writeNative writes the routing with digi.wide, if that sends the same packets.
func (m *importer) writeNative() bool {
	r := m.routes[0]
	aliases := addresses(r.aliases)
	limits, exact := hopLimits(addresses(r.wide))
	if len(m.order) > 1 || len(m.routes) > 1 || r.connected() || r.preempt != "" || !exact || aliases == nil || len(aliases) > maxNativeAliases {
		return false
	}
	f := m.takeFilter(false, r.from.name, r.to.name)
	if f != nil && f.has(unlike) {
		return false
	}
	var traced []string
	for _, prefix := range slices.Sorted(maps.Keys(limits)) {
		traced = append(traced, fmt.Sprintf("%s = %d", prefix, limits[prefix]))
	}
	m.Rules.Add(`local filter, wide = require "digi.filter", require "digi.wide"`, "",
		`digi.route(filter.allow(function(p) return p.type == "UI" and p.pid == 0xF0 end, "it is not APRS"))`)
	if f != nil {
		m.Rules.Comment(f.TakeComments()...)
		m.AddRule("digi.route(filter.allow "+f.lua()+")", f.Line)
	}
	m.Rules.Comment(r.TakeComments()...)
	m.AddRule(fmt.Sprintf(`digi.route(wide.rule { traced = { %s }, excess = "drop", aliases = %s })`,
		strings.Join(traced, ", "), draft.LuaList(aliases...)), r.Line)
	r.warnOfRisks()
	return true
}
