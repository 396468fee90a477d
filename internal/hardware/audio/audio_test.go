package audio

import (
	"errors"
	"os"
	"testing"
)

var mono = Format{Rate: 48000, Channels: 1}

func TestMain(m *testing.M) {
	Helper.Run()
	os.Exit(m.Run())
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func openInput(t *testing.T, e Endpoint, f Format) Input {
	t.Helper()
	in, err := OpenInput(t.Context(), e, f)
	must(t, err)
	t.Cleanup(func() { _ = in.Close() })
	return in
}

func openOutput(t *testing.T, e Endpoint) Output {
	t.Helper()
	out, err := OpenOutput(t.Context(), e, mono)
	must(t, err)
	t.Cleanup(func() { _ = out.Close() })
	return out
}

func read(t *testing.T, in Input, count int) []float32 {
	t.Helper()
	samples := make([]float32, count)
	for done := 0; done < count; {
		n, err := in.Read(samples[done:])
		if done += n; !errors.Is(err, ErrPaused) {
			must(t, err)
		}
	}
	return samples
}

func finalError(in Input) error {
	for {
		if _, err := in.Read(make([]float32, 4800)); err != nil && !errors.Is(err, ErrPaused) {
			return err
		}
	}
}

// ramp has no sample near zero, so it can be told from silence.
func ramp(count int) []float32 {
	samples := make([]float32, count)
	for i := range samples {
		samples[i] = 0.25 + float32(i%1000)/2000
	}
	return samples
}
