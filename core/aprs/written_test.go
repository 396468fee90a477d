package aprs

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestParsePosition(t *testing.T) {
	for text, want := range map[string]Position{
		"4903.50N/07201.75W":        {49.058333, -72.029167},
		"49^03.5n, 72^1.75w":        {49.058333, -72.029167},
		`33°30'36"S 151°15′00″E`:    {-33.51, 151.25},
		"N 48° 09.000 E 016° 21.00": {48.15, 16.35},
		"-0.5, 16.35":               {-0.5, 16.35},
		"JN88":                      {48.5, 17},
		"jn88ED":                    {48.145833, 16.375},
		"JN88ed09":                  {48.164583, 16.3375},
	} {
		if got, err := ParsePosition(text); err != nil || got.Distance(want) > 0.001 {
			t.Errorf("%s: got %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "48,15", "91N 1E", "1E 2N", "1 60N 1E", "1.5 3N 1E", "-1N 1E", "JN88e", "ZZ00", strings.Repeat(" ", 80) + "JN88"} {
		if got, err := ParsePosition(text); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}

func TestAWrittenPositionReadsBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		want := Position{random.Float64()*180 - 90, random.Float64()*360 - 180}
		plain, _ := want.Plain("/#", 0)
		for _, text := range []string{plain[:len(plain)-1], fmt.Sprintf("%f %f", want.Latitude, want.Longitude)} {
			if got, err := ParsePosition(text); err != nil || got.Distance(want) > 0.02 {
				t.Fatalf("%s: got %v, %v; want %v", text, got, err, want)
			}
		}
	}
}

func FuzzParsePosition(f *testing.F) {
	f.Add("4903.50N/07201.75W")
	f.Add("JN88ed09")
	f.Fuzz(func(t *testing.T, text string) {
		if p, err := ParsePosition(text); err == nil && !p.onEarth() {
			t.Errorf("%q gives %v", text, p)
		}
	})
}
