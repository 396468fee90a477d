package sdr

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"digid/core"
	"digid/internal/driver/sound"
	"digid/internal/hardware/audio"
	"digid/internal/hardware/dongle"
	"digid/internal/hardware/ptt"
	"digid/internal/test/fake"
	"digid/modem"
	"digid/modem/iq"
	"digid/modem/iq/simulate"
	"digid/ports"
)

const frequency = 144_800_000

func driverOf(source dongle.Source) Driver {
	return Driver{
		Dongle:  dongle.Settings{Source: source, Format: iq.CU8, Center: frequency - 24000, Rate: 240000, Gain: 38.6, PPM: -3},
		Timeout: fake.Patience, Frequency: frequency,
		Radio: sound.Driver{
			Channel: sound.Mono, Modem: modem.Config{Baud: 1200, Rate: simulate.AudioRate}, Level: 0.5, Persistence: 255,
			PTT: ptt.Settings{Method: ptt.VOX},
		},
	}
}

func awaitFault(t *testing.T, s *fake.Station, part string) {
	t.Helper()
	fake.Eventually(t, "the fault "+part, func() bool {
		status := s.Status()[0]
		return status.Up && strings.Contains(status.Fault, part) && (part != "" || !strings.Contains(status.Fault, "the radio"))
	})
}

func TestTwoPortsHearOneDongleThroughItsFaults(t *testing.T) {
	t.Parallel()
	server := fake.NewRTLTCP(t)
	a := driverOf(dongle.Source{Address: server.Address})
	b := a
	b.Frequency, b.Radio.Modem.Baud = frequency-75000, 9600
	s := fake.NewStation(t, ports.Spec{Name: "a", Driver: a}, ports.Spec{Name: "b", Driver: b})
	s.Await(ports.EventUp, "centre 144.776 MHz, 240000 samples a second")
	fake.Eventually(t, "gain and ppm", func() bool { return server.Setting(fake.RTLGain) == 386 && server.Setting(fake.RTLPPM) == -3 })

	server.Send(fake.Sending{Packet: "N0ABC>APRS:>one", Frequency: frequency + 800, SNR: 25})
	if r := fake.Receive(t, s.Heard, "a frame"); r.Port != "a" || r.Signal.RF.SNR < 22 || r.Signal.RF.SNR > 28 ||
		r.Signal.RF.Offset < 600 || r.Signal.RF.Offset > 1000 {
		t.Errorf("port %s heard %+v", r.Port, r.Signal.RF)
	}
	server.Unplug()
	s.Await(ports.EventDown, "")
	server.Plug()
	s.Await(ports.EventUp, "")
	server.Send(fake.Sending{Packet: "N0ABC>APRS:>two", Frequency: frequency - 75000, SNR: 30, Baud: 9600})
	s.ExpectHeard("b", "N0ABC>APRS:>two")
	server.Send(fake.Sending{Packet: "N0ABC>APRS:>loud", Frequency: frequency, SNR: 60})
	awaitFault(t, s, "overloaded")
}

func TestAStalledDongleIsOpenedAgain(t *testing.T) {
	t.Parallel()
	server := fake.NewRTLTCP(t)
	d := driverOf(dongle.Source{Address: server.Address})
	d.Timeout = time.Second
	s := fake.NewStation(t, ports.Spec{Name: "a", Driver: d})
	s.Await(ports.EventUp, "")
	server.Stall(true)
	s.Await(ports.EventDown, "stalled")
	server.Stall(false)
	s.Await(ports.EventUp, "")
}

func record(t *testing.T, format string, offset float64, packets ...string) string {
	scene := simulate.Scene{Format: format, Rate: 240000, Noise: -60, Length: time.Duration(len(packets)+1) * 500 * time.Millisecond}
	for i, packet := range packets {
		audio, _ := simulate.Packet(1200, fake.Frame(t, packet).Bytes(), 150*time.Millisecond)
		scene.Bursts = append(scene.Bursts, simulate.Burst{Audio: audio, Start: time.Duration(i+1) * 500 * time.Millisecond, SNR: 30, Offset: offset})
	}
	samples, _ := simulate.New(scene)
	raw, _ := io.ReadAll(samples)
	path := filepath.Join(t.TempDir(), "240000-144776000")
	if err := os.WriteFile(path, raw, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestFilesAndCommands(t *testing.T) {
	t.Parallel()
	path := record(t, "cs16", 24000, "N0ABC>APRS:>recorded")
	open := func(source dongle.Source, format iq.Format) *fake.Station {
		d := driverOf(source)
		d.Dongle.Format = format
		return fake.NewStation(t, ports.Spec{Name: "a", Driver: d})
	}
	file := open(dongle.Source{File: path}, iq.CS16)
	file.ExpectHeard("a", "N0ABC>APRS:>recorded")
	file.Await(ports.EventNote, "the recording has ended")
	open(dongle.Source{File: path}, iq.CU8).Await(ports.EventDown, "they look like cs16")
	command := open(dongle.Source{Command: "cat {rate}-{center}; echo no dongle >&2; exit 1", Dir: filepath.Dir(path)}, iq.CS16)
	command.ExpectHeard("a", "N0ABC>APRS:>recorded")
	command.Await(ports.EventDown, "no dongle")
}

func TestCalibrationFindsADongleFarOffFrequency(t *testing.T) {
	t.Parallel()
	d := driverOf(dongle.Source{File: record(t, "cu8", 24000-60*144.8, "N0A>APRS:>1", "N0B>APRS:>2", "N0B>APRS,N0C*:>3")})
	var out strings.Builder
	if err := d.Calibrate(t.Context(), 0, &out); err != nil {
		t.Fatal(err)
	}
	if got := out.String(); strings.Count(got, "packet SNR") != 3 || !strings.Contains(got, "weak signals are lost") ||
		!regexp.MustCompile(`Write ppm = (59|60|61)\.\n`).MatchString(got) {
		t.Error(got)
	}
}

// radio is a sound card that a test feeds and watches.
type radio struct {
	unplugged atomic.Bool
	heard     chan []float32
	played    chan chan struct{} // closing what comes ends the transmission
}

func (r *radio) OpenInput(context.Context, audio.Endpoint, audio.Format) (audio.Input, error) {
	return &radioInput{radio: r, closed: make(chan struct{})}, nil
}

func (r *radio) OpenOutput(context.Context, audio.Endpoint, audio.Format) (audio.Output, error) {
	if r.unplugged.Load() {
		return nil, errors.New("unplugged")
	}
	return r, nil
}

func (r *radio) Play(context.Context, []float32) error {
	unkey := make(chan struct{})
	r.played <- unkey
	<-unkey
	return nil
}

func (*radio) Ready(context.Context) error { return nil }
func (*radio) Lost() <-chan struct{}       { return nil }
func (*radio) Err() error                  { return nil }
func (*radio) Close() error                { return nil }

type radioInput struct {
	*radio
	rest   []float32
	closed chan struct{}
}

func (in *radioInput) Read(samples []float32) (int, error) {
	if len(in.rest) == 0 {
		select {
		case in.rest = <-in.heard:
		case <-in.closed:
			return 0, fs.ErrClosed
		}
	}
	n := copy(samples, in.rest)
	in.rest = in.rest[n:]
	return n, nil
}

func (in *radioInput) Close() error { close(in.closed); return nil }

func withRadio(t *testing.T, input string) (Driver, *fake.RTLTCP, *radio) {
	t.Parallel()
	server, r := fake.NewRTLTCP(t), &radio{heard: make(chan []float32, 4), played: make(chan chan struct{}, 4)}
	d := driverOf(dongle.Source{Address: server.Address})
	d.Radio.Hardware, d.Radio.Output.Device, d.Radio.Input.Device = r, "card", input
	return d, server, r
}

func TestTheRadioWaitsForTheDonglesCarrierAndIsNotHeard(t *testing.T) {
	d, server, r := withRadio(t, "")
	r.unplugged.Store(true)
	beside := driverOf(d.Dongle.Source)
	beside.Frequency -= 75000
	s := fake.NewStation(t, ports.Spec{Name: "a", Driver: d}, ports.Spec{Name: "b", Driver: beside})
	awaitFault(t, s, "the radio cannot be opened")
	s.Queue("a", core.OriginStation, "N0DIG>APRS:>lost")
	s.Await(ports.EventDropped, "unplugged")
	r.unplugged.Store(false)
	awaitFault(t, s, "")

	long := "N0ABC>APRS:>" + strings.Repeat("long.", 50)
	server.Send(fake.Sending{Packet: long, Frequency: frequency, SNR: 25})
	fake.Eventually(t, "a carrier", func() bool { return s.Status()[0].Carrier })
	s.Queue("a", core.OriginStation, "N0DIG>APRS:>ours")
	s.ExpectHeard("a", long) // which a transmission during it would have cut
	unkey := fake.Receive(t, r.played, "a transmission")
	server.Send(
		fake.Sending{Packet: "N0DIG>APRS:>ours", Frequency: frequency, SNR: 40},
		fake.Sending{Packet: "N0ABC>APRS:>beside", Frequency: float64(beside.Frequency), SNR: 25, After: 500 * time.Millisecond})
	s.ExpectHeard("b", "N0ABC>APRS:>beside")
	close(unkey)
	fake.Eventually(t, "the end of the transmission", func() bool { return s.Status()[0].Sent == 1 })
	server.Send(fake.Sending{Packet: "N0ABC>APRS:>next", Frequency: frequency, SNR: 25, After: 200 * time.Millisecond})
	s.ExpectHeard("a", "N0ABC>APRS:>next")
}

func TestAFrameHeardBothWaysComesOnceAndAudioOutlastsTheDongle(t *testing.T) {
	d, server, r := withRadio(t, "card")
	byAudio := func(packet string) {
		audio, _ := simulate.Packet(1200, fake.Frame(t, packet).Bytes(), 150*time.Millisecond)
		r.heard <- append(audio, make([]float32, simulate.AudioRate/2)...)
	}
	s := fake.NewStation(t, ports.Spec{Name: "a", Driver: d})
	server.Send(fake.Sending{Packet: "N0ABC>APRS:>both", Frequency: frequency, SNR: 25})
	s.ExpectHeard("a", "N0ABC>APRS:>both")
	byAudio("N0ABC>APRS:>both")
	server.Unplug()
	awaitFault(t, s, "the dongle is lost")
	byAudio("N0ABC>APRS:>audio")
	s.ExpectHeard("a", "N0ABC>APRS:>audio")
	s.Queue("a", core.OriginStation, "N0DIG>APRS:>ours")
	close(fake.Receive(t, r.played, "a transmission"))
	server.Plug()
	s.Await(ports.EventNote, "the dongle is back")
}
