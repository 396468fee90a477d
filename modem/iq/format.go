package iq

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"

	"digid/modem/internal/dsp"
)

// Format is how a sample is written: I, then Q, each with its lowest byte first.
type Format string

// The formats.
const (
	CU8  Format = "cu8"  // unsigned bytes, as from rtl_sdr and rtl_tcp
	CS16 Format = "cs16" // signed 16-bit numbers
	CF32 Format = "cf32" // 32-bit floating point, with full scale at 1
)

// ParseFormat returns the format of that name.
func ParseFormat(name string) (Format, error) {
	if f := Format(name); f.Size() > 0 {
		return f, nil
	}
	return "", fmt.Errorf("no format of IQ samples is called %q; there are cu8, cs16 and cf32", name)
}

// Size returns the bytes of one sample, both parts together, or 0 if f is no format.
func (f Format) Size() int {
	switch f {
	case CU8:
		return 2
	case CS16:
		return 4
	case CF32:
		return 8
	}
	return 0
}

// convert fills dst from raw, and returns how many of the values were at the end of their range.
func (f Format) convert(dst []float32, raw []byte) (clipped int) {
	switch f {
	case CU8:
		dsp.Widen(dst, raw)
		return bytes.Count(raw, []byte{0}) + bytes.Count(raw, []byte{255})
	case CS16:
		for i := range dst {
			v := int16(binary.LittleEndian.Uint16(raw[2*i:]))
			if dst[i] = float32(v) / 32768; v > 32750 || v < -32750 { // 12 bits, moved up, end a little short
				clipped++
			}
		}
	case CF32:
		const most = 1e5 // some programs write the integers of their converter
		for i := range dst {
			v := math.Float32frombits(binary.LittleEndian.Uint32(raw[4*i:]))
			switch square := v * v; {
			case !(square < most*most): // also NaN, which would stay in every average for good
				v = 0
				clipped++
			case square < 1e-24: // slow to compute with
				v = 0
			case square > 0.999 && square <= 1:
				clipped++
			}
			dst[i] = v
		}
	}
	return clipped
}
