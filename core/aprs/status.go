package aprs

import "strings"

func (c *Content) status(body string) {
	c.Kind = KindStatus
	if fits(body, "999999z") {
		body = c.timestamp(body)
	} else {
		body = c.gridStatus(body)
	}
	c.Comment = strings.TrimSpace(c.frequency(body))
}

// gridStatus reads a locator and a symbol, as in "IO91SX/- My house", and returns the text.
func (c *Content) gridStatus(body string) string {
	n := gridLen(body)
	if n == 0 || len(body) < n+2 || !validSymbol(body[n:n+2]) {
		return body
	}
	symbol, text := body[n:n+2], body[n+2:]
	// A callsign such as DL50ABCD looks like a locator with an overlaid symbol.
	if all(symbol, isAlnum) {
		return body
	}
	if text != "" && text[0] != ' ' {
		// Without the space, this could be an ordinary word. Accept only a full locator with a real
		// symbol table.
		if n < 6 || isAlnum(symbol[0]) || isAlnum(symbol[1]) {
			return body
		}
		c.problem("bad-status", "The text follows the locator and symbol "+quote(body[:n+2])+" without a space.",
			"Put a space after the symbol.")
	}
	c.setGrid(body[:n])
	c.Symbol = symbol
	return text
}

// gridBeacon reads what follows the bracket of "[IO91SX] comment".
func (c *Content) gridBeacon(body string) bool {
	n := gridLen(body)
	if n == 0 || !strings.HasPrefix(body[n:], "]") {
		return false
	}
	c.Kind, c.Comment = KindPosition, strings.TrimSpace(body[n+1:])
	c.setGrid(body[:n])
	return true
}

// gridLen returns the length of the Maidenhead locator that starts s: 6, 4 or 0.
func gridLen(s string) int {
	letters := func(pair string, last byte) bool {
		return all(pair, func(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= last })
	}
	switch {
	case len(s) < 4 || !letters(s[:2], 'r') || !all(s[2:4], isDigit):
		return 0
	case len(s) >= 6 && letters(s[4:6], 'x'):
		return 6
	}
	return 4
}

func (c *Content) setGrid(locator string) {
	c.Format, c.Grid = FormatGrid, strings.ToUpper(locator)
	centre := gridCentre(c.Grid)
	c.Position = &centre
}

func (c *Content) capabilities(body string) {
	c.Kind, c.Capabilities = KindCapabilities, map[string]string{}
	for entry := range strings.SplitSeq(body, ",") {
		if token, value, _ := strings.Cut(strings.TrimSpace(entry), "="); token != "" {
			c.Capabilities[token] = value
		}
	}
}
