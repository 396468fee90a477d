package aprs

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// primaryNames and alternateNames have the symbols that are common on the air.
var (
	primaryNames = map[byte]string{
		'!': "police", '#': "digipeater", '$': "telephone", '&': "HF gateway", '\'': "small aircraft", '*': "snowmobile",
		'+': "Red Cross", '-': "house", '/': "dot", ':': "fire", ';': "campground", '<': "motorcycle", '=': "train",
		'>': "car", '?': "server", 'A': "aid station", 'B': "mailbox", 'C': "canoe", 'I': "TCP/IP station", 'K': "school",
		'O': "balloon", 'P': "police car", 'R': "camper", 'U': "bus", 'W': "weather service", 'X': "helicopter",
		'Y': "sailing boat", '[': "person", '\\': "direction finder", '^': "large aircraft", '_': "weather station",
		'`': "dish antenna", 'a': "ambulance", 'b': "bicycle", 'd': "fire station", 'f': "fire engine", 'g': "glider",
		'h': "hospital", 'j': "jeep", 'k': "truck", 'l': "laptop", 'n': "node", 'p': "rover", 'r': "repeater", 's': "ship",
		'u': "articulated truck", 'v': "van", 'y': "house with a beam",
	}
	alternateNames = map[byte]string{
		'!': "emergency", '#': "digipeater", '&': "gateway", '-': "house", '.': "unknown position", '0': "circle",
		'>': "car", '@': "tropical storm", 'S': "satellite", '^': "aircraft", '_': "weather station", 'a': "diamond",
		'k': "SUV", 'l': "area", 'm': "signpost", 'n': "triangle", 's': "ship", 'u': "truck", 'v': "van",
	}
)

// otherNames are further names that [SymbolByName] knows.
var otherNames = map[string]string{
	"digi": "/#", "igate": `\&`, "home": "/-", "wx": "/_", "weather": "/_", "bike": "/b", "yacht": "/Y", "boat": "/s",
	"rv": "/R", "human": "/[", "jogger": "/[", "yagi": "/y", "eoc": "/o", "hotel": "/H", "horse": "/e", "tractor": "/F",
	"lighthouse": `\L`, "rocket": `\O`, "park": `\;`, "shelter": `\z`, "skywarn": `\y`,
}

// SymbolName returns the name of a symbol such as "/#", without its overlay, or "" if it has none here.
func SymbolName(symbol string) string {
	switch {
	case len(symbol) != 2:
		return ""
	case symbol[0] == '/':
		return cmp.Or(primaryNames[symbol[1]], rarePrimaryNames[symbol[1]])
	}
	return cmp.Or(alternateNames[symbol[1]], rareAlternateNames[symbol[1]])
}

// symbolsByName has the names in lower case. Of two symbols with one name it has that of the primary table.
func symbolsByName() map[string]string {
	symbols := maps.Clone(otherNames)
	for code, name := range alternateNames {
		symbols[strings.ToLower(name)] = `\` + string(code)
	}
	for code, name := range primaryNames {
		symbols[strings.ToLower(name)] = "/" + string(code)
	}
	return symbols
}

// SymbolByName returns the table and code of a symbol such as "weather station", in any letter case.
func SymbolByName(name string) (symbol string, ok bool) {
	symbol, ok = symbolsByName()[strings.ToLower(strings.Join(strings.Fields(name), " "))]
	return symbol, ok
}

// SymbolNames lists the names that [SymbolByName] knows.
func SymbolNames() []string { return slices.Sorted(maps.Keys(symbolsByName())) }
