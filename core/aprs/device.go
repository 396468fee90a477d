package aprs

import (
	"strings"

	"digid/core/ax25"
)

// Devices names the radios and programs that send packets. What it does not have is looked up in a
// short table of the common ones, and a nil *Devices has only that table.
type Devices struct {
	// Destinations are found by the destination address. The one that spells out the most characters
	// wins, and of equal ones the first.
	Destinations []DeviceDestination
	// MicE is by the two characters that end a Mic-E text which starts with "`" or "'".
	MicE map[string]string
	// MicELegacy is by the first character of a Mic-E text, followed by its last if the model has one.
	MicELegacy map[string]string
}

// DeviceDestination is the destination address of one radio or program.
type DeviceDestination struct {
	// Pattern has "?" for any character, "n" for a digit, and may end in "*" for any rest.
	Pattern string
	Name    string
}

// Decode is [Decode] with these names for [Content.Device].
func (d *Devices) Decode(f ax25.Frame) Content {
	c := Content{Kind: KindUnknown}
	if d == nil {
		d = &Devices{}
	}
	if f.IsAPRS() {
		c.decode(f, d, 0)
	}
	return c
}

// byDestination prefers the common table only where that is more exact: APZDGD is not just any APZ*.
func (d *Devices) byDestination(call string) (name string) {
	best := -1
	for _, list := range [...][]DeviceDestination{d.Destinations, commonDestinations} {
		for _, entry := range list {
			if score := matchDestination(entry.Pattern, call); score > best {
				name, best = entry.Name, score
			}
		}
	}
	return name
}

// matchDestination returns how exactly a pattern fits, or -1. A closing "?" may stand for nothing,
// since programs leave out the digits of their version: APRX?? fits APRX.
func matchDestination(pattern, call string) (score int) {
	const literal, digit, exact = 8, 1, 7
	if pattern == call {
		return len(call)*literal + exact
	}
	for i := range len(pattern) {
		switch want := pattern[i]; {
		case want == '*':
			return score
		case want == '?':
		case i >= len(call):
			return -1
		case want == 'n' && isDigit(call[i]):
			score += digit
		case want == call[i]:
			score += literal
		default:
			return -1
		}
	}
	if len(call) > len(pattern) {
		return -1
	}
	return score
}

// micEDevice takes off the characters before and after the text that name the radio's model.
func (c *Content) micEDevice(text string, d *Devices) string {
	if text == "" {
		return text
	}
	first, rest := text[:1], strings.TrimRight(text[1:], " ")
	if first == "`" || first == "'" {
		c.Messaging = first == "`"
		// One model's mark is an underscore and a space, which gateways cut off.
		for _, marked := range [...]string{rest, rest + " "} {
			if n := len(marked) - 2; n >= 0 && (c.nameDevice(marked[n:], d.MicE, commonMicE) || isModelMark(marked[n:])) {
				return marked[:n]
			}
		}
		return rest
	}
	if n := len(rest) - 1; n >= 0 && c.nameDevice(first+rest[n:], d.MicELegacy, commonMicELegacy) {
		text = rest[:n]
	} else if c.nameDevice(first, d.MicELegacy, commonMicELegacy) {
		text = rest
	}
	c.Messaging = first == ">" || first == "]" // Kenwood
	return text
}

func (c *Content) nameDevice(mark string, given, common map[string]string) (found bool) {
	if c.Device, found = given[mark]; !found {
		c.Device, found = common[mark]
	}
	return found
}

// isModelMark recognises the mark of a new model from a known maker. A comment without a mark keeps its last two characters.
func isModelMark(s string) bool {
	return s[0] == '_' || strings.IndexByte("|([", s[0]) >= 0 && isDigit(s[1])
}
