package config

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"digid/core/aprs"
	"digid/core/ax25"
	"digid/internal/config/tomldoc"
	"digid/internal/text/suggest"
)

const metresPerFoot = 0.3048

var (
	phgDigits = regexp.MustCompile(`^[0-9][0-~][0-9][0-8]$`)
	overlay   = regexp.MustCompile(`^[0-9A-Z]$`)
)

func (c *Config) readPositionBeacon(root, t *tomldoc.Table) string {
	position := readPosition(t, "position")
	if position == nil {
		position = c.Settings.Position
	}
	symbol, ambiguity, compressed := readSymbol(t), t.Int("ambiguity", 0, 0, 4), t.Bool("compressed", false)
	phg := readPHG(t)
	rest := phg + readAltitude(t) + ax25.Unescape(t.String("comment", ""))
	if position == nil {
		// A position that is there but wrong has its own error.
		if !root.Has("position") && !t.Has("position") {
			t.Errorf("position", "the beacon has no text and the station no position; add position = [48.15, 16.35] above the first table")
		}
		return ""
	}
	place, err := position.Plain(symbol, ambiguity)
	if compressed {
		place, err = position.Compressed(symbol)
	}
	switch {
	case err != nil:
		t.Errorf("symbol", "%v; write it like \"/#\", '\\#' in single quotes, or by name", err)
	case compressed && (ambiguity > 0 || phg != ""):
		t.Errorf("compressed", "a compressed position has no ambiguity and no PHG; remove it or those")
	}
	if t.Bool("messaging", c.Settings.Messages.Enabled) {
		return "=" + place + rest
	}
	return "!" + place + rest
}

func readSymbol(t *tomldoc.Table) string {
	symbol := t.String("symbol", "/#")
	if named, ok := aprs.SymbolByName(symbol); ok {
		symbol = named
	} else if len(symbol) > 2 {
		t.Errorf("symbol", "no symbol is named %q, and one like \"/#\" has two characters%s", symbol, suggest.Hint(symbol, aprs.SymbolNames()))
		return "/#"
	}
	if !t.Has("overlay") {
		return symbol
	}
	mark := strings.ToUpper(fmt.Sprint(t.Value("overlay")))
	if !overlay.MatchString(mark) {
		t.Errorf("overlay", "an overlay is one letter or digit; write it like \"S\"")
	} else if len(symbol) == 2 {
		return mark + symbol[1:]
	}
	return symbol
}

func readAltitude(t *tomldoc.Table) string {
	if !t.Has("altitude") {
		return ""
	}
	return fmt.Sprintf("/A=%06d", int(math.Round(t.Float("altitude", 0, -500, 100000)/metresPerFoot)))
}

func readPHG(t *tomldoc.Table) string {
	watts, height := t.Float("power", 0, 0, 1500), t.Float("height", 3, 0, 10000)
	gain, direction := t.Float("gain", 0, 0, 30), t.Float("direction", 0, 0, 360)
	computed := slices.ContainsFunc([]string{"power", "height", "gain", "direction"}, t.Has)
	switch {
	case t.Has("phg") && computed:
		t.Errorf("phg", "phg already says the power, height, gain and direction; remove it or those")
	case t.Has("phg"):
		digits := strings.TrimPrefix(strings.ToUpper(t.String("phg", "")), "PHG")
		if !phgDigits.MatchString(digits) {
			t.Errorf("phg", "phg is four digits; write it like \"5130\", or give power, height and gain")
		}
		return "PHG" + digits
	case computed:
		text, err := aprs.FormatPHG(watts, height, gain, direction)
		if err != nil {
			t.Errorf("power", "%v", err)
		}
		return text
	}
	return ""
}
