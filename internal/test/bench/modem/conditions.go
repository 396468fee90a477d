package main

import "fmt"

// A condition is a way for a frame to reach the sound card. Its frames climb evenly from the
// weakest signal-to-noise ratio to one 10 dB stronger, so a tenth of the frames is a decibel.
type condition struct {
	baud  int
	label string
	// weakest is in dB: Eb/N0 where hiss is added, and carrier over noise in the IF on FM.
	weakest float64
	// channel changes one key-up, with the pauses around it, in place.
	channel func(s *signal, snr float64)

	speed   float64 // the transmitter's clock is off by up to this fraction
	mistune float64 // both tones are off by up to this many Hz
	bt      float64 // of a Gaussian filter on the changes of tone
	clock   float64 // the bit clock alone is off by this fraction, either way
	empty   bool    // nobody transmits
}

func (c condition) name() string { return fmt.Sprintf("%d %s", c.baud, c.label) }

var conditions = []condition{
	{baud: 1200, label: "hiss", weakest: 5, channel: (*signal).hiss},
	{baud: 1200, label: "high tone 5 dB down", weakest: 7, channel: func(s *signal, snr float64) {
		s.filter(deemphasis())
		s.hiss(snr)
	}},
	{baud: 1200, label: "high tone 5 dB up", weakest: 7, channel: func(s *signal, snr float64) {
		s.filter(preemphasis())
		s.hiss(snr)
	}},
	{baud: 1200, label: "clock up to 2% off", weakest: 6, speed: 0.02, channel: (*signal).hiss},
	{baud: 1200, label: "bit clock 5% off", weakest: 6, clock: 0.05, channel: (*signal).hiss},
	{baud: 1200, label: "FM, data jack", weakest: 3, channel: func(s *signal, snr float64) {
		s.radio(voiceRadio, snr)
		s.filter(highPass(30), lowPass(5000))
	}},
	{baud: 1200, label: "FM, speaker, CTCSS", weakest: 3, channel: func(s *signal, snr float64) {
		s.filter(preemphasis())
		s.tone(123, 0.15)
		s.radio(voiceRadio, snr)
		s.filter(deemphasis(), highPass(250), lowPass(3200))
	}},
	{baud: 1200, label: "FM, moving car", weakest: 7, channel: func(s *signal, snr float64) {
		mobile := voiceRadio
		mobile.flutter = 10
		s.radio(mobile, snr)
		s.filter(deemphasis(), highPass(250), lowPass(3200))
	}},
	{baud: 1200, label: "empty, squelch open", empty: true, channel: openSquelch},

	{baud: 300, label: "hiss", weakest: 5, channel: (*signal).hiss},
	{baud: 300, label: "up to 50 Hz mistuned", weakest: 6, mistune: 50, channel: (*signal).hiss},
	{baud: 300, label: "bit clock 4% off", weakest: 6, clock: 0.04, channel: (*signal).hiss},
	{baud: 300, label: "rounded keying, BT 0.3", weakest: 5, bt: 0.3, mistune: 20, channel: (*signal).hiss},
	{baud: 300, label: "fading", weakest: 8, channel: func(s *signal, snr float64) {
		s.fade(0.4)
		s.hiss(snr)
		s.filter(highPass(300), lowPass(2700))
	}},
	{baud: 300, label: "empty", empty: true, channel: (*signal).hiss},

	{baud: 9600, label: "hiss", weakest: 4, channel: (*signal).hiss},
	{baud: 9600, label: "FM", weakest: 5, channel: func(s *signal, snr float64) {
		s.radio(dataRadio, snr)
		s.filter(highPass(10), lowPass(7000))
	}},
	{baud: 9600, label: "FM, narrow audio", weakest: 6, channel: func(s *signal, snr float64) {
		s.radio(dataRadio, snr)
		s.filter(highPass(30), lowPass(4500))
	}},
	{baud: 9600, label: "empty, squelch open", empty: true, channel: openSquelch},
}

func openSquelch(s *signal, _ float64) {
	s.radio(dataRadio, 0)
	s.filter(highPass(30), lowPass(6000))
}
