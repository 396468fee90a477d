package luavm

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// conversion is one %-item of string.format, as in C's printf.
type conversion struct {
	flags     string
	width     int
	precision int // negative if there is none
	verb      byte
}

func (c conversion) has(flag byte) bool { return strings.IndexByte(c.flags, flag) >= 0 }

func stringFormat(vm *VM) int {
	format, result := vm.stringArg(1), builder{vm: vm}
	result.Grow(min(len(format)+16, 256))
	for n := 2; ; {
		plain, rest, found := strings.Cut(format, "%")
		result.add(plain)
		if !found {
			return vm.give(result.value())
		}
		if strings.HasPrefix(rest, "%") {
			result.add("%")
			format = rest[1:]
			continue
		}
		if n > vm.L.GetTop() {
			vm.badArgument(n, "no value")
		}
		var c conversion
		c, format = vm.parseConversion(rest)
		vm.convert(&result, c, n)
		n++
	}
}

func (vm *VM) parseConversion(text string) (c conversion, rest string) {
	rest = strings.TrimLeft(text, "-+ #0")
	c.flags, c.precision = text[:len(text)-len(rest)], -1
	if len(c.flags) > 5 {
		vm.raise("invalid format (repeated flags)")
	}
	digits := func() (n int) {
		for i := 0; rest != "" && '0' <= rest[0] && rest[0] <= '9'; i++ {
			if i == 2 {
				vm.raise("invalid format (width or precision too long)")
			}
			n, rest = n*10+int(rest[0]-'0'), rest[1:]
		}
		return n
	}
	c.width = digits()
	if strings.HasPrefix(rest, ".") {
		rest = rest[1:]
		c.precision = digits()
	}
	if rest == "" {
		vm.raise("invalid option '%%' to 'format'")
	}
	c.verb = rest[0]
	return c, rest[1:]
}

// convert adds argument n.
func (vm *VM) convert(result *builder, c conversion, n int) {
	switch c.verb {
	case 'c':
		c.pad(result, "", string([]byte{byte(vm.intArg(n))}), false)
	case 'd', 'i', 'u', 'o', 'x', 'X':
		lead, digits := c.whole(vm.numberArg(n))
		c.pad(result, lead, digits, c.precision < 0)
	case 'e', 'E', 'f', 'g', 'G':
		value := vm.numberArg(n)
		finite := !math.IsInf(value, 0) && !math.IsNaN(value)
		c.pad(result, c.sign(math.Signbit(value) && !math.IsNaN(value)), c.real(math.Abs(value), finite), finite)
	case 'q':
		result.add(`"`)
		result.add(quoter.Replace(vm.stringArg(n)))
		result.add(`"`)
	case 's':
		text := vm.stringArg(n)
		if c.precision >= 0 {
			text = text[:min(c.precision, len(text))]
		}
		c.pad(result, "", text, false)
	default:
		vm.raise("invalid option '%%%s' to 'format'", []byte{c.verb})
	}
}

var quoter = strings.NewReplacer(`"`, `\"`, `\`, `\\`, "\n", "\\\n", "\r", `\r`, "\x00", `\000`)

// pad adds a sign or base and the text after it, filled up to the width.
func (c conversion) pad(result *builder, lead, text string, zerosAllowed bool) {
	gap := max(c.width-len(lead)-len(text), 0)
	parts := [...]string{strings.Repeat(" ", gap), lead, text}
	if c.has('-') {
		parts = [...]string{lead, text, parts[0]}
	} else if c.has('0') && zerosAllowed {
		parts = [...]string{lead, strings.Repeat("0", gap), text}
	}
	for _, part := range parts {
		result.add(part)
	}
}

func (c conversion) sign(negative bool) string {
	switch {
	case negative:
		return "-"
	case c.has('+'):
		return "+"
	case c.has(' '):
		return " "
	}
	return ""
}

// whole formats a number as a 64-bit integer, on any machine.
func (c conversion) whole(value float64) (lead, digits string) {
	signed := toInt64(value)
	magnitude, base := uint64(signed), 10
	switch c.verb {
	case 'd', 'i':
		if lead = c.sign(signed < 0); signed < 0 {
			magnitude = -magnitude
		}
	case 'o':
		base = 8
	case 'x', 'X':
		if base = 16; c.has('#') && magnitude != 0 {
			lead = "0" + string(c.verb)
		}
	}
	if c.verb != 'd' && c.verb != 'i' && value >= 1<<63 && value < 1<<64 {
		magnitude = uint64(value)
	}
	if magnitude != 0 || c.precision != 0 {
		digits = strconv.FormatUint(magnitude, base)
	}
	digits = strings.Repeat("0", max(c.precision-len(digits), 0)) + digits
	if c.verb == 'o' && c.has('#') && !strings.HasPrefix(digits, "0") {
		digits = "0" + digits
	}
	if c.verb == 'X' {
		digits = strings.ToUpper(digits)
	}
	return lead, digits
}

// real formats a number that is not negative.
func (c conversion) real(value float64, finite bool) string {
	precision := c.precision
	if precision < 0 {
		precision = 6
	}
	if precision == 0 && (c.verb == 'g' || c.verb == 'G') {
		precision = 1
	}
	switch {
	case !finite && (c.verb == 'E' || c.verb == 'G'):
		return strings.ToUpper(Text(Number(value)))
	case !finite:
		return Text(Number(value))
	case c.has('#'):
		return fmt.Sprintf("%#.*"+string(c.verb), precision, value)
	}
	return strconv.FormatFloat(value, c.verb, precision, 64)
}
