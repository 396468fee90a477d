package audio

import (
	"fmt"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

// The buffers asked of a card. A long one rides out a busy moment and adds no delay:
// recording hands over each period as it fills, and playing starts at once.
const (
	period       = 10 * time.Millisecond
	recordBuffer = 500 * time.Millisecond
	playBuffer   = 200 * time.Millisecond
)

// alsaProgram reaches a device through arecord or aplay.
func alsaProgram(cards Cards, device string, dir direction, f Format) (program, error) {
	card, number, err := cards.pcm(device, dir)
	switch {
	case err != nil:
		return program{}, err
	case card != nil && !hardwareName.MatchString(device):
		device = fmt.Sprintf("plughw:CARD=%s,DEV=%d", card.ID, number)
	case card == nil && strings.Contains(device, " ") && !strings.Contains(device, ":"):
		return program{}, missing(device, cards.spellings(cards))
	}
	name, buffer := "arecord", recordBuffer
	if dir == play {
		name, buffer = "aplay", playBuffer
	}
	return program{name: name, card: true, args: []string{
		name, "-v", "-D", device, "-t", "raw", "-f", "S16_LE",
		"-r", strconv.Itoa(f.Rate), "-c", strconv.Itoa(f.Channels),
		"-B", strconv.FormatInt(buffer.Microseconds(), 10), "-F", strconv.FormatInt(period.Microseconds(), 10),
	}}, nil
}

// installed passes on a program if it can be found.
func installed(prog program, err error) (program, error) {
	if err != nil {
		return prog, err
	}
	if _, err := exec.LookPath(prog.args[0]); err != nil {
		return prog, fmt.Errorf("%s is not installed; install alsa-utils, or use a digid built with PortAudio", prog.name)
	}
	return prog, nil
}
