package textfile

import (
	"bytes"
	"io"

	"golang.org/x/text/transform"
)

const (
	ctrlZ = 0x1a
	// maxPadding bounds what may follow a closing Ctrl-Z: the rest of a disk sector.
	maxPadding = 2048
)

// Normalize removes a byte-order mark, decodes UTF-16 and UTF-32 (also without
// a mark) to UTF-8, turns CR LF and lone CR into LF, and cuts a closing Ctrl-Z.
// Every other byte stays, so the result need not be valid UTF-8.
func Normalize(data []byte) string {
	text, _ := normalize(data)
	return text
}

func normalize(data []byte) (string, form) {
	form := sniff(data[:min(len(data), sampleSize)])
	// The decoders replace what they cannot decode, so there is no error.
	text, _, _ := transform.Bytes(form.cleaner(), data[form.mark:])
	return string(text), form
}

// NewReader returns a reader that does what Normalize does, to a stream. It
// hands on each line as soon as its end has arrived. The encoding is judged by
// what has arrived with the first line.
func NewReader(r io.Reader) io.Reader {
	return &reader{source: r}
}

type reader struct {
	source io.Reader
	clean  io.Reader // nil until the encoding is known
}

func (r *reader) Read(p []byte) (int, error) {
	if r.clean == nil {
		r.start()
	}
	return r.clean.Read(p)
}

func (r *reader) start() {
	sample := make([]byte, 0, sampleSize)
	rest := r.source
	for len(sample) < sampleSize && !enough(sample) {
		n, err := r.source.Read(sample[len(sample):sampleSize])
		sample = sample[:len(sample)+n]
		if err != nil {
			rest = ended{err}
			break
		}
	}
	form := sniff(sample)
	r.clean = transform.NewReader(io.MultiReader(bytes.NewReader(sample[form.mark:]), rest), form.cleaner())
}

// enough reports whether sample holds a line end and shows its encoding.
func enough(sample []byte) bool {
	wide := sniff(sample).wide != nil
	for i, b := range sample {
		switch {
		case b != '\n' && b != '\r':
		case wide: // part of a UTF-32 character can pass for UTF-16
			return len(sample)%4 == 0 || len(sample) > 4 && !bytes.Contains(sample, []byte{0, 0})
		case i > 0 && sample[i-1] >= '\t': // not the high byte of a wide character
			return true
		}
	}
	return false
}

// ended repeats the error that ended a stream; a terminal would not.
type ended struct{ err error }

func (e ended) Read([]byte) (int, error) { return 0, e.err }

// lineCleaner unifies line ends and drops a closing Ctrl-Z.
type lineCleaner struct{ last byte }

func (c *lineCleaner) Reset() { c.last = '\n' }

func (c *lineCleaner) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for ; read < len(src); read++ {
		b := src[read]
		if b == ctrlZ && c.closing(src[read:]) {
			if atEOF {
				return written, len(src), nil
			}
			return written, read, transform.ErrShortSrc
		}
		if b != '\n' || c.last != '\r' {
			if written == len(dst) {
				return written, read, transform.ErrShortDst
			}
			dst[written] = b
			if b == '\r' {
				dst[written] = '\n'
			}
			written++
		}
		c.last = b
	}
	return written, read, nil
}

// closing reports whether rest is only a Ctrl-Z and padding. On a line of its
// own it may also have the line end that a later editor gave it.
func (c *lineCleaner) closing(rest []byte) bool {
	padding := "\x1a\x00"
	if c.last == '\n' || c.last == '\r' {
		padding += "\r\n"
	}
	return len(rest) <= maxPadding && len(bytes.TrimLeft(rest, padding)) == 0
}
