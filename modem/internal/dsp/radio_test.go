package dsp

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

func randomSignal(r *rand.Rand, n int) Signal {
	s := NewSignal(n)
	for i := range n {
		s.Re[i], s.Im[i] = float32(r.NormFloat64()), float32(r.NormFloat64())
	}
	return s
}

func wantNear(t *testing.T, what string, got, want []float32, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(float64(got[i]-want[i])) <= tolerance*(1+math.Abs(float64(want[i])))) {
			t.Fatalf("%s[%d] = %g, want %g", what, i, got[i], want[i])
		}
	}
}

func TestKernelWiden(t *testing.T) {
	src := make([]byte, 259)
	for i := range src {
		src[i] = byte(i * 7)
	}
	got, want := make([]float32, len(src)), make([]float32, len(src))
	Widen(got, src)
	widenGo(want, src)
	wantNear(t, "samples", got, want, 0)
}

func TestKernelBank(t *testing.T) {
	r, bank := rand.New(rand.NewPCG(1, 2)), make(Bank, 3)
	x, templates := randomSignal(r, Window+3), randomSignal(r, len(bank)*Group*Window)
	want, wantPeaks := NewSignal(len(bank)*Group), make([]float32, len(bank))
	for i := range want.Len() {
		var sum complex64
		for k := range Window {
			c, s := templates.Re[i*Window+k], templates.Im[i*Window+k]
			bank.Set(i, k, c, s)
			sum += complex(x.Re[3+k], x.Im[3+k]) * complex(c, -s)
		}
		want.Re[i], want.Im[i] = real(sum), imag(sum)
		wantPeaks[i/Group] = max(wantPeaks[i/Group], real(sum)*real(sum)+imag(sum)*imag(sum))
	}
	got, peaks := NewSignal(want.Len()), make([]float32, len(bank))
	check := func(version string) {
		wantNear(t, version+" real", got.Re, want.Re, 1e-4)
		wantNear(t, version+" imaginary", got.Im, want.Im, 1e-4)
		wantNear(t, version+" peaks", peaks, wantPeaks, 1e-4)
	}
	bank.Correlate(got, x, 3)
	bank.Peaks(peaks, x, 3)
	check("chosen")
	bank.correlateGo(got, (*[Window]float32)(x.Re[3:]), (*[Window]float32)(x.Im[3:]))
	bank.peaksGo(peaks, (*[Window]float32)(x.Re[3:]), (*[Window]float32)(x.Im[3:]))
	check("Go")
}

func TestKernelPhaseTrellis(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	var trellis PhaseTrellis
	for range 100 {
		var branches Branches
		for k := range branches {
			turn := randomSignal(r, Phases)
			for j := range Phases {
				branches[k].Turn[0][j], branches[k].Turn[1][j] = turn.Re[j]/3, turn.Im[j]/3
			}
			branches[k].Penalty, branches[k].Shift = [3]float32{r.Float32(), r.Float32(), r.Float32()}, r.Int32N(Phases)
		}
		z, reference := randomSignal(r, 4*Phases), trellis
		var got, want Column
		trellis.Step(&got, &branches, z, 0.7, 1.5)
		reference.stepGo(&want, &branches, (*[4 * Phases]float32)(z.Re), (*[4 * Phases]float32)(z.Im), 0.7, 1.5)
		wantNear(t, "best", trellis.best[:], reference.best[:], 1e-4)
		for tone := range 2 {
			wantNear(t, "score", got.Score[tone][:], want.Score[tone][:], 1e-4)
			wantNear(t, "margin", got.Margin[tone][:], want.Margin[tone][:], 1e-4)
			for part := range 3 {
				wantNear(t, "row", trellis.rows[tone][part][:], reference.rows[tone][part][:], 1e-4)
			}
		}
	}
}

func TestAnglesGoBothWays(t *testing.T) {
	for angle := -700.0; angle < 700; angle += 0.173 {
		cos, sin := CosSin(float32(angle))
		wantNear(t, "cosine and sine", []float32{cos, sin}, []float32{float32(math.Cos(angle)), float32(math.Sin(angle))}, 1e-3)
		if got := Angle(float32(3*math.Cos(angle)), float32(3*math.Sin(angle))); math.Abs(math.Remainder(float64(got)-angle, 2*math.Pi)) > 0.002 {
			t.Fatalf("the angle %g came back as %g", angle, got)
		}
	}
}

func TestInterpolatorReadsAToneBetweenItsSamples(t *testing.T) {
	const step = 1.1 // radians a sample
	tone, got, want := NewSignal(900), NewSignal(600), NewSignal(600)
	for i := range tone.Re {
		tone.Re[i] = 1
	}
	want.Turn(tone, 10.3*step, 1.25*step)
	tone.Turn(tone, 0, step)
	p := NewInterpolator(0.35)
	p.Read(got, tone, 10.3, 1.25)
	wantNear(t, "real", got.Re, want.Re, 0.02)
	wantNear(t, "imaginary", got.Im, want.Im, 0.02)
	if p.Read(got, tone, -2000, 5); got.Re[0] != 0 || got.Re[599] != 0 || got.Energy() < 170 {
		t.Errorf("reading across both ends gave %g, %g and an energy of %g", got.Re[0], got.Re[599], got.Energy())
	}
}

func TestFFTFindsATone(t *testing.T) {
	x := make([]complex128, 64)
	for i := range x {
		x[i] = cmplx.Rect(1, 0.5+2*math.Pi*5*float64(i)/64)
	}
	FFT(x)
	x[5] -= cmplx.Rect(64, 0.5)
	for i, z := range x {
		if cmplx.Abs(z) > 1e-9 {
			t.Errorf("bin %d is off by %g", i, z)
		}
	}
}
