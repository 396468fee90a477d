package audio

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"digid/internal/hardware/wav"
)

func openInputFile(path string, f Format) (Input, error) {
	if path == "-" {
		return openStandardInput(f)
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	switch {
	case info.IsDir():
		return nil, errors.New("this is a folder")
	case info.Mode().IsRegular():
		return openRecording(path, f)
	}
	// Holding a named pipe open for writing too lets its writers come and go.
	file, err := os.OpenFile(path, readMode(info.Mode()), 0)
	if err != nil {
		return nil, err
	}
	return newStreamInput(f, readBlocks(file, f), func(err error) error { return err }, func() { _ = file.Close() }), nil
}

func readMode(mode fs.FileMode) int {
	if mode&fs.ModeNamedPipe != 0 {
		return os.O_RDWR
	}
	return os.O_RDONLY
}

// recording plays a file once, in real time, and then stays quiet. If its end were a fault,
// the port would be reopened and the station would repeat the same packets for ever.
type recording struct {
	format Format
	file   *os.File
	read   func(samples []float32) (int, error)
	pace   Pacer
	ended  bool
	closed chan struct{}
	close  sync.Once
}

func openRecording(path string, f Format) (Input, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r := &recording{format: f, file: file, closed: make(chan struct{})}
	data := bufio.NewReader(file)
	if magic, _ := data.Peek(4); string(magic) == "RIFF" || strings.EqualFold(filepath.Ext(path), ".wav") {
		r.read, err = wavSamples(data, f)
	} else {
		r.read = rawSamples(data, f)
	}
	if err != nil {
		_ = file.Close()
		return nil, err
	}
	return r, nil
}

func rawSamples(r io.Reader, f Format) func([]float32) (int, error) {
	data := make([]byte, f.Frames(blockTime)*f.frameBytes())
	return func(samples []float32) (int, error) {
		n, err := io.ReadFull(r, data[:len(samples)*sampleBytes])
		if n = n / f.frameBytes() * f.Channels; n > 0 {
			decode(samples[:n], data)
			return n, nil
		}
		return 0, err
	}
}

func wavSamples(r io.Reader, f Format) (func([]float32) (int, error), error) {
	file, err := wav.NewReader(r)
	if err != nil {
		return nil, err
	}
	if file.Rate != f.Rate {
		return nil, fmt.Errorf("the file has %d samples a second and the port %d; set rate = %[1]d", file.Rate, f.Rate)
	}
	channels := make([][]float32, file.Channels)
	for c := range channels {
		channels[c] = make([]float32, f.Frames(blockTime))
	}
	return func(samples []float32) (int, error) {
		for c := range channels {
			channels[c] = channels[c][:len(samples)/f.Channels]
		}
		frames, err := file.Read(channels)
		for i := range frames * f.Channels {
			samples[i] = channels[min(i%f.Channels, file.Channels-1)][i/f.Channels]
		}
		return frames * f.Channels, err
	}, nil
}

func (r *recording) Read(samples []float32) (int, error) {
	if r.ended {
		<-r.closed
		return 0, os.ErrClosed
	}
	select {
	case <-r.closed:
		return 0, os.ErrClosed
	default:
	}
	frames := min(len(samples)/r.format.Channels, r.format.Frames(blockTime))
	n, err := r.read(samples[:frames*r.format.Channels])
	switch {
	case n > 0:
		r.pace.Wait(r.format.Duration(n / r.format.Channels))
		return n, nil
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		r.ended = true
		return 0, ErrPaused
	}
	return 0, err
}

func (r *recording) Close() error {
	r.close.Do(func() { close(r.closed) })
	return r.file.Close()
}
