// Package recording runs the modem on WAV files: it finds the frames in a recording, and makes a
// recording from a list of packets.
package recording

import (
	"errors"
	"fmt"
	"io"
	"time"

	"digid/internal/hardware/wav"
	"digid/modem"
)

// Channels chooses what to listen to in a stereo recording.
type Channels int

// The choices. A mono recording has only a left channel.
const (
	Both Channels = iota
	Left
	Right
)

// Heard is one transmission.
type Heard struct {
	modem.Frame
	At      time.Duration // from the start of the recording to shortly after the frame's end
	Channel Channels
}

// Describe says when and how well the transmission was heard.
func (h Heard) Describe() string {
	text := fmt.Sprintf("%.2f s: level %.1f dB, twist %+.1f dB, quality %d", h.At.Seconds(), h.Level, h.Twist, h.Quality)
	if h.Channel == Right {
		text += ", right channel"
	}
	if h.Repaired {
		text += ", repaired"
	}
	if h.FEC != "" {
		text += ", " + h.FEC
	}
	return text
}

// stepsPerSecond is how often the channels take turns, which keeps their frames in order of time.
const stepsPerSecond = 100

// Decode calls each for every transmission in a WAV stream, in order, and stops at its first error.
// The sample rate in config is ignored. When reading fails midway, all that came before is delivered.
func Decode(in io.Reader, config modem.Config, choice Channels, each func(Heard) error) (Summary, error) {
	file, err := wav.NewReader(in)
	if err != nil {
		return Summary{}, err
	}
	if choice == Right && file.Channels == 1 {
		return Summary{}, errors.New("the audio is mono and has no right channel")
	}
	config.Rate = file.Rate
	d := &decoder{each: each, summary: Summary{Format: file.Format, baud: config.Baud}}
	for index, channel := range []Channels{Left, Right}[:file.Channels] {
		if choice == Both || choice == channel {
			d.receivers[index], err = modem.NewReceiver(config, func(f modem.Frame) { d.deliver(f, channel) })
			if err != nil {
				return Summary{}, err
			}
		}
	}
	err = d.run(file)
	d.summary.truncated = file.Truncated()
	return d.summary, errors.Join(err, d.err)
}

type decoder struct {
	receivers [2]*modem.Receiver // nil for a channel that is absent or not wanted
	twins     twins
	each      func(Heard) error
	err       error // from each
	summary   Summary
}

func (d *decoder) run(file *wav.Reader) error {
	step := file.Rate / stepsPerSecond
	block := [][]float32{make([]float32, step), make([]float32, step)}
	defer d.flush()
	for d.err == nil {
		n, err := file.Read(block)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		d.summary.samples += int64(n)
		for index, receiver := range d.receivers {
			if receiver != nil {
				d.summary.meter(block[index][:n])
				receiver.Write(block[index][:n])
			}
		}
	}
	return nil
}

func (d *decoder) flush() {
	for _, receiver := range d.receivers {
		if receiver != nil {
			receiver.Flush()
		}
	}
}

func (d *decoder) deliver(frame modem.Frame, channel Channels) {
	h := Heard{Frame: frame, At: d.summary.Duration(), Channel: channel}
	if d.err == nil && !d.twins.match(h, d.summary.baud) {
		d.summary.count(frame)
		d.err = d.each(h)
	}
}
