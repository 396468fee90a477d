//go:build portaudio

package audio

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"github.com/gordonklaus/portaudio"

	"digid/internal/text/suggest"
)

// serve is the helper process: arecord or aplay, by way of PortAudio. It ends with its pipe.
func serve(r request) error {
	// PortAudio records why ALSA failed only on the thread that initialised it. On any other, the error has no text.
	runtime.LockOSThread()
	signal.Ignore(os.Interrupt, syscall.SIGTERM) // Go unblocks them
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
	side, buffer := &params.Input, recordBuffer
	if r.Direction == play {
		side, buffer = &params.Output, playBuffer
	}
	*side = portaudio.StreamDeviceParameters{Device: device, Channels: r.Format.Channels, Latency: buffer - period}
	dividePeriods(int(buffer / period))
	samples := make([]int16, frames*r.Format.Channels)
	stream, err := portaudio.OpenStream(params, samples)
	if errors.Is(err, portaudio.InvalidSampleRate) && int(device.DefaultSampleRate) != r.Format.Rate {
		return wrongRate(int(device.DefaultSampleRate), r.Format)
	} else if err != nil {
		return fmt.Errorf("cannot open %d channels at %d Hz: %w", r.Format.Channels, r.Format.Rate, err)
	}
	if err := stream.Start(); err != nil {
		return err
	}
	describe(stream, r)

	data := make([]byte, len(samples)*sampleBytes)
	if r.Direction == record {
		return recordStream(stream, samples, data)
	}
	return playStream(stream, samples, data)
}

// describe prints what [setup] reads.
func describe(stream *portaudio.Stream, r request) {
	info := stream.Info()
	buffer := r.Format.Frames(info.InputLatency + info.OutputLatency)
	if r.Direction == play {
		// The latency leaves out the period that the card is playing, and the room in an empty buffer does not.
		room, _ := stream.AvailableToWrite()
		buffer = max(buffer, room)
	}
	fmt.Fprintf(os.Stderr, "  rate : %.0f\n  buffer_size : %d\n  period_size : %d\n", info.SampleRate, buffer, r.Format.Frames(period))
}

func recordStream(stream *portaudio.Stream, samples []int16, data []byte) error {
	for {
		if err := stream.Read(); errors.Is(err, portaudio.InputOverflowed) {
			fmt.Fprintln(os.Stderr, "overrun!!!")
		} else if err != nil {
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
		if err := stream.Write(); errors.Is(err, portaudio.OutputUnderflowed) {
			fmt.Fprintln(os.Stderr, "underrun!!!")
		} else if err != nil {
			return err
		}
	}
}
