package aprs

import "math"

const (
	compressedLen = len("/YYYYXXXX$csT")
	// Steps of the compressed coordinates in one degree.
	latitudeSteps  = 380926
	longitudeSteps = 190463
	// Speed and range grow by this factor with each step.
	speedBase = 1.08

	// Fields of the compression type byte.
	typeCurrent    = 0b1_00_000
	typeSourceMask = 0b0_11_000
	typeSourceGGA  = 0b0_10_000
	typeSoftware   = 0b0_00_010
	typeLimit      = 1 << 6
)

// isCompressedTable reports whether c can be the symbol table of a compressed position. The overlay
// digits are sent as "a" to "j", because a digit would start a plain position.
func isCompressedTable(c byte) bool {
	return c == '/' || c == '\\' || isUpper(c) || 'a' <= c && c <= 'j'
}

// hasCompressionType reports whether the text has an empty course or a type byte with only defined bits.
func hasCompressionType(body string) bool {
	return len(body) >= compressedLen && (body[10] == ' ' && body[9] != ' ' || body[12]-'!' < typeLimit)
}

// compressed reads a position in base 91, and returns what follows it.
func (c *Content) compressed(body string) string {
	c.Format = FormatCompressed
	var p Position
	ok := len(body) >= compressedLen && all(body[1:9], isBase91)
	if ok {
		p = Position{90 - float64(base91(body[1:5]))/latitudeSteps, float64(base91(body[5:9]))/longitudeSteps - 180}
	}
	if !ok || !p.onEarth() {
		c.badPosition(quote(body[:min(len(body), compressedLen)])+" is neither a plain nor a compressed position.", plainFix)
		return ""
	}
	table := body[0]
	if isLower(table) {
		table = table - 'a' + '0'
	}
	c.Position = &p
	c.setSymbol(table, body[9])
	if extra := body[10:compressedLen]; all(extra[:2], isBase91) {
		c.compressedExtra(extra)
	}
	return body[compressedLen:]
}

// compressedExtra reads the bytes csT.
func (c *Content) compressedExtra(cst string) {
	scale := math.Pow(speedBase, float64(base91(cst[1:2])))
	switch {
	case isBase91(cst[2]) && base91(cst[2:])&typeSourceMask == typeSourceGGA:
		c.AltitudeM = measured(math.Pow(1.002, float64(base91(cst[:2]))) * metresPerFoot)
	case cst[0] == '{':
		c.RangeKm = tidy(2 * scale * kmPerMile)
	default:
		c.Course, c.SpeedKmh = measured(float64(4*base91(cst[:1]))), measured((scale-1)*kmhPerKnot)
	}
}
