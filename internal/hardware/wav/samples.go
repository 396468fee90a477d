package wav

import "math"

// A converter fills dst from the samples that lie stride bytes apart in src.
type converter func(dst []float32, src []byte, stride int)

func converterFor(tag uint16, width int) converter {
	if tag == tagFloat {
		return map[int]converter{4: fromFloat32, 8: fromFloat64}[width]
	}
	return map[int]converter{1: fromUint8, 2: fromInt16, 3: fromInt24, 4: fromInt32}[width]
}

func fromUint8(dst []float32, src []byte, stride int) {
	for i := range dst {
		dst[i] = float32(int(src[i*stride])-128) * (1.0 / (1 << 7))
	}
}

func fromInt16(dst []float32, src []byte, stride int) {
	const scale = 1.0 / (1 << 15)
	// Nearly every recording is 16-bit mono, which takes four samples a load.
	for stride == 2 && len(dst) >= 4 && len(src) >= 8 {
		four := le.Uint64(src)
		dst[0] = float32(int16(four)) * scale
		dst[1] = float32(int16(four>>16)) * scale
		dst[2] = float32(int16(four>>32)) * scale
		dst[3] = float32(int16(four>>48)) * scale
		dst, src = dst[4:], src[8:]
	}
	for i := range dst {
		dst[i] = float32(int16(le.Uint16(src[i*stride:]))) * scale
	}
}

func fromInt24(dst []float32, src []byte, stride int) {
	for i := range dst {
		s := src[i*stride:][:3]
		dst[i] = float32(int32(s[0])|int32(s[1])<<8|int32(int8(s[2]))<<16) * (1.0 / (1 << 23))
	}
}

func fromInt32(dst []float32, src []byte, stride int) {
	for i := range dst {
		dst[i] = float32(int32(le.Uint32(src[i*stride:]))) * (1.0 / (1 << 31))
	}
}

func fromFloat32(dst []float32, src []byte, stride int) {
	for i := range dst {
		dst[i] = sanitise(float64(math.Float32frombits(le.Uint32(src[i*stride:]))))
	}
}

func fromFloat64(dst []float32, src []byte, stride int) {
	for i := range dst {
		dst[i] = sanitise(math.Float64frombits(le.Uint64(src[i*stride:])))
	}
}

// sanitise keeps from the filters what would stay in them: NaN for ever, a huge value for long, and
// denormals at a hundred times the cost. Float files may exceed full scale, so there is headroom.
func sanitise(x float64) float32 {
	const tiny, headroom = 1e-12, 16
	switch size := math.Abs(x); {
	case size > headroom:
		return float32(math.Copysign(headroom, x))
	case size > tiny:
		return float32(x)
	}
	return 0
}
