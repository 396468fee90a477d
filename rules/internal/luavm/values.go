package luavm

import (
	"math"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm/numeral"
)

// smallNumbers avoids an allocation for the most common numbers.
var smallNumbers = func() (boxed [512]lua.LValue) {
	for i := range boxed {
		boxed[i] = lua.LNumber(i)
	}
	return boxed
}()

func integer(i int) lua.LValue {
	if uint(i) < uint(len(smallNumbers)) {
		return smallNumbers[i]
	}
	return lua.LNumber(i)
}

// Number returns n as a value, with no allocation if it is small and whole.
func Number(n float64) lua.LValue {
	if !math.Signbit(n) && n < float64(len(smallNumbers)) && n == float64(int(n)) {
		return smallNumbers[int(n)]
	}
	return lua.LNumber(n)
}

// singleBytes does the same for strings of one byte.
var singleBytes = func() (boxed [256]lua.LValue) {
	for i := range boxed {
		boxed[i] = lua.LString([]byte{byte(i)})
	}
	return boxed
}()

// substring returns s[start:end]. A short part of a long string is copied, so that it does not keep the whole alive.
func substring(s string, start, end int) lua.LValue {
	switch part := s[start:end]; {
	case part == "":
		return lua.LString("")
	case len(part) == 1:
		return singleBytes[part[0]]
	case len(s) > 256+2*len(part):
		return lua.LString(strings.Clone(part))
	default:
		return lua.LString(part)
	}
}

// asNumber converts a number, or a string that holds one.
func asNumber(v lua.LValue) (float64, bool) {
	switch v := v.(type) {
	case lua.LNumber:
		return float64(v), true
	case lua.LString:
		return numeral.Parse(string(v))
	}
	return 0, false
}

// asText converts a string or a number.
func asText(v lua.LValue) (string, bool) {
	switch v := v.(type) {
	case lua.LString:
		return string(v), true
	case lua.LNumber:
		return numeral.Format(float64(v)), true
	}
	return "", false
}

// Text gives a value as tostring does, but without asking __tostring. Unlike v.String, it prints 0.1+0.2 as 0.3.
func Text(v lua.LValue) string {
	if text, ok := asText(v); ok {
		return text
	}
	return v.String()
}

// toInt64 drops the fraction of n and clamps it. Go leaves the conversion of such values to the processor.
func toInt64(n float64) int64 {
	switch {
	case n >= math.MaxInt64:
		return math.MaxInt64
	case n > math.MinInt64:
		return int64(n)
	}
	return math.MinInt64
}

// builder makes a string within the limits.
type builder struct {
	vm *VM
	strings.Builder
}

func (b *builder) add(text string) {
	b.vm.checkString(b.Len() + len(text))
	b.vm.Spend(1 + len(text)/bytesPerStep)
	b.WriteString(text)
}

func (b *builder) value() lua.LValue { return lua.LString(b.String()) }
