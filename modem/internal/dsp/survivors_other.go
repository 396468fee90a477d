//go:build !amd64 || purego

package dsp

func (s *Survivors) step(e *Expectation, v *Verdicts, re0, im0, re1, im1, gain, weight float32) {
	s.stepGo(e, v, re0, im0, re1, im1, gain, weight)
}
