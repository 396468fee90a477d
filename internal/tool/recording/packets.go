package recording

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"digid/core/ax25"
	"digid/internal/text/textfile"
)

// maxMistakes keeps a file of the wrong kind from filling the screen.
const maxMistakes = 20

// ReadPackets reads a list of up to 16 MiB with one packet on a line, and returns the frames.
// Blank lines, blanks around a packet and lines that start with "#" are skipped. The error has a
// line for each mistake, which begins with name and the line's number.
func ReadPackets(name string, in io.Reader) ([][]byte, error) {
	data, err := io.ReadAll(io.LimitReader(in, textfile.MaxSize+1))
	if err != nil {
		return nil, err
	}
	if len(data) > textfile.MaxSize {
		return nil, fmt.Errorf("%s: the list is larger than %d MiB", name, textfile.MaxSize>>20)
	}
	var frames [][]byte
	var mistakes []error
	number := 0
	for line := range strings.Lines(textfile.Normalize(data)) {
		number++
		if line = strings.Trim(line, " \t\n"); line == "" || line[0] == '#' {
			continue
		}
		frame, err := parsePacket(line)
		if err == nil {
			frames = append(frames, frame)
		} else if len(mistakes) < maxMistakes {
			mistakes = append(mistakes, fmt.Errorf("%s:%d: %w", name, number, err))
		} else {
			mistakes = append(mistakes, fmt.Errorf("%s:%d: more mistakes follow", name, number))
			break
		}
	}
	if len(mistakes) > 0 {
		return nil, errors.Join(mistakes...)
	}
	if len(frames) == 0 {
		return nil, fmt.Errorf("%s: no packets; write one on each line, such as N0ABC>APRS,WIDE2-1:>hello", name)
	}
	return frames, nil
}

func parsePacket(line string) ([]byte, error) {
	frame, err := ax25.ParseText(line)
	if err == nil && len(frame) < ax25.MinFrame {
		err = fmt.Errorf("frame has %d bytes; no receiver takes fewer than %d", len(frame), ax25.MinFrame)
	}
	return frame, err
}
