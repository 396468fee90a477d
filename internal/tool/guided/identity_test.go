package guided

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestPositionsAsPeopleTypeThem(t *testing.T) {
	for _, text := range []string{
		"48.15 -16.35", "48,15 -16,35", "48,15, -16,35", "48,15; −16,35", "[48.15, -16.35]", "48.15°, -16.35°", "geo:48.15,-16.35",
		"48,15n 16,35w", "48.15° N, 16.35° W", `48°09'00"N 16°21'00"W`, `48° 9′ 0,0″ N, 16° 21′ 0,0″ W`, "n 48 09,0 w 16 21,0", "4809,00N/01621,00W",
		"48 09 00 n\t16 21 00 w", "in18td85",
	} {
		if p, err := parsePosition(text); err != nil || math.Abs(p.Latitude-48.15) > 0.005 || math.Abs(p.Longitude+16.35) > 0.005 {
			t.Errorf("%s gives %v, %v", text, p, err)
		}
	}
	for _, text := range []string{"", "48,15", "48,15,16,35", "48 09 16 21", "48,15N 16,35O", "48 61N 16 21E", "ZZ99", strings.Repeat("1,1 ", 1000)} {
		if p, err := parsePosition(text); err == nil {
			t.Errorf("%.40s gives %v", text, p)
		}
	}
}

func TestAMenuNumberIsNoCallsign(t *testing.T) {
	for _, typed := range []string{"n0abc-1", "2e0abc", "3DA0XY", "n0call"} {
		var out strings.Builder
		call := newDialog(t.Context(), strings.NewReader("3\nyes\n"+typed+"\n"), &out).callsign()
		if call.String() != strings.ToUpper(typed) || strings.Count(out.String(), "is not a callsign") != 2 {
			t.Errorf("got %s after:\n%s", call, &out)
		}
	}
}

func TestDecimalCommasGiveTheSamePlace(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		north, east := random.Float64()*180-90, random.Float64()*360-180
		text := strings.ReplaceAll(fmt.Sprintf("%.5f%s%.5f", north, []string{" ", ", ", ";"}[random.IntN(3)], east), ".", ",")
		if p, err := parsePosition(text); err != nil || math.Abs(p.Latitude-north) > 1e-5 || math.Abs(p.Longitude-east) > 1e-5 {
			t.Fatalf("%s gives %v, %v", text, p, err)
		}
	}
}

func FuzzParsePosition(f *testing.F) {
	f.Add("48,15; −16,35")
	f.Add(`(48°09'0,5"N 16°21'W)`)
	f.Fuzz(func(t *testing.T, text string) {
		if p, err := parsePosition(text); err == nil && !(math.Abs(p.Latitude) <= 90 && math.Abs(p.Longitude) <= 180) {
			t.Errorf("%q gives %v", text, p)
		}
	})
}
