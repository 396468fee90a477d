package ned

import (
	"regexp"
	"strings"

	"digid/internal/importer/draft"
)

// routingLine is the start of a comment that may be a rule or a list which the sysop has turned off.
var routingLine = regexp.MustCompile(`(?i)^[;#\s]*((digi(peat|first|next|end|to|ssid)|preempt\w*|local|(via_)?block|allow_(to|from)):.*)$`)

// disabledLua returns what a commented-out line would have become in rules.lua, or "" if it is only a comment.
func (f *file) disabledLua(comment string) string {
	alone := read(draft.Source{Lines: []string{routingLine.FindStringSubmatch(comment)[1]}}, MaxPorts, false)
	alone.version, alone.call, alone.dest = f.version, f.call, f.dest
	convertRules(alone)
	convertLists(alone)
	// A sentence that starts with "block:" can pass for a list, but only with changes. A rule has too strict a form.
	if l := alone.lines[0]; l.Fate == draft.Converted || len(l.words) == 1 || strings.HasPrefix(l.keyword, "digi") {
		return l.lua
	}
	return ""
}
