package main

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"digid/internal/test/testenv"
)

func TestMarkTellsFalseFromRepeated(t *testing.T) {
	got := mark([]string{"a", "b", "c"}, []string{"b", "x", "b", "a", "x"}, time.Second)
	if want := (score{right: 2, unsent: 2, repeated: 1, cpu: time.Second}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestHissHasTheStatedStrength(t *testing.T) {
	s := &signal{x: make([]float64, 2*rate), off: rate, baud: 1200, random: rand.New(rand.NewPCG(1, 1))}
	s.tone(1000, 1)
	s.hiss(10)
	bitEnergy, density := 0.5/1200, meanSquare(s.x[s.off:])/(rate/2)
	if got := 10 * math.Log10(bitEnergy/density); math.Abs(got-10) > 0.1 {
		t.Errorf("Eb/N0 is %.2f dB, want 10", got)
	}
}

// Given a strong signal, the peer must hear every packet of every condition: otherwise a low score
// would be the channel's fault or the parser's.
func TestAtestHearsEveryConditionWhenStrong(t *testing.T) {
	atest := testenv.Program(t, "atest", "direwolf")
	decoders, err := findDecoders(atest, atest)
	if err != nil {
		t.Fatal(err)
	}
	best, path := decoders[len(decoders)-1], filepath.Join(t.TempDir(), "audio.wav")
	for _, c := range conditions {
		c.weakest = 30
		sent, _, err := c.record(path, 1, 2)
		if err != nil {
			t.Fatal(err)
		}
		if heard, _, err := best.run(c.baud, path); err != nil || !slices.Equal(heard, sent) {
			t.Errorf("%s: heard %q, sent %q, %v", c.name(), heard, sent, err)
		}
	}
}

func TestReportTotalsAndRatios(t *testing.T) {
	var out strings.Builder
	r := report{out: &out, decoders: []decoder{{name: digidName}, {name: atestName}, {name: bestAtestName}}}
	for range 2 {
		r.add(row{baud: 300, sent: 10, seconds: 1000, scores: []score{{9, 1, 0, time.Second}, {4, 0, 0, 4 * time.Second}, {right: 6}}})
	}
	if err := r.finish(); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"18 (1.00)", "| 300 | 1.50 | 0.25 |", "digid: 2 false frames, 0 duplicates"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("%q is missing from:\n%s", want, &out)
		}
	}
}
