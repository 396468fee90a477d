package wav

import (
	"errors"
	"io"
	"math"
)

const (
	headerLen     = 44
	maxDataLength = unknownLengthFrom - 1
)

// Writer writes 16-bit PCM, up to 2 GiB of it.
type Writer struct {
	out    io.Writer
	format Format
	length int
	buffer []byte
}

// NewWriter writes a header that leaves the length open.
func NewWriter(out io.Writer, format Format) (*Writer, error) {
	w := &Writer{out: out, format: format}
	if _, err := out.Write(w.header(unknownLengthFrom)); err != nil {
		return nil, err
	}
	return w, nil
}

// Write appends samples, left and right by turns in stereo, and clips them at full scale.
func (w *Writer) Write(samples []float32) error {
	if len(samples) > (maxDataLength-w.length)/2 {
		return errors.New("the audio is longer than the 2 GiB that a WAV file can hold")
	}
	w.buffer = w.buffer[:0]
	for _, s := range samples {
		level := math.RoundToEven(float64(sanitise(float64(s))) * (1 << 15))
		w.buffer = le.AppendUint16(w.buffer, uint16(int16(max(math.MinInt16, min(level, math.MaxInt16)))))
	}
	w.length += len(w.buffer)
	_, err := w.out.Write(w.buffer)
	return err
}

// Finish puts the length into the header of a file that was written from its start.
// Output to a pipe does without.
func (w *Writer) Finish(file io.WriterAt) error {
	_, err := file.WriteAt(w.header(w.length), 0)
	return err
}

func (w *Writer) header(length int) []byte {
	frameLen := 2 * w.format.Channels
	h := le.AppendUint32([]byte("RIFF"), uint32(length+headerLen-chunkHeaderLen))
	h = le.AppendUint32(append(h, "WAVEfmt "...), basicFormatLen)
	h = le.AppendUint16(h, tagPCM)
	h = le.AppendUint16(h, uint16(w.format.Channels))
	h = le.AppendUint32(h, uint32(w.format.Rate))
	h = le.AppendUint32(h, uint32(w.format.Rate*frameLen))
	h = le.AppendUint16(h, uint16(frameLen))
	h = le.AppendUint16(h, 16)
	return le.AppendUint32(append(h, "data"...), uint32(length))
}
