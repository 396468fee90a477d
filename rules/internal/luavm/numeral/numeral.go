// Package numeral converts between numbers and text as Lua 5.1 does (reference manual, 2.1 and 2.2.1).
package numeral

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// Blanks are the bytes that may surround a number.
const Blanks = " \t\n\v\f\r"

// Append adds the text of n, which is that of C's "%.14g".
func Append(text []byte, n float64) []byte {
	switch {
	case math.IsNaN(n):
		return append(text, "nan"...)
	case math.IsInf(n, 1):
		return append(text, "inf"...)
	case math.IsInf(n, -1):
		return append(text, "-inf"...)
	case n != 0 && math.Abs(n) < 1e14 && n == math.Trunc(n):
		return strconv.AppendInt(text, int64(n), 10)
	}
	return strconv.AppendFloat(text, n, 'g', 14, 64)
}

// Format returns the text of n.
func Format(n float64) string {
	var room [24]byte
	return string(Append(room[:0], n))
}

// Parse reads a decimal or hexadecimal number. "010" is ten, and "nan", "inf" and "1_000" are no numbers.
func Parse(text string) (float64, bool) {
	text = strings.Trim(text, Blanks)
	digits := strings.TrimLeft(text, "+-")
	if digits == "" || digits[0] != '.' && digit(digits[0]) > 9 || strings.Contains(digits, "_") {
		return 0, false
	}
	if hasHexPrefix(digits) && !strings.ContainsAny(digits, "pP") {
		text += "p0" // Go insists on an exponent
	}
	n, err := strconv.ParseFloat(text, 64)
	return n, err == nil || errors.Is(err, strconv.ErrRange)
}

// ParseBase reads an unsigned whole number in a base from 2 to 36.
func ParseBase(text string, base int) (float64, bool) {
	text = strings.TrimPrefix(strings.Trim(text, Blanks), "+")
	if base == 16 && hasHexPrefix(text) {
		text = text[2:]
	}
	for i := range len(text) {
		if digit(text[i]) >= base {
			return 0, false
		}
	}
	n, err := strconv.ParseUint(text, base, 64)
	return float64(n), err == nil || errors.Is(err, strconv.ErrRange)
}

func hasHexPrefix(text string) bool {
	return strings.HasPrefix(text, "0x") || strings.HasPrefix(text, "0X")
}

// digit returns the value of c, or 36 if it is a digit in no base.
func digit(c byte) int {
	switch lower := c | 0x20; {
	case '0' <= c && c <= '9':
		return int(c - '0')
	case 'a' <= lower && lower <= 'z':
		return int(lower-'a') + 10
	}
	return 36
}
