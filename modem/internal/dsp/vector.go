//go:build (amd64 || arm64) && !purego

package dsp

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

// vector says whether this processor runs the assembly. Every arm64 has NEON.
var vector = runtime.GOARCH == "arm64" || cpu.X86.HasAVX2 && cpu.X86.HasFMA

// In all of these n is a positive multiple of lanes, and count is positive.

//go:noescape
func dotVector(a, b *float32, n int) float32

//go:noescape
func polyphaseVector(dst *float32, windows *window, count int, taps, samples *float32, n int)

//go:noescape
func quadVector(dst *[4]float32, count int, taps, samples *float32, n, step int)

//go:noescape
func widenVector(dst *float32, src *byte, n int, scale, offset float32)

//go:noescape
func correlateVector(dstRe, dstIm, bank *float32, count int, re, im *float32)

//go:noescape
func peaksVector(dst, bank *float32, count int, re, im *float32)

//go:noescape
func phaseStepVector(t *PhaseTrellis, dst *Column, b *Branches, re, im *float32, gain, jump float32)
