package afsk

import "math"

// Modulate returns the audio of levels, with a peak of 1. The phase is continuous and the
// tone changes at the exact bit edge, even where that falls between two samples.
func Modulate(c Config, levels []byte) []float32 {
	baud, rate := int64(c.Baud), int64(c.Rate)
	cyclesPerBit := [2]float64{c.Space / float64(baud), c.Mark / float64(baud)}
	audio := make([]float32, 0, int64(len(levels))*rate/baud+1)
	phase := 0.0
	for i, level := range levels {
		for {
			into := int64(len(audio))*baud - int64(i)*rate // time into this bit, in 1/rate of a bit
			if into >= rate {
				break
			}
			audio = append(audio, float32(math.Sin(2*math.Pi*(phase+cyclesPerBit[level]*float64(into)/float64(rate)))))
		}
		_, phase = math.Modf(phase + cyclesPerBit[level])
	}
	return audio
}
