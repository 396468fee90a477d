package dsp

import (
	"math"
	"math/rand/v2"
	"testing"
)

// Both versions start each step from one state, so that rounding cannot add up.
func TestKernelSurvivors(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 4))
	var got Survivors
	for step := range 2000 {
		var e Expectation
		for i := range e.Mix {
			e.Mix[i] = [States]float32(noise(rng, States))
		}
		for i := range States {
			sin, cos := math.Sincos(7 * rng.Float64())
			e.Amp[i], e.Keep[i] = 0.5+rng.Float32(), rng.Float32()
			e.Rotation[0][i], e.Rotation[1][i] = e.Keep[i]*float32(cos), e.Keep[i]*float32(sin)
		}
		var v, wantV Verdicts
		want, x, gain, weight := got, noise(rng, 4), 0.5+rng.Float32(), rng.Float32()
		got.Step(&e, &v, complex(x[0], x[1]), complex(x[2], x[3]), gain, weight)
		want.stepGo(&e, &wantV, x[0], x[1], x[2], x[3], gain, weight)

		near := func(a, b float32) bool { return math.Abs(float64(a-b)) < 1e-3 }
		for i := range States {
			same := near(got.re[i], want.re[i]) && near(got.im[i], want.im[i]) && near(got.size[i], want.size[i]) &&
				near(got.metric[i], want.metric[i]) && got.bits[i] == want.bits[i] &&
				v.Rival[i] == wantV.Rival[i] && near(v.Margin[i], wantV.Margin[i]) && near(v.Misfit[i], wantV.Misfit[i])
			if !same || got.Best != want.Best || !near(got.Gained, want.Gained) {
				t.Fatalf("step %d, state %d:\n got %+v %+v\nwant %+v %+v", step, i, got, v, want, wantV)
			}
		}
	}
}
