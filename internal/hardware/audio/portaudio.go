//go:build portaudio

package audio

import (
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
	"strings"
)

// Backend names the way this build reaches sound cards.
const Backend = "PortAudio"

func cardProgram(device string, dir direction, f Format) (program, error) {
	cards := ListCards()
	card, number, err := cards.pcm(device, dir)
	switch {
	case err != nil:
		return program{}, err
	case card != nil:
		device = fmt.Sprintf("hw:%d,%d)", card.Number, number) // how PortAudio's name for it ends
	case len(cards) > 0 && strings.Contains(device, ":") && !hardwareName.MatchString(device):
		// PortAudio opens only what it lists, and it lists no ALSA name with arguments, such as dsnoop:1.
		return installed(alsaProgram(cards, device, dir, f))
	}
	args, err := Helper.Command(request{Direction: dir, Device: device, Format: f})
	return program{name: Backend, args: args, card: true}, err
}

// ListDevices returns the devices that go by a name of their own, not that of a [Card].
func ListDevices(ctx context.Context) ([]Device, error) {
	args, err := Helper.Command(request{})
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	text, err := exec.CommandContext(ctx, args[0], args[1:]...).Output()
	if err != nil {
		return nil, fmt.Errorf("PortAudio cannot list the devices: %w", err)
	}
	var devices []Device
	err = json.Unmarshal(text, &devices)
	return devices, err
}
