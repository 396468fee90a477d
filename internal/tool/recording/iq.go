package recording

import (
	"errors"
	"fmt"
	"io"
	"time"

	"digid/internal/hardware/dongle"
	"digid/modem/iq"
)

// HeardIQ is one transmission in a recording of IQ samples.
type HeardIQ struct {
	iq.Frame
	At time.Duration // from the start of the recording to shortly after the frame's end
}

// Describe says when and how well the transmission was heard.
func (h HeardIQ) Describe() string {
	text := Heard{Frame: h.Frame.Frame, At: h.At}.Describe() + fmt.Sprintf(", SNR %.1f dB, offset %+.0f Hz", h.SNR, h.Offset)
	if h.Recovered {
		text += ", recovered"
	}
	return text
}

// IQSummary is what a recording of IQ samples turned out to hold.
type IQSummary struct {
	Frames, Repaired, Recovered int

	config         iq.Config
	bytes, clipped int64
	hint           string
}

// Duration is the length of the samples.
func (s IQSummary) Duration() time.Duration {
	return time.Duration(float64(s.samples()) / float64(s.config.Rate) * float64(time.Second))
}

func (s IQSummary) samples() int64 { return s.bytes / int64(s.config.Format.Size()) }

// String returns the summary as one line.
func (s IQSummary) String() string {
	noun := "frames"
	if s.Frames == 1 {
		noun = "frame"
	}
	return fmt.Sprintf("%d %s (%d repaired, %d recovered from under another) at %d baud in %.1f s of %s at %d samples a second",
		s.Frames, noun, s.Repaired, s.Recovered, s.config.Channels[0].Baud, s.Duration().Seconds(), s.config.Format, s.config.Rate)
}

// Warnings says what about the recording may have cost frames.
func (s IQSummary) Warnings() (warnings []string) {
	if s.bytes%int64(s.config.Format.Size()) != 0 {
		warnings = append(warnings, "the file ends within a sample")
	}
	if share := float64(s.clipped) / float64(s.samples()); share > clippedShare {
		warnings = append(warnings, fmt.Sprintf("%.0f%% of the samples are clipped; the gain was too high, or they are not %s", 100*share, s.config.Format))
	}
	switch ch := s.config.Channels[0]; {
	case s.hint != "":
		warnings = append(warnings, "nothing was heard, but there are frames with "+s.hint)
	case s.Frames == 0:
		warnings = append(warnings, fmt.Sprintf("nothing was heard at %d baud, %+.0f Hz from the centre; "+
			"check that --iq, --rate, --offset and --baud are those of the recording", ch.Baud, ch.Offset))
	}
	return warnings
}

// DecodeIQ calls each for every transmission on the one channel of config, and stops at its first error.
// When reading fails midway, all that came before is delivered.
func DecodeIQ(in io.Reader, config iq.Config, each func(HeardIQ) error) (IQSummary, error) {
	s := IQSummary{config: config}
	var refused error
	receiver, err := iq.NewReceiver(config, func(f iq.Frame) {
		if refused == nil {
			s.count(f)
			refused = each(HeardIQ{f, max(0, s.Duration()-f.Late)})
		}
	})
	if err != nil {
		return s, err
	}
	defer receiver.Close()
	block := make([]byte, max(dongle.SniffSize, config.Rate/20*config.Format.Size()))
	n, err := io.ReadFull(in, block)
	if n == 0 && errors.Is(err, io.EOF) {
		return s, errors.New("there are no samples")
	} else if wrong := dongle.CheckSamples(block[:n], config.Format); wrong != nil {
		return s, wrong
	}
	var first excerpt
	for ; ; n, err = io.ReadFull(in, block) {
		s.bytes += int64(n)
		receiver.Write(block[:n])
		levels := receiver.Levels()
		if s.clipped += levels.Clipped; s.Frames == 0 && n == len(block) {
			first.add(block, levels.Power)
		}
		if err != nil || refused != nil {
			break
		}
	}
	receiver.Flush()
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = nil
	}
	if s.Frames == 0 && err == nil {
		s.hint = first.betterFlags(config)
	}
	return s, errors.Join(err, refused)
}

func (s *IQSummary) count(f iq.Frame) {
	s.Frames++
	if f.Repaired {
		s.Repaired++
	}
	if f.Recovered {
		s.Recovered++
	}
}
