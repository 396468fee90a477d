// Package wav streams audio from and to RIFF WAVE files, as laid out in Microsoft's "Multimedia
// Programming Interface and Data Specifications 1.0" and extended by WAVE_FORMAT_EXTENSIBLE and RF64.
//
// Samples are float32 with a full scale of 1. Memory does not depend on the file, so its length is
// not limited.
package wav

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

const (
	// MinRate and MaxRate bound the sample rate, in Hz.
	MinRate, MaxRate = 8000, 192000

	tagPCM        = 0x0001
	tagFloat      = 0x0003
	tagExtensible = 0xfffe

	chunkHeaderLen   = 8
	basicFormatLen   = 16
	extensibleTagAt  = 24
	extensibleFmtLen = 40

	// Programs that write to a pipe cannot know the length and claim about 2 or 4 GiB.
	unknownLengthFrom = 0x7fff0000

	convertHint = "convert it, for example with: sox FILE -e signed -b 16 new.wav"
)

var le = binary.LittleEndian

// Format describes the audio in a file.
type Format struct {
	Rate     int
	Channels int
}

// layout is a format with the way its samples are stored.
type layout struct {
	Format
	width   int // bytes of one sample
	convert converter
}

func (l layout) frameLen() int { return l.width * l.Channels }

// readHeader consumes all that precedes the samples and returns their declared length in bytes.
func readHeader(in *bufio.Reader) (l layout, length int64, err error) {
	if err := readSignature(in); err != nil {
		return l, 0, err
	}
	for {
		var head [chunkHeaderLen]byte
		if _, err := io.ReadFull(in, head[:]); err != nil {
			return l, 0, cutShort(err)
		}
		id, size := string(head[:4]), int64(le.Uint32(head[4:]))
		switch {
		case id == "data" && l.convert == nil:
			return l, 0, errors.New(`damaged WAV file: no "fmt " chunk comes before the audio`)
		case id == "data":
			return l, size, nil
		case id == "fmt ":
			body, err := in.Peek(int(min(size, extensibleFmtLen)))
			if err != nil {
				return l, 0, cutShort(err)
			}
			if l, err = parseFormat(body); err != nil {
				return l, 0, err
			}
		}
		if err := skipChunk(in, size); err != nil {
			return l, 0, cutShort(err)
		}
	}
}

func readSignature(in *bufio.Reader) error {
	var head [12]byte
	n, err := io.ReadFull(in, head[:])
	switch magic := string(head[:4]); {
	case err != nil && !isEOF(err):
		return err
	case n == 0:
		return errors.New("not a WAV file: it is empty")
	case magic == "RIFF" || magic == "RF64":
		if err != nil {
			return cutShort(err)
		}
		if string(head[8:]) != "WAVE" {
			return fmt.Errorf("not a WAV file: it is RIFF data of type %q", head[8:])
		}
		return nil
	case magic == "RIFX":
		return errors.New("big-endian WAV is not supported; convert it, for example with: sox FILE -L new.wav")
	default:
		return fmt.Errorf(`not a WAV file: it starts with %+q and not "RIFF"; %s`, head[:min(n, 4)], convertHint)
	}
}

// skipChunk also takes the zero that pads an odd chunk, which some programs forget to write.
func skipChunk(in *bufio.Reader, size int64) error {
	if _, err := io.CopyN(io.Discard, in, size); err != nil || size%2 == 0 {
		return err
	}
	next, err := in.Peek(1)
	if err == nil && !isLetter(next[0]) {
		_, err = in.Discard(1)
	}
	return err
}

func parseFormat(body []byte) (layout, error) {
	if len(body) < basicFormatLen {
		return layout{}, fmt.Errorf(`damaged WAV file: its "fmt " chunk has only %d bytes`, len(body))
	}
	tag, channels, rate := le.Uint16(body), int(le.Uint16(body[2:])), le.Uint32(body[4:])
	frameLen, bits := int(le.Uint16(body[12:])), int(le.Uint16(body[14:]))
	if tag == tagExtensible {
		if len(body) < extensibleFmtLen {
			return layout{}, fmt.Errorf(`damaged WAV file: its extensible "fmt " chunk has only %d bytes`, len(body))
		}
		tag = le.Uint16(body[extensibleTagAt:])
	}
	switch {
	case tag != tagPCM && tag != tagFloat:
		return layout{}, fmt.Errorf("the audio is %s, not PCM or float; %s", encodingName(tag), convertHint)
	case channels < 1 || channels > 2:
		return layout{}, fmt.Errorf("the audio has %d channels; it must be mono or stereo", channels)
	case rate < MinRate || rate > MaxRate:
		return layout{}, fmt.Errorf("the sample rate is %d Hz; it must be %d to %d", rate, MinRate, MaxRate)
	}
	l := layout{Format: Format{Rate: int(rate), Channels: channels}, width: (bits + 7) / 8}
	if l.width == 3 && frameLen == 4*channels {
		// ALSA's S24_LE: three bytes at the bottom of four.
		l.width, l.convert = 4, fromInt24
	} else if l.convert = converterFor(tag, l.width); l.convert == nil {
		return layout{}, fmt.Errorf("samples of %d bits are not supported: PCM has 8 to 32, float 32 or 64", bits)
	}
	return l, nil
}

func encodingName(tag uint16) string {
	switch tag {
	case 0x02, 0x11:
		return "ADPCM"
	case 0x06:
		return "A-law"
	case 0x07:
		return "mu-law"
	case 0x31:
		return "GSM"
	case 0x55:
		return "MP3"
	}
	return fmt.Sprintf("encoded as format 0x%04x", tag)
}

func cutShort(err error) error {
	if isEOF(err) {
		return errors.New("damaged WAV file: it ends before the audio begins")
	}
	return err
}

func isEOF(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }
