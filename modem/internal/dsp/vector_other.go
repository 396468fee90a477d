//go:build (!amd64 && !arm64) || purego

package dsp

// There is no assembly for this processor, so the functions below are never called.
const vector = false

func dotVector(_, _ *float32, _ int) float32                             { panic("no assembly") }
func polyphaseVector(_ *float32, _ *window, _ int, _, _ *float32, _ int) { panic("no assembly") }
func quadVector(_ *[4]float32, _ int, _, _ *float32, _, _ int)           { panic("no assembly") }
func widenVector(_ *float32, _ *byte, _ int, _, _ float32)               { panic("no assembly") }
func correlateVector(_, _, _ *float32, _ int, _, _ *float32)             { panic("no assembly") }
func peaksVector(_, _ *float32, _ int, _, _ *float32)                    { panic("no assembly") }

func phaseStepVector(_ *PhaseTrellis, _ *Column, _ *Branches, _, _ *float32, _, _ float32) {
	panic("no assembly")
}
