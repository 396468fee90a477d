package dongle

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"digid/modem/iq"
	"digid/modem/iq/simulate"
)

func TestFrequenciesAsPeopleWriteThem(t *testing.T) {
	for _, text := range []string{"144.8", "144.800", "144,800", "144.800 MHz", "144.8M", " 144.8mhz", "144800", "144 800 kHz",
		"144800000", "144.800.000", "144,800,000 Hz", "1.448e+08", "0.1448 GHz", "144.8\u00a0MHz"} {
		if hz, err := ParseFrequency(text); hz != 144_800_000 {
			t.Errorf("%q: %d, %v", text, hz, err)
		}
	}
	for _, text := range []string{"", "two metres", "-144.8", "144.8 Hz", "144.8.0", "NaN", "1e99", "144." + strings.Repeat("0", 40)} {
		if hz, err := ParseFrequency(text); err == nil {
			t.Errorf("%q: %d", text, hz)
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		want := 1e6 + random.Int64N(5e9)
		if hz, err := ParseFrequency(Megahertz(want)); hz != want {
			t.Fatalf("%s: %d, %v", Megahertz(want), hz, err)
		}
	}
}

func FuzzParseFrequency(f *testing.F) {
	f.Add("144.800 MHz")
	f.Add("144,800,000")
	f.Fuzz(func(t *testing.T, text string) {
		if hz, err := ParseFrequency(text); err == nil {
			if again, err := ParseFrequency(Megahertz(hz)); again != hz {
				t.Errorf("%d, then %d, %v", hz, again, err)
			}
		}
	})
}

func TestAPlanKeepsEveryChannelInReachAndOffTheSpike(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		frequencies := make([]int64, 1+random.IntN(4))
		for i := range frequencies {
			frequencies[i] = 144e6 + 12500*random.Int64N(1+random.Int64N(140))
		}
		var s Settings
		if err := s.Plan(frequencies, false); err != nil || s.CheckRTL() != nil {
			t.Fatalf("%v: %v, rate %d", frequencies, err, s.Rate)
		}
		for _, f := range frequencies {
			if away := math.Abs(s.Offset(f)); away < iq.SpikeClearance || away > iq.MaxOffset(s.Rate) {
				t.Fatalf("%v: centre %d at %d", frequencies, s.Center, s.Rate)
			}
		}
	}
}

func TestPPMIsCorrectedOnce(t *testing.T) {
	for command, want := range map[string]float64{"radio": 24000 - 1050, "radio -p {ppm}": 24000 + 50} {
		s := Settings{Source: Source{Command: command}, Center: 100e6, PPM: 10.5}
		if got := s.Offset(100_024_000); math.Abs(got-want) > 0.01 {
			t.Errorf("%s: %v", command, got)
		}
	}
}

func TestTheRightFormatPassesAndAWrongOneIsNamed(t *testing.T) {
	formats, random := []iq.Format{iq.CU8, iq.CS16, iq.CF32}, rand.New(rand.NewPCG(5, 6))
	for seed := range uint64(300) {
		format, usual := formats[seed%3], seed < 30
		scene := simulate.Scene{Format: string(format), Rate: 240000, Seed: seed, Length: 40 * time.Millisecond}
		if !usual {
			scene.Noise = -1 - 100*random.Float64()
			scene.Bursts = []simulate.Burst{{Audio: make([]float32, 4800), SNR: 100 * random.Float64(), Offset: 50000 * random.Float64()}}
		}
		samples, _ := simulate.New(scene)
		raw, _ := io.ReadAll(samples)
		for _, named := range formats {
			err := CheckSamples(raw, named)
			if named == format && err != nil || named != format && usual && !strings.HasSuffix(fmt.Sprint(err), string(format)) {
				t.Errorf("seed %d: %s named %s: %v", seed, format, named, err)
			}
		}
	}
}

func FuzzStartOfStream(f *testing.F) {
	f.Add([]byte("RTL0\x00\x00\x00\x05\x00\x00\x00\x1d"))
	f.Add(bytes.Repeat([]byte{127, 129, 126}, 500))
	f.Fuzz(func(t *testing.T, data []byte) {
		greets := len(data) >= greetingSize && bytes.HasPrefix(data, []byte(greeting))
		if err := readGreeting(bytes.NewReader(data)); (err == nil) != greets {
			t.Errorf("greeting: %v", err)
		}
		for _, format := range []iq.Format{iq.CU8, iq.CS16, iq.CF32} {
			if err := CheckSamples(slices.Clone(data), format); strings.HasSuffix(fmt.Sprint(err), "they look like "+string(format)) {
				t.Error(err)
			}
		}
	})
}
