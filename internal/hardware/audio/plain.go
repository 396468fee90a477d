//go:build !portaudio

package audio

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
)

// Backend names the way this build reaches sound cards.
const Backend = "arecord and aplay"

func cardProgram(device string, dir direction, f Format) (program, error) {
	return installed(alsaProgram(ListCards(), device, dir, f))
}

func serve(request) error { return errors.New("this digid was built without PortAudio") }

// ListDevices returns the devices that go by a name of their own, not that of a [Card].
func ListDevices(ctx context.Context) ([]Device, error) {
	inputs, err := alsaNames(ctx, "arecord")
	if err != nil {
		return nil, err
	}
	outputs, err := alsaNames(ctx, "aplay")
	var devices []Device
	for _, name := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(inputs, outputs)))) {
		devices = append(devices, Device{Name: name, Records: slices.Contains(inputs, name), Plays: slices.Contains(outputs, name)})
	}
	return devices, err
}

// stockPlugins are listed by ALSA on every machine, and lead to no radio.
var stockPlugins = []string{"null", "jack", "oss", "lavrate", "samplerate", "speex", "speexrate", "upmix", "vdownmix"}

func alsaNames(ctx context.Context, tool string) ([]string, error) {
	if _, err := installed(program{name: tool, args: []string{tool}}, nil); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	text, err := exec.CommandContext(ctx, tool, "-L").Output()
	if err != nil {
		return nil, fmt.Errorf("%s -L: %w", tool, err)
	}
	// Descriptions are indented, and names with a colon are views of a card.
	return slices.DeleteFunc(strings.Split(string(text), "\n"), func(line string) bool {
		return line == "" || strings.ContainsAny(line, " :") || slices.Contains(stockPlugins, line)
	}), nil
}
