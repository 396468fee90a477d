package main

import (
	"errors"
	"io"
	"math"
	"math/cmplx"
	"os"

	"digid/internal/hardware/wav"
	"digid/modem/iq/simulate"
)

// record writes a scene's samples, and the audio that an ordinary FM receiver makes of them.
func record(scene simulate.Scene, samplesPath, audioPath string) error {
	samples, err := simulate.New(scene)
	if err != nil {
		return err
	}
	raw, err := io.ReadAll(samples)
	if err != nil {
		return err
	}
	return errors.Join(os.WriteFile(samplesPath, raw, 0o600), writeAudio(audioPath, demodulate(raw)))
}

// demodulate is a filter 12 kHz wide and a discriminator, with no de-emphasis and no squelch.
func demodulate(cu8 []byte) (audio []float32) {
	const taps, step = 241, rate / simulate.AudioRate
	var filter [taps]complex128 // moved up to the channel
	for i := range filter {
		x := float64(i-taps/2) + 1e-9
		window := 0.42 + 0.5*math.Cos(2*math.Pi*x/taps) + 0.08*math.Cos(4*math.Pi*x/taps)
		filter[i] = cmplx.Rect(window*math.Sin(2*math.Pi*6000*x/rate)/x, -2*math.Pi*offset*x/rate)
	}
	back := cmplx.Rect(1, -2*math.Pi*offset*step/rate)
	var last complex128
	for ; len(cu8) >= 2*taps; cu8 = cu8[2*step:] {
		var z complex128
		for i, tap := range &filter {
			z += tap * complex(float64(cu8[2*i])-127.5, float64(cu8[2*i+1])-127.5)
		}
		audio, last = append(audio, float32(cmplx.Phase(z*cmplx.Conj(last)*back)/math.Pi)), z
	}
	return audio
}

func writeAudio(path string, audio []float32) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	w, err := wav.NewWriter(file, wav.Format{Rate: simulate.AudioRate, Channels: 1})
	if err == nil {
		err = errors.Join(w.Write(audio), w.Finish(file))
	}
	return errors.Join(err, file.Close())
}
