//go:build linux

package audio

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"digid/internal/test/fake"
	"digid/internal/test/radiorig"
)

// These tests use PortAudio or alsa-utils, whichever the build has.

var cardIn, cardOut = Endpoint{Device: radiorig.Input}, Endpoint{Device: radiorig.Output}

func setenv(t *testing.T, env []string) {
	for _, entry := range env {
		name, value, _ := strings.Cut(entry, "=")
		t.Setenv(name, value)
	}
}

func TestCardIsBitExact(t *testing.T) {
	signal := ramp(30000)
	data := make([]byte, len(signal)*sampleBytes)
	encode(data, signal)
	rig := radiorig.NewFiles(t, data)
	setenv(t, rig.Env)

	want := make([]float32, len(signal))
	decode(want, data)
	if got := read(t, openInput(t, cardIn, mono), len(signal)); !slices.Equal(got, want) {
		t.Error("the recorded samples differ")
	}
	out := openOutput(t, cardOut)
	for plays := 1; plays <= 2; plays++ {
		must(t, out.Play(t.Context(), signal))
		fake.Eventually(t, "every sample, with the card still open", func() bool {
			sent, _ := os.ReadFile(rig.Sent)
			return bytes.Count(sent, data) == plays
		})
	}
}

func TestUnknownCardIsExplainedWithoutNoise(t *testing.T) {
	setenv(t, radiorig.NewFiles(t, nil).Env)
	_, err := OpenInput(t.Context(), Endpoint{Device: "radio_inn"}, mono)
	if err == nil || !strings.Contains(err.Error(), "radio_in") || strings.Contains(strings.ToLower(err.Error()), "jack") {
		t.Fatal(err)
	}
}

func TestPlayReturnsOnlyWhenAllWasPlayed(t *testing.T) {
	setenv(t, radiorig.NewAir(t).Env)
	out, in := openOutput(t, cardOut), openInput(t, cardIn, mono)
	var heard atomic.Int64
	go func() {
		block := make([]float32, 960)
		for n, err := in.Read(block); err == nil; n, err = in.Read(block) {
			heard.Add(int64(len(slices.DeleteFunc(block[:n], func(s float32) bool { return s < 0.1 }))))
		}
	}()
	const length = 500 * time.Millisecond
	for range 2 { // the second starts on a card that has run dry
		time.Sleep(2 * playBuffer)
		began := time.Now()
		must(t, out.Play(t.Context(), ramp(mono.Frames(length))))
		t.Logf("%v of audio took %v", length, time.Since(began))
	}
	// Whatever is still buffered is lost with the child.
	must(t, out.Close())
	fake.Eventually(t, "all of the signal", func() bool { return heard.Load() >= int64(2*mono.Frames(length)) })
}

func TestCardThatStallsOrVanishesIsNoticed(t *testing.T) {
	air := radiorig.NewAir(t)
	setenv(t, air.Env)
	in := openInput(t, cardIn, mono)
	read(t, in, 960)
	air.Signal(syscall.SIGSTOP)
	if err := finalError(in); !strings.Contains(err.Error(), "delivered nothing") {
		t.Errorf("a stall gave %v", err)
	}
	air.Signal(syscall.SIGCONT)

	out, in := openOutput(t, cardOut), openInput(t, cardIn, mono)
	read(t, in, 960)
	air.Unplug()
	if err := finalError(in); !strings.Contains(err.Error(), "Input/output error") || strings.Contains(err.Error(), "Expression") {
		t.Errorf("a lost card gave %v", err)
	}
	if out.Play(t.Context(), ramp(48000)) == nil {
		t.Error("played to a card that is gone")
	}
}
