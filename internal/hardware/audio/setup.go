package audio

import (
	"fmt"
	"regexp"
	"strconv"
)

// setup is what a card's child says of the open device, in the form that "aplay -v" prints.
type setup struct {
	rate, buffer, period int // in frames
}

var (
	setupLine = regexp.MustCompile(`^  (rate|buffer_size|period_size) *: (\d{1,7})$`)
	// xrunLine is how aplay and arecord say that the card ran dry or over.
	xrunLine = regexp.MustCompile(`^(over|under)run!!!`)
)

// read takes a line, and reports whether it was the last that matters. Of the blocks that are
// printed for a chain of ALSA's plugins, the first is the one that faces us.
func (s *setup) read(line string) (complete bool) {
	m := setupLine.FindStringSubmatch(line)
	if m == nil {
		return false
	}
	n, _ := strconv.Atoi(m[2])
	*map[string]*int{"rate": &s.rate, "buffer_size": &s.buffer, "period_size": &s.period}[m[1]] = n
	return m[1] == "period_size"
}

// check refuses a rate that would put the tones and the clock more than 0.2% off.
func (s *setup) check(f Format) error {
	if 500*max(s.rate-f.Rate, f.Rate-s.rate) > f.Rate {
		return wrongRate(s.rate, f)
	}
	return nil
}

func wrongRate(granted int, f Format) error {
	return fmt.Errorf("the device gives %d samples a second, not %d; set rate = %[1]d, or use its plughw: name", granted, f.Rate)
}
