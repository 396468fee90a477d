package dsp

import (
	"math"
	"math/bits"
	"math/cmplx"
)

// FFT replaces x, whose length is a power of two, by its discrete Fourier transform.
func FFT(x []complex128) {
	for i := range x {
		if j := int(bits.Reverse(uint(i)) >> (bits.UintSize + 1 - bits.Len(uint(len(x))))); i < j {
			x[i], x[j] = x[j], x[i]
		}
	}
	for half := 1; half < len(x); half *= 2 {
		step, turn := cmplx.Rect(1, -math.Pi/float64(half)), complex(1, 0)
		for k := range half {
			for i := k; i < len(x); i += 2 * half {
				odd := x[i+half] * turn
				x[i], x[i+half] = x[i]+odd, x[i]-odd
			}
			turn *= step
		}
	}
}
