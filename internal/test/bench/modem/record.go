package main

import (
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"os"
	"time"

	"digid/core/ax25"
	"digid/internal/hardware/wav"
	"digid/internal/test/keying"
	"digid/modem"
)

const (
	ladderDB = 10
	// recordingLevel is the RMS of each stretch, low enough that noise does not clip.
	recordingLevel = 0.1
)

// record writes the condition's audio to a WAV file, and returns its packets and its length.
func (c condition) record(path string, seed uint64, count int) (sent []string, seconds float64, err error) {
	file, err := os.Create(path)
	if err != nil {
		return nil, 0, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	w, err := wav.NewWriter(file, wav.Format{Rate: rate, Channels: 1})
	if err != nil {
		return nil, 0, err
	}
	name := fnv.New64a()
	_, _ = name.Write([]byte(c.name())) // a hash never fails
	random := rand.New(rand.NewPCG(seed, name.Sum64()))
	for serial, rung := range random.Perm(count) {
		s := &signal{baud: c.baud, random: random}
		if c.empty {
			s.x = make([]float64, rate)
		} else {
			sent = append(sent, inventPacket(random, serial))
			if err := c.transmit(s, sent[serial]); err != nil {
				return nil, 0, err
			}
		}
		c.channel(s, c.weakest+ladderDB*(float64(rung)+0.5)/float64(count))
		if err := w.Write(s.samples()); err != nil {
			return nil, 0, err
		}
		seconds += float64(len(s.x)) / rate
	}
	return sent, seconds, w.Finish(file)
}

// transmit fills s with one key-up between two pauses.
func (c condition) transmit(s *signal, packet string) error {
	frame, err := ax25.ParseText(packet)
	if err != nil {
		return err
	}
	// Audio made for another sample rate plays too fast or too slow. No crystal is quite exact.
	config := modem.Config{Baud: c.baud, Rate: int(rate * (1 + s.within(max(c.speed, 0.0003))))}
	if c.mistune > 0 {
		shift := s.within(c.mistune)
		config.Mark, config.Space = 1600+shift, 1800+shift
	}
	lead := 200 * time.Millisecond
	if c.baud == 9600 {
		lead = 50 * time.Millisecond
	}
	audio, err := c.modulate(s, config, frame, lead)
	if err != nil {
		return err
	}
	s.on = rate/10 + s.random.IntN(rate/10)
	s.off = s.on + len(audio)
	s.x = make([]float64, s.off+rate/20)
	for i, x := range audio {
		s.x[s.on+i] = float64(x)
	}
	return nil
}

func (c condition) modulate(s *signal, config modem.Config, frame []byte, lead time.Duration) ([]float32, error) {
	tail := 16 * time.Second / time.Duration(c.baud)
	if c.bt > 0 || c.clock > 0 {
		return keying.Faults{BT: c.bt, Fast: math.Copysign(c.clock, s.within(1))}.Modulate(config, [][]byte{frame}, lead, tail)
	}
	transmitter, err := modem.NewTransmitter(config)
	if err != nil {
		return nil, err
	}
	return transmitter.Modulate([][]byte{frame}, lead, tail), nil
}

func (s *signal) samples() []float32 {
	gain := recordingLevel / math.Sqrt(meanSquare(s.x))
	samples := make([]float32, len(s.x))
	for i, x := range s.x {
		samples[i] = float32(gain * x)
	}
	return samples
}

// inventPacket returns an APRS packet of about 50 to 100 bytes, which its serial number makes unique.
func inventPacket(random *rand.Rand, serial int) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	letter := func() int { return 'A' + random.IntN(26) }
	source := fmt.Sprintf("N0%c%c%c-%d", letter(), letter(), letter(), 1+random.IntN(15))
	place := fmt.Sprintf("%02d%05.2fN/%03d%05.2fE", random.IntN(70), 59*random.Float64(), random.IntN(180), 59*random.Float64())
	info := pick(
		fmt.Sprintf("!%s>%03d/%03d trip %d", place, 1+random.IntN(360), random.IntN(80), serial),
		fmt.Sprintf("=%s#PHG3360 hilltop digipeater, beacon %d", place, serial),
		fmt.Sprintf(":N0ABC    :meet at the club house at %02d:30{%d", random.IntN(24), serial),
		fmt.Sprintf(">battery %.1f V, report %d", 11+3*random.Float64(), serial),
	)
	return fmt.Sprintf("%s>APZDGD,%s:%s", source, pick("WIDE2-2", "WIDE1-1,WIDE2-1", "N0DIG-1*,WIDE2-1"), info)
}
