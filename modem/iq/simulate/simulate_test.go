package simulate

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"math/cmplx"
	"testing"
	"time"
)

func TestABurstHasItsPowerAndFrequency(t *testing.T) {
	scene := Scene{Format: "cf32", Rate: 96000, Seed: 1, Length: 2 * time.Second, Bursts: []Burst{
		{Audio: make([]float32, AudioRate), Start: time.Second, SNR: 30, Offset: -7000},
	}}
	render := func() []byte {
		s, err := New(scene)
		if err != nil {
			t.Fatal(err)
		}
		raw, _ := io.ReadAll(s)
		return raw
	}
	raw := render()
	if len(raw) != 2*96000*8 || !bytes.Equal(raw, render()) {
		t.Fatalf("%d bytes, or other bytes the second time", len(raw))
	}
	samples := make([]complex64, len(raw)/8)
	if _, err := binary.Decode(raw, binary.LittleEndian, samples); err != nil {
		t.Fatal(err)
	}
	var power [2]float64
	var turn complex128
	for i := 1; i < len(samples); i++ {
		z := complex128(samples[i])
		power[i/96000] += real(z * cmplx.Conj(z))
		turn += z * cmplx.Conj(complex128(samples[i-1]))
	}
	snr := 10 * math.Log10((power[1]-power[0])/(power[0]*bandwidth/96000))
	if hz := cmplx.Phase(turn) / 2 / math.Pi * 96000; math.Abs(snr-30) > 0.2 || math.Abs(hz+7000) > 20 {
		t.Errorf("%.1f dB at %.0f Hz", snr, hz)
	}
}
