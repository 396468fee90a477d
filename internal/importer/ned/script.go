package ned

import (
	"cmp"
	"strings"

	"digid/internal/importer/draft"
)

func luaCall(function string, args ...string) string {
	return "ned." + function + "(" + strings.Join(args, ", ") + ")"
}

// writeRules makes rules.lua, in the order of the ini file. It gets the comments that digid.toml has not taken.
func (f *file) writeRules() {
	f.Root.Set("rules", draft.RulesName)
	out := &f.Rules
	out.Comment("DIGI_NED's routing. Every rule that matches fires; docs/moving-over/from-digi_ned.md describes them.")
	out.Add(`local ned = require "digi.ned"`, "")
	for _, l := range f.lines {
		out.Comment(l.TakeComments()...)
		switch {
		case l.disabled != "":
			out.Comment(cmp.Or(f.disabledLua(l.disabled), l.disabled))
		case l.Fate == draft.Skipped:
			out.Comment("(skipped) " + l.Text)
		case l.lua != "":
			f.AddRule(l.lua, l.Line)
		}
	}
	out.Comment(f.lastComments...)
	out.Blank()
	out.Comment("Rules of your own go above this line to come first, or below it to get what no rule above takes.",
		"The block and allow lists apply to all of them.")
	out.Add(`digi.route("DIGI_NED", ned.route)`, `digi.on("send", ned.limit_length)`)
}
