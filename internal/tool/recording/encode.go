package recording

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"digid/internal/hardware/wav"
	"digid/internal/text/atomicfile"
	"digid/modem"
)

// Each packet is a transmission of its own, as a station with usual settings sends it.
const (
	lead  = 300 * time.Millisecond
	tail  = 50 * time.Millisecond
	pause = 200 * time.Millisecond
	level = 0.5 // leaves room for a resampler's overshoot and for added noise
)

// Encode writes a WAV stream of frames, whose header leaves the length open.
func Encode(out io.Writer, config modem.Config, frames [][]byte) error {
	_, err := encode(out, config, frames)
	return err
}

// EncodeFile writes a WAV file of frames. If it fails, what was at path before is still there.
func EncodeFile(path string, config modem.Config, frames [][]byte) error {
	err := replaceFile(path, config, frames)
	var pathErr *fs.PathError
	if errors.As(err, &pathErr) {
		err = pathErr.Err // the message names the path itself
	}
	if err != nil {
		return fmt.Errorf("%s: cannot write: %w", path, err)
	}
	return nil
}

func replaceFile(path string, config modem.Config, frames [][]byte) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		// A pipe or a device is written to, never replaced.
		device, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(Encode(device, config, frames), device.Close())
	}
	return atomicfile.Fill(path, func(file *os.File) error {
		w, err := encode(file, config, frames)
		if err != nil {
			return err
		}
		return w.Finish(file)
	})
}

func encode(out io.Writer, config modem.Config, frames [][]byte) (*wav.Writer, error) {
	transmitter, err := modem.NewTransmitter(config)
	if err != nil {
		return nil, err
	}
	w, err := wav.NewWriter(out, wav.Format{Rate: config.Rate, Channels: 1})
	if err != nil {
		return nil, err
	}
	silence := make([]float32, int(pause.Seconds()*float64(config.Rate)))
	for _, frame := range frames {
		audio := transmitter.Modulate([][]byte{frame}, lead, tail)
		for i := range audio {
			audio[i] *= level
		}
		if err := w.Write(append(audio, silence...)); err != nil {
			return nil, err
		}
	}
	return w, nil
}
