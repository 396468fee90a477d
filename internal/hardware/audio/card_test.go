//go:build linux

package audio

import (
	"bytes"
	"errors"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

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
	if margin := out.(*streamOutput).Margin; margin != cardMargin {
		t.Errorf("the margin is %v", margin)
	}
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

func TestSoundServersPlayTheEndOfEachSignal(t *testing.T) {
	for name, server := range map[string]func(testing.TB) *radiorig.Air{"PulseAudio": radiorig.NewAir, "PipeWire": radiorig.NewPipeWireAir} {
		t.Run(name, func(t *testing.T) {
			setenv(t, server(t).Env)
			in := openInput(t, cardIn, mono)
			var ended atomic.Bool
			go func() {
				block := make([]float32, 960)
				for n, err := in.Read(block); err == nil || errors.Is(err, ErrPaused) || errors.Is(err, ErrOverrun); n, err = in.Read(block) {
					if slices.ContainsFunc(block[:n], func(s float32) bool { return s < -0.1 }) {
						ended.Store(true)
					}
				}
			}()
			// Only the last 100 ms are below zero. A server on a busy machine may skip a few milliseconds anywhere.
			signal := append(ramp(20000), slices.Repeat([]float32{-0.5}, 4800)...)
			out := openOutput(t, cardOut)
			if margin := out.(*streamOutput).Margin; margin != serverMargin {
				t.Errorf("the margin is %v", margin)
			}
			if err := out.Play(t.Context(), signal); !errors.Is(err, ErrUnderrun) {
				must(t, err)
			}
			must(t, out.Close()) // whatever is still buffered is lost with the child
			fake.Eventually(t, "the end of the signal", ended.Load)
		})
	}
}

func TestChildrenOutliveASignalToTheWholeService(t *testing.T) {
	setenv(t, radiorig.NewFiles(t, nil).Env)
	const aplay = "aplay -q -t raw -f S16_LE -r 48000 -D " + radiorig.Output
	for _, e := range []Endpoint{cardOut, {Command: aplay}, {Command: "cat | " + aplay}} {
		out := openOutput(t, e).(*streamOutput)
		must(t, out.Play(t.Context(), ramp(100)))
		must(t, syscall.Kill(-out.process.cmd.Process.Pid, syscall.SIGINT))
		if err := out.Play(t.Context(), ramp(48000)); err != nil {
			t.Errorf("%s: %v", e, err)
		}
	}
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
