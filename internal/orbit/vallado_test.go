package orbit

import (
	"errors"
	"os"
	"strconv"
	"strings"
	"testing"

	"digid/internal/test/testenv"
)

func verificationFile(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile("/usr/lib/python3/dist-packages/sgp4/" + name)
	if err != nil {
		testenv.Missing(t, "%v; it is in Debian's package python3-sgp4", err)
	}
	return string(data)
}

func numbers(t testing.TB, fields []string) (values []float64) {
	t.Helper()
	for _, field := range fields {
		value, err := strconv.ParseFloat(field, 64)
		if err != nil {
			t.Fatal(err)
		}
		values = append(values, value)
	}
	return values
}

type verificationCase struct {
	Elements
	stop, step float64 // minutes
}

func verificationCases(t testing.TB) (cases []verificationCase) {
	t.Helper()
	var c verificationCase
	for line := range strings.Lines(verificationFile(t, "SGP4-VER.TLE")) {
		if !elementLine.MatchString(line) {
			continue
		}
		mended := line[:tleLength-1] + string(checksum(line)) // the invented cases have wrong checksums
		read := c.readLine1
		if line[0] == '2' {
			read = c.readLine2
		}
		if err := read(mended); err != nil {
			t.Fatalf("%s: %v", line, err)
		}
		if line[0] == '2' {
			times := numbers(t, strings.Fields(line[tleLength:]))
			c.stop, c.step = times[1], times[2]
			cases = append(cases, c)
		}
	}
	return cases
}

// The published output of a case that is meant to fail ends before its stop time.
func TestValladoVerificationSet(t *testing.T) {
	cases := verificationCases(t)
	outputs := strings.Split(verificationFile(t, "tcppver.out"), " xx")[1:]
	if len(cases) != 33 || len(outputs) != 33 {
		t.Fatalf("%d cases and %d outputs, want 33", len(cases), len(outputs))
	}
	failures := map[int]error{22312: ErrDecayed, 28350: ErrDecayed, 28872: ErrDecayed, 29141: ErrDecayed, 33333: ErrOutOfReach, 20413: ErrDecayed}
	var worstPosition, worstVelocity float64
	points := 0
	for i, c := range cases {
		model, err := New(c.Elements)
		if c.Number == 33334 {
			if !errors.Is(err, ErrElements) {
				t.Errorf("33334 has no orbit at its epoch, but New returned %v", err)
			}
			continue
		}
		if err != nil {
			t.Fatalf("%d: %v", c.Number, err)
		}
		var last float64
		for line := range strings.Lines(outputs[i]) {
			fields := strings.Fields(line)
			if len(fields) < 7 {
				continue
			}
			v := numbers(t, fields[:7])
			got, err := model.propagate(v[0])
			position := got.position.minus(vector{v[1], v[2], v[3]}).length() * 1000
			velocity := got.velocity.minus(vector{v[4], v[5], v[6]}).length() * 1000
			if err != nil || !(position < 1 && velocity < 0.001) {
				t.Errorf("%d at %g min: off by %.3g m and %.3g m/s, error %v", c.Number, v[0], position, velocity, err)
			}
			worstPosition, worstVelocity, last = max(worstPosition, position), max(worstVelocity, velocity), v[0]
			points++
		}
		if last < c.stop-0.001 {
			if _, err := model.propagate(last + c.step); err == nil || !errors.Is(err, failures[c.Number]) {
				t.Errorf("%d at %g min: error %v, want %v", c.Number, last+c.step, err, failures[c.Number])
			}
			delete(failures, c.Number)
		}
	}
	if len(failures) > 0 {
		t.Errorf("these should have failed: %v", failures)
	}
	t.Logf("%d points; the worst are off by %.2g m and %.2g m/s", points, worstPosition, worstVelocity)
}
