package recording

import (
	"fmt"
	"time"

	"digid/internal/hardware/wav"
	"digid/modem"
)

const (
	// meterStride spares the meter most of the samples. It is prime, to stay out of step with the tones.
	meterStride = 29

	clippedLevel = 0.99
	clippedShare = 0.02
	silentLevel  = 0.001 // 60 dB under full scale
)

// Summary is what a recording turned out to hold.
type Summary struct {
	wav.Format
	Frames, Repaired, Corrected int

	baud      int
	samples   int64 // of each channel
	truncated bool

	metered, clipped, audible int64
}

// Duration is the length of the audio.
func (s Summary) Duration() time.Duration {
	return time.Duration(float64(s.samples) / float64(max(1, s.Rate)) * float64(time.Second))
}

// String returns the summary as one line.
func (s Summary) String() string {
	noun := "frames"
	if s.Frames == 1 {
		noun = "frame"
	}
	return fmt.Sprintf("%d %s (%d repaired, %d by FEC) at %d baud in %.1f s of %s audio at %d Hz",
		s.Frames, noun, s.Repaired, s.Corrected, s.baud, s.Duration().Seconds(),
		map[int]string{1: "mono", 2: "stereo"}[s.Channels], s.Rate)
}

// Warnings says what about the recording may have cost frames.
func (s Summary) Warnings() []string {
	var warnings []string
	if s.truncated {
		warnings = append(warnings, "the file is shorter than its header says")
	}
	if share := float64(s.clipped) / float64(s.metered); share > clippedShare {
		warnings = append(warnings, fmt.Sprintf("%.0f%% of the audio is clipped; record at a lower level", 100*share))
	}
	switch {
	case s.Frames > 0:
	case s.audible == 0:
		warnings = append(warnings, "the audio is silent")
	default:
		warnings = append(warnings, fmt.Sprintf("nothing was heard at %d baud; --baud chooses 300, 1200 or 9600", s.baud))
	}
	return warnings
}

func (s *Summary) count(frame modem.Frame) {
	s.Frames++
	if frame.Repaired {
		s.Repaired++
	}
	if frame.FEC != "" {
		s.Corrected++
	}
}

func (s *Summary) meter(samples []float32) {
	for i := 0; i < len(samples); i += meterStride {
		power := samples[i] * samples[i]
		s.metered++
		if power > silentLevel*silentLevel {
			s.audible++
		}
		if power > clippedLevel*clippedLevel {
			s.clipped++
		}
	}
}
