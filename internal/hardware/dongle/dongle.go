// Package dongle gets IQ samples from a software-defined radio: through rtl_tcp, a command or a file.
package dongle

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"strconv"
	"strings"

	"digid/internal/hardware/audio"
	"digid/modem/iq"
)

// Source is where the samples come from. One of Address, Command and File is set.
type Source struct {
	Address string // of rtl_tcp
	// Command is a line of shell. {center}, {rate}, {gain} and {ppm} in it stand for the settings.
	Command string
	File    string // a recording or a named pipe
	Dir     string // where Command runs
}

// String names the source in messages.
func (s Source) String() string { return s.Address + s.Command + s.File }

// Sets reports whether the radio is told the setting "center", "rate", "gain" or "ppm".
func (s Source) Sets(setting string) bool {
	return s.Address != "" || strings.Contains(s.Command, "{"+setting+"}")
}

// IsRecording reports whether the source is a file with an end.
func (s Source) IsRecording() bool {
	info, err := os.Stat(s.File)
	return err == nil && info.Mode().IsRegular()
}

// AutoGain is the Gain that leaves the choice to the tuner.
const AutoGain = -1

// Settings is a source and how it is tuned.
type Settings struct {
	Source
	Format iq.Format
	Center int64   // Hz
	Rate   int     // samples a second
	Gain   float64 // dB, or AutoGain
	PPM    float64 // how fast the dongle's crystal runs, in parts per million
}

// Offset returns where a frequency is in the samples, in Hz above their centre.
// It corrects the part of PPM that the radio does not.
func (s Settings) Offset(frequency int64) float64 {
	left := s.PPM
	if s.Sets("ppm") {
		left -= math.Round(s.PPM)
	}
	return float64(frequency-s.Center) - float64(s.Center)*left/1e6
}

// Open starts the samples. Closing the result ends a Read that waits.
func (s Settings) Open(ctx context.Context) (io.ReadCloser, error) {
	switch {
	case s.Address != "":
		return s.dial(ctx)
	case s.Command != "":
		return audio.StartCommand(s.commandLine(), s.Dir)
	}
	mode := os.O_RDONLY
	if info, err := os.Stat(s.File); err == nil && info.Mode()&fs.ModeNamedPipe != 0 {
		mode = os.O_RDWR // which does not wait for a writer
	}
	return os.OpenFile(s.File, mode, 0)
}

func (s Settings) commandLine() string {
	gain := max(s.Gain, 0.1) // to rtl_sdr, a gain of 0 means automatic
	if s.Gain == AutoGain {
		gain = 0
	}
	return strings.NewReplacer(
		"{center}", strconv.FormatInt(s.Center, 10), "{rate}", strconv.Itoa(s.Rate),
		"{gain}", fmt.Sprint(gain), "{ppm}", strconv.Itoa(int(math.Round(s.PPM))),
	).Replace(s.Command)
}
