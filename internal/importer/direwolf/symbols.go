package direwolf

import (
	"cmp"
	"regexp"
	"strings"

	"digid/core/aprs"
	"digid/internal/text/suggest"
)

// house is what Dire Wolf sends without a symbol, or with a name that it does not know.
const house = "/-"

var (
	symbolCode  = regexp.MustCompile(`^[/\\0-9A-Z][!-~]$`)
	overlayMark = regexp.MustCompile(`^[0-9A-Z]$`)

	// ownSymbols are the names for which Dire Wolf sends another symbol than digid has by that name, or one that digid has no name for.
	ownSymbols = map[string]string{
		"aircraft": "/'", "circle": "/0", "gateway": "/&", "home": "H>", "police": "/!", "repeater": "/m", "rv": `/"`, "satellite": "/(",
		"triangle": `/\`, "truck": "/f", "wx": "/W", "area": `\;`, "yagi @ qth": "/y", "house qth": "/-", "aprstt": `\=`, "phone": "/$",
		"bbs": "/B", "helo": "/X", "fire truck": "/f", "red dot": "//", "normal car": "/>", "rec. vehicle": "/R", "eyeball": "/E",
		"overlay digi": `\#`, "green star": `\#`, "wx site": `\_`, "church": `\+`, "winlink": `\a`, "ares": `\a`, "qth": "/-",
		"sheriff": "/!", "dx cluster": "/%", "wheelchair": "/)", "boy scouts": "/,", "railroad": "/=", "portable": "/;",
		"grid square": "/G", "tcpip": "/I", "pc user": "/L", "nts station": "/N", "shuttle": "/S", "sstv": "/T",
		"atv": "/V", "mail": "/]", "dish": "/`", "command post": "/c", "fire dept": "/d", "iota": "/i",
		"dog": "/p", "truck stop": "/t", "water": "/w", "water station": "/w", "xaprs": "/x", "unix": "/x",
		"bank": `\$`, "power plant": `\%`, "crash": `\'`, "cloudy": `\(`, "snow": "/*", "girl scouts": `\,`,
		"waypoint": `\/`, "irlp": `\0`, "echolink": `\0`, "wires": `\0`, "gas station": `\9`, "picnic": `\;`,
		"kiosk": `\?`, "coast guard": `\C`, "kenwood": `\K`, "ht": "/Y", "buoy": `\N`, "parking": `\P`,
		"quake": `\Q`, "restaurant": `\R`, "pacsat": `\S`, "thunderstorm": `\T`, "sunny": `\U`, "races": `\c`,
		"store": `\h`, "hamfest": "Fh", "4x4": `\k`, "tornado": `\t`, "flooding": `\w`, "drone": "D^",
		"blimp": "BO", "hiker": "H[", "runner": "R[", "skier": "S[", "solar": "S^", "solar power": "S^",
		"battery": "B>", "club": "Ch", "airport": "AD", "dstar": "Da", "d-star": "DA", "c4fm": "Ya",
		"allstar": "AA", "tx igate": "T&", "rx": `\&`, "receive only igate": "R&", "igate generic": "I&", "network node": `\8`,
		"small circle": `\o`, "digi (white center)": "/#", "antenna": "/`", "radio": `\Y`, "station": "/(", "mobile": "/(",
		"hf": "/&", "vhf": "/-", "house qth (vhf)": "/-", "pbbs": "/B",
	}
)

// symbol returns the table or overlay and the code.
func (b *beacon) symbol() string {
	text := cmp.Or(b.option("SYMBOL"), house)
	symbol, known := ownSymbols[strings.ToLower(text)]
	named, ours := aprs.SymbolByName(text)
	switch {
	case symbolCode.MatchString(text):
		symbol = text
	case known && ours && named != symbol:
		b.Warn("Dire Wolf takes %q for %s, which is kept; you may have meant %s", text, symbol, named)
	case ours:
		symbol = named
	case !known:
		symbol = house
		b.Change("the symbol is a house")
		b.Warn(`digid does not know the symbol %.30q%s; write its two characters, as "direwolf -S" lists them`,
			text, suggest.Hint(text, aprs.SymbolNames()))
	}
	if mark := b.option("OVERLAY"); overlayMark.MatchString(mark) {
		symbol = mark + symbol[1:]
	} else if mark != "" {
		b.Change("the overlay is left out: it must be one capital letter or digit")
	}
	return symbol
}
