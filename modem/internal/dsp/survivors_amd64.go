//go:build !purego

package dsp

func (s *Survivors) step(e *Expectation, v *Verdicts, re0, im0, re1, im1, gain, weight float32) {
	if vector {
		stepVector(s, e, v, re0, im0, re1, im1, gain, weight)
		return
	}
	s.stepGo(e, v, re0, im0, re1, im1, gain, weight)
}

//go:noescape
func stepVector(s *Survivors, e *Expectation, v *Verdicts, re0, im0, re1, im1, gain, weight float32)
