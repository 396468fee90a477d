package dongle

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"digid/modem/iq"
)

// SniffSize is how many bytes [CheckSamples] looks at, at most.
const SniffSize = 16384

// fewest is how many bytes are needed to tell a format.
const fewest = 1024

// CheckSamples says why the start of a stream is surely not samples of that format. In doubt it returns nil.
func CheckSamples(start []byte, format iq.Format) error {
	start = start[:min(len(start), SniffSize)]
	switch {
	case len(start) >= 12 && string(start[8:12]) == "WAVE":
		return errors.New("this is a WAV file, not raw IQ samples")
	case slices.ContainsFunc([]string{"\x1f\x8b\x08\x00", "\x1f\x8b\x08\x08", "PK\x03\x04", "\xfd7zXZ", "\x28\xb5\x2f\xfd"},
		func(magic string) bool { return bytes.HasPrefix(start, []byte(magic)) }):
		return errors.New("this is a compressed file, not raw IQ samples; unpack it first")
	case bytes.Contains(start, []byte("\n")) && !bytes.ContainsFunc(start, func(r rune) bool { return r < '\t' || r > '~' }):
		return errors.New("this is text, not IQ samples")
	case len(start) < fewest || bytes.Count(start, []byte{0}) > len(start)-fewest/2:
		return nil
	}
	switch guess := guessFormat(start); {
	case guess != "" && guess != format:
		return fmt.Errorf("the samples do not look like %s; they look like %s", format, guess)
	case guess == "" && format == iq.CF32:
		return errors.New("the samples do not look like cf32; try cu8 or cs16")
	}
	return nil
}

// guessFormat returns "" in doubt.
func guessFormat(data []byte) iq.Format {
	odd := 0
	for word := range slices.Chunk(data[:len(data)&^3], 4) {
		size := math.Abs(float64(math.Float32frombits(binary.LittleEndian.Uint32(word))))
		if size != 0 && !(size > 1e-20 && size < 1e5) {
			odd++
		}
	}
	if odd <= len(data)/400 {
		return iq.CF32
	}
	// Bytes of cu8 keep near the middle of their range. In cs16 the high bytes keep near its ends,
	// and the low bytes are anywhere, which puts them 64 from the middle on average.
	var away [2]float64
	for i, b := range data {
		away[i%2] += math.Abs(float64(b)-127.5) * 2 / float64(len(data))
	}
	switch low, high := away[0], away[1]; {
	case low < 50 && high < 50:
		return iq.CU8
	case high > 90 && low > 50 && low < high-15:
		return iq.CS16
	}
	return ""
}
