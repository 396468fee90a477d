package ned

import (
	"math"
	"strconv"

	"digid/core/ax25"
	"digid/internal/importer/draft"
)

const (
	secondsPerDay = 24 * 60 * 60

	cutsPackets = "packets of over 195 bytes with their header are cut short, for early Kenwood radios; kenwood_mode 0 sends them whole"
)

// convertGuards tunes the engine's guards to DIGI_NED's.
func convertGuards(f *file) {
	t := f.Root.Table("duplicates")
	window, from := f.number("keep_time", 300, 0, secondsPerDay)
	t.Set("window", window, from)
	if window == 0 {
		from.Warn("nothing is remembered, so every copy of a packet is repeated")
	}
	window, from = f.number("short_keep_time", 10, 0, secondsPerDay)
	t.Set("short_window", window, from)
	if l := f.last("data_prefix"); l != nil {
		t.Set("short_prefixes", ax25.Escape(l.word(0)), l.Line)
	}
	t.Explain("key", "source-info", "the destination does not count")
	t.Explain("shared", true, "one table for all ports")
	t.Explain("pass_direct", true, "a copy that is heard direct is taken for the sender's retry")
	f.Warn("As in DIGI_NED, a duplicate that seems to be heard direct is repeated again, and that includes any that starts with an unused WIDE2-1. " +
		"pass_direct = false in digid.toml ends that.")

	f.Root.Table("heard").Explain("strict_direct", true, `"heard direct" as DIGI_NED judges it`)
	for n := 1; n <= f.PortCount; n++ {
		f.Port(n).Explain("own_airtime_cap", 100, "percent; DIGI_NED has no cap")
	}
}

// convertFrames converts the keywords on the types and the length of frames.
func convertFrames(f *file) {
	if l := f.last("ssid_ignore_prefix"); l != nil {
		l.lua = luaCall(l.keyword, draft.LuaList(l.word(0)))
	}
	if l := f.last("opentrac_enable"); l != nil {
		n, _ := f.number(l.keyword, 0, math.MinInt32, math.MaxInt32)
		l.lua = luaCall(l.keyword, strconv.FormatBool(n == 1))
	}
	l := f.last("kenwood_mode")
	if l == nil {
		f.Warn("With no kenwood_mode line, %s.", cutsPackets)
		return
	}
	mode, _ := f.number(l.keyword, 1, math.MinInt32, math.MaxInt32)
	switch mode {
	case 1:
		l.Warn(cutsPackets)
	case 2:
		l.Warn("packets of over 195 bytes with their header are dropped, for early Kenwood radios; kenwood_mode 0 sends them")
	default:
		mode = 0
	}
	l.lua = luaCall(l.keyword, strconv.Itoa(mode))
}
