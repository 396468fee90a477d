// Package audio moves samples between the station and sound cards, commands, pipes and files.
//
// A sound card is always reached through a child process: PortAudio in a helper when the program is
// built with the tag "portaudio", and otherwise arecord and aplay. A child that hangs in a driver can
// be killed, its start-up noise stays off the terminal, and each start sees the cards of that moment,
// whereas PortAudio lists them once for as long as any of its streams is open.
package audio

import (
	"context"
	"encoding/binary"
	"errors"
	"math"
	"time"
)

// Format describes a stream. On the wire its samples are signed 16-bit little-endian.
type Format struct {
	Rate     int // frames a second
	Channels int // 1 or 2
}

const sampleBytes = 2

func (f Format) frameBytes() int { return f.Channels * sampleBytes }

// Duration returns how long that many frames last.
func (f Format) Duration(frames int) time.Duration {
	return time.Duration(frames) * time.Second / time.Duration(f.Rate)
}

// Frames returns how many frames fit into d.
func (f Format) Frames(d time.Duration) int { return int(d * time.Duration(f.Rate) / time.Second) }

// Endpoint is one end of a stream. At most one of Device, Command and File is set; with none there is no stream.
type Endpoint struct {
	// Device is a part of a sound card's name, or an ALSA name.
	Device string
	// Command is a line of shell that writes raw audio to its output, or reads it from its input.
	Command string
	// File is a named pipe or a file, or "-" for standard input.
	File string
	// Dir is where Command runs.
	Dir string
	// Timeout, unless it is 0, is how long an input may pause before that is a fault.
	Timeout time.Duration
	// Delay, unless it is 0, is how long audio takes to leave an output beyond what the output tells.
	Delay time.Duration
}

// IsZero reports whether there is no stream.
func (e Endpoint) IsZero() bool { return e.Device == "" && e.Command == "" && e.File == "" }

// String names the endpoint in messages.
func (e Endpoint) String() string { return e.Device + e.Command + e.File }

// ErrPaused is returned by [Input.Read] once when a pipe or command has gone quiet, as rtl_fm does
// while its squelch is closed. The input is still good.
var ErrPaused = errors.New("the audio has paused")

// ErrOverrun is returned by [Input.Read] once for each time that audio was lost. The input is still good.
var ErrOverrun = errors.New("recorded audio was lost")

// ErrUnderrun is returned by [Output.Play] if the signal had a gap. The output is still good.
var ErrUnderrun = errors.New("an underrun left a gap in the transmission")

// Input is a source of audio.
type Input interface {
	// Read waits for audio, fills the start of samples with whole frames, channels by turns and
	// full scale at 1, and returns the number of samples. Any error but ErrPaused and ErrOverrun is final.
	Read(samples []float32) (int, error)
	// Close may be called while Read waits, and makes it fail.
	Close() error
}

// Output is a sink of audio.
type Output interface {
	// Ready returns once the silence after the last signal has been played, so that the next starts at once.
	Ready(ctx context.Context) error
	// Play returns once the last of the samples has left the device, or ctx has ended.
	// After any error but ErrUnderrun, and after the end of ctx, the output is of no further use.
	Play(ctx context.Context, samples []float32) error
	// Lost is closed when the output is known to be gone. It may be nil.
	Lost() <-chan struct{}
	// Err says why, once Lost is closed.
	Err() error
	Close() error
}

func decode(samples []float32, data []byte) {
	for i := range samples {
		samples[i] = float32(int16(binary.LittleEndian.Uint16(data[i*sampleBytes:]))) / -math.MinInt16
	}
}

func encode(data []byte, samples []float32) {
	for i, sample := range samples {
		binary.LittleEndian.PutUint16(data[i*sampleBytes:], uint16(int16(max(-1, min(1, sample))*math.MaxInt16)))
	}
}

// Sleep waits for d, or returns the cause if ctx ends first.
func Sleep(ctx context.Context, d time.Duration) error {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-timer.C:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
