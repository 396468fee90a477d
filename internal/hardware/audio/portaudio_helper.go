//go:build portaudio

package audio

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/gordonklaus/portaudio"

	"digid/internal/text/suggest"
)

// serve is the helper process: arecord or aplay, by way of PortAudio. It ends with its pipe.
func serve(r request) error {
	// PortAudio records why ALSA failed only on the thread that initialised it. On any other, the error has no text.
	runtime.LockOSThread()
	// ALSA's plug layer lets a card that has one rate, or only stereo, take any format.
	if err := os.Setenv("PA_ALSA_PLUGHW", "1"); err != nil {
		return err
	}
	err := portaudio.Initialize()
	fmt.Fprintln(os.Stderr, "  probed") // an indented line makes the station forget the noise before it
	if err != nil {
		return err
	}
	devices, err := portaudio.Devices()
	if err != nil {
		return err
	}
	if r.Direction == "" {
		return json.NewEncoder(os.Stdout).Encode(named(devices))
	}
	device, err := choose(devices, r)
	if err != nil {
		return err
	}
	return transfer(device, r)
}

func named(devices []*portaudio.DeviceInfo) []Device {
	var list []Device
	for _, d := range devices {
		if !strings.Contains(d.Name, "hw:") {
			list = append(list, Device{Name: d.Name, Records: d.MaxInputChannels > 0, Plays: d.MaxOutputChannels > 0})
		}
	}
	return list
}

func choose(devices []*portaudio.DeviceInfo, r request) (*portaudio.DeviceInfo, error) {
	var found []*portaudio.DeviceInfo
	var names, foundNames []string
	for _, d := range devices {
		if r.Direction == record && d.MaxInputChannels == 0 || r.Direction == play && d.MaxOutputChannels == 0 {
			continue
		}
		if d.Name == r.Device {
			return d, nil
		}
		names = append(names, d.Name)
		// Windows lists each device once for every host API.
		if containsFold(d.Name, r.Device) && (found == nil || d.HostApi == found[0].HostApi) {
			found, foundNames = append(found, d), append(foundNames, d.Name)
		}
	}
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return nil, fmt.Errorf("%d devices match; name one of %s", len(found), suggest.List(foundNames))
	case strings.HasPrefix(r.Device, "hw:") && strings.HasSuffix(r.Device, ")"):
		return nil, errors.New("the card is there but cannot be opened: another program holds it, or this user is not in the group audio")
	}
	cards := ListCards()
	names = slices.DeleteFunc(names, func(name string) bool { return strings.Contains(name, "hw:") })
	return nil, missing(r.Device, append(cards.spellings(cards), names...))
}

func transfer(device *portaudio.DeviceInfo, r request) error {
	frames := r.Format.Frames(period)
	params := portaudio.StreamParameters{SampleRate: float64(r.Format.Rate), FramesPerBuffer: frames}
	if r.Direction == record {
		params.Input = portaudio.StreamDeviceParameters{Device: device, Channels: r.Format.Channels, Latency: playBuffer}
	} else {
		params.Output = portaudio.StreamDeviceParameters{Device: device, Channels: r.Format.Channels, Latency: playBuffer}
	}
	samples := make([]int16, frames*r.Format.Channels)
	stream, err := portaudio.OpenStream(params, samples)
	if err != nil {
		return fmt.Errorf("cannot open %d channels at %d Hz: %w", r.Format.Channels, r.Format.Rate, err)
	}
	if err := stream.Start(); err != nil {
		return err
	}
	// The latency leaves out the period that the card is playing, which may be a quarter of the rest.
	held := stream.Info().OutputLatency*5/4 + period
	fmt.Fprintf(os.Stderr, "  buffer_size : %d\n  period_size : %d\n", r.Format.Frames(held.Round(time.Millisecond)), frames)

	data := make([]byte, len(samples)*sampleBytes)
	if r.Direction == record {
		return recordStream(stream, samples, data)
	}
	return playStream(stream, samples, data)
}

func recordStream(stream *portaudio.Stream, samples []int16, data []byte) error {
	for {
		if err := stream.Read(); err != nil && !errors.Is(err, portaudio.InputOverflowed) {
			return err
		}
		if _, err := binary.Encode(data, binary.LittleEndian, samples); err != nil {
			return err
		}
		if _, err := os.Stdout.Write(data); err != nil {
			return err
		}
	}
}

func playStream(stream *portaudio.Stream, samples []int16, data []byte) error {
	for {
		if _, err := io.ReadFull(os.Stdin, data); err != nil {
			return stream.Close()
		}
		if _, err := binary.Decode(data, binary.LittleEndian, samples); err != nil {
			return err
		}
		// The card runs dry after every transmission, and says so at the start of the next.
		if err := stream.Write(); err != nil && !errors.Is(err, portaudio.OutputUnderflowed) {
			return err
		}
	}
}
