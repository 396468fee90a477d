package demo

import (
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"sync/atomic"
	"time"

	"digid/core/ax25"
	"digid/internal/config"
	"digid/internal/driver/sdr"
	"digid/internal/hardware/audio"
	"digid/internal/hardware/dongle"
	"digid/internal/text/atomicfile"
	"digid/modem/iq/simulate"
	"digid/ports"
)

const (
	// sdrAddress is the address in the demo's digid.toml that stands for the simulated dongle.
	sdrAddress = "invented-dongle:1234"

	soundPort = `type = "sound"
device = "` + device + `"  # a real station names its sound card here
ptt = "vox"
rate = 24000
`
	sdrPort = `type = "sdr"
address = "` + sdrAddress + `"  # a real station names its rtl_tcp here
frequency = 144.800
rate = 240000
output = "` + device + `"  # and the sound card of its transmitter here
ptt = "vox"
`
	channelFrequency = 144_800_000

	// A hidden station talks over the first transmission, and then over one after each collisionPause.
	collisionPause = 10 * time.Second
	// In dB over the noise.
	strongSNR, hiddenSNR = 32, 20
	// snrOverLevel turns the level of a sending into its SNR.
	snrOverLevel = 38
)

// UseSDR makes the station listen with a simulated dongle, on a channel with collisions.
func (d *Demo) UseSDR() error {
	text, err := fs.ReadFile(d.files, config.FileName)
	if err != nil {
		return err
	}
	d.config = bytes.Replace(text, []byte(soundPort), []byte(sdrPort), 1)
	return atomicfile.Write(filepath.Join(d.Dir, config.FileName), d.config)
}

func (d *Demo) adaptSDR(port *ports.Spec) {
	if driver, ok := port.Driver.(sdr.Driver); ok && driver.Dongle.Address == sdrAddress {
		driver.Hardware = d.air
		if driver.Radio.Output.Device == device {
			driver.Radio.Hardware = d.air
		}
		port.Driver = driver
	}
}

// OpenSamples returns what the station's dongle hears.
func (a *air) OpenSamples(s dongle.Settings) (io.ReadCloser, error) {
	samples, err := simulate.New(simulate.Scene{Format: string(s.Format), Rate: s.Rate, Spike: 15})
	return &airDongle{air: a, settings: s, samples: samples}, err
}

type airDongle struct {
	air      *air
	settings dongle.Settings
	samples  *simulate.Samples
	pace     audio.Pacer
	closed   atomic.Bool
	// collideAt is when the hidden station is next due, in the time of the samples.
	collideAt time.Duration
}

func (d *airDongle) Read(raw []byte) (int, error) {
	if d.closed.Load() {
		return 0, fs.ErrClosed
	}
	length := time.Duration(len(raw)/d.settings.Format.Size()) * time.Second / time.Duration(d.settings.Rate)
	d.pace.Wait(length)
	if d.samples.Now() > time.Second/2 { // the receiver first learns the noise
		if err := d.advance(length); err != nil {
			return 0, err
		}
	}
	return d.samples.Read(raw)
}

// advance starts what is due, and moves the channel's time on.
func (d *airDongle) advance(length time.Duration) (err error) {
	a := d.air
	a.mu.Lock()
	defer a.mu.Unlock()
	if s, ok := a.next(); ok {
		a.signal, err = d.start(s)
	}
	a.signal = a.signal[min(len(a.signal), int(length.Seconds()*simulate.AudioRate)):]
	a.now += length
	return err
}

// start returns audio that is as long as the channel is taken.
func (d *airDongle) start(s sending) ([]float32, error) {
	now := d.samples.Now()
	if now < d.collideAt {
		return d.key(s.packet, s.level+snrOverLevel, 300)
	}
	d.collideAt = now + collisionPause
	strong, err := d.key(s.packet, strongSNR, 300)
	if err != nil {
		return nil, err
	}
	hidden, err := d.key(fmt.Sprintf("N0LOW-7>APRS,WIDE1-1:>Under a stronger signal at %.0f s", d.air.now.Seconds()), hiddenSNR, -600)
	if len(hidden) > len(strong) {
		return hidden, err
	}
	return strong, err
}

func (d *airDongle) key(packet string, snr, offset float64) ([]float32, error) {
	frame, err := ax25.ParseText(packet)
	if err != nil {
		return nil, err
	}
	signal, err := simulate.Packet(1200, frame, lead)
	d.samples.Add(simulate.Burst{Audio: signal, SNR: snr, Offset: offset + float64(channelFrequency-d.settings.Center)})
	return signal, err
}

func (d *airDongle) Close() error {
	d.closed.Store(true)
	return nil
}
