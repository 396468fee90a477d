package dsp

// Widen sets dst to the unsigned bytes of src as samples, with full scale at 1.
func Widen(dst []float32, src []byte) {
	dst = dst[:len(src)]
	n := 0
	if vector && len(src) >= lanes {
		n = len(src) &^ (lanes - 1)
		widenVector(&dst[0], &src[0], n, 1.0/128, -127.5/128)
	}
	widenGo(dst[n:], src[n:])
}

func widenGo(dst []float32, src []byte) {
	for i, b := range src {
		dst[i] = float32(b)/128 - 127.5/128
	}
}
