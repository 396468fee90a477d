package inspect

import "digid/core/aprs"

// symbolName returns the name in brackets after a space, or nothing if it has none here.
func symbolName(symbol string) string {
	name := aprs.SymbolName(symbol)
	switch {
	case name == "":
		return ""
	case symbol[0] != '/' && symbol[0] != '\\':
		name += " marked " + symbol[:1]
	}
	return " (" + name + ")"
}
