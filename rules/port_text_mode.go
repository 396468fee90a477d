package rules

import (
	"math"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
)

// readTextMode reads the field text_mode of a type of port.
func readTextMode(L *lua.LState, value lua.LValue) *core.TextMode {
	args := readFields(L, "text_mode", value, "baud", "bits", "extra_bits")
	within := func(name string, value lua.LValue, least, most float64) float64 {
		n, ok := value.(lua.LNumber)
		if !ok || !(float64(n) >= least && float64(n) <= most) {
			L.RaiseError("in text_mode, %s must be a number from %v to %v", name, least, most)
		}
		return float64(n)
	}
	mode := &core.TextMode{
		Bit:   time.Duration(float64(time.Second) / within("baud", args.get("baud"), 10, 100_000)),
		Extra: int(math.Ceil(within("extra_bits", args.get("extra_bits"), 0, 10_000))),
	}
	bits, ok := args.get("bits").(*lua.LTable)
	if !ok {
		L.RaiseError("in text_mode, bits must be a list of 256 numbers")
	}
	for b := range mode.Bits {
		mode.Bits[b] = int(math.Ceil(within("each of the 256 bits", bits.RawGetInt(b+1), 1, 64)))
	}
	return mode
}
