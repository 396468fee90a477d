package wav

import (
	"bufio"
	"errors"
	"io"
	"math"
)

const bufferLen = 64 << 10

// Reader reads the samples of a WAV file from start to end, without seeking.
//
// The length in the header is only a hint: it is wrong in a pipe, and after a recorder has crashed.
// So the audio ends where the file does, or at the declared length if another chunk begins there.
type Reader struct {
	layout
	in        *bufio.Reader
	declared  int64 // bytes of audio, by the header
	left      int64 // of them, in whole frames
	truncated bool
}

// NewReader reads the header. Its errors say what is wrong with the file, but not the file's name.
func NewReader(r io.Reader) (*Reader, error) {
	in := bufio.NewReaderSize(r, bufferLen)
	l, length, err := readHeader(in)
	if err != nil {
		return nil, err
	}
	return &Reader{layout: l, in: in, declared: length, left: length - length%int64(l.frameLen())}, nil
}

// Read fills one slice per channel, all of the same length, and returns how many samples each got.
// It waits for one sample only, so that audio from a pipe is not held up. At the end it returns io.EOF.
func (r *Reader) Read(channels [][]float32) (int, error) {
	if r.left == 0 {
		if err := r.passDeclaredEnd(); err != nil {
			return 0, err
		}
	}
	frameLen := r.frameLen()
	if _, err := r.in.Peek(frameLen); err != nil {
		r.truncated = isEOF(err) && r.left <= r.declared && r.declared < unknownLengthFrom
		return 0, err
	}
	n := int(min(int64(r.in.Buffered()), r.left)) / frameLen
	n = min(n, len(channels[0]))
	raw, err := r.in.Peek(n * frameLen)
	if err != nil || n == 0 {
		return 0, err
	}
	for c := range r.Channels {
		r.convert(channels[c][:n], raw[c*r.width:], frameLen)
	}
	r.left -= int64(len(raw))
	_, err = r.in.Discard(len(raw))
	return n, err
}

// Truncated reports, after io.EOF, whether the file was shorter than its header promised.
func (r *Reader) Truncated() bool { return r.truncated }

// passDeclaredEnd returns nil if audio goes on where the header says that it ends.
func (r *Reader) passDeclaredEnd() error {
	rest := int(r.declared % int64(r.frameLen()))
	next, err := r.in.Peek(rest + 1 + chunkHeaderLen)
	if err != nil {
		return err
	}
	next = next[rest:]
	if r.declared%2 == 1 && next[0] == 0 {
		next = next[1:]
	}
	switch {
	case string(next[:4]) == "RIFF":
		return errors.New("another WAV file follows the first; join them with: sox a.wav b.wav both.wav")
	case isChunkHeader(next):
		return io.EOF
	}
	r.left = math.MaxInt64
	return nil
}

// isChunkHeader asks for a name of letters and digits and a size under 16 MiB, since 8-bit audio
// can look like the name alone.
func isChunkHeader(head []byte) bool {
	for _, c := range head[:4] {
		if !isLetter(c) && (c < '0' || c > '9') && c != ' ' && c != '_' {
			return false
		}
	}
	return head[7] == 0
}
