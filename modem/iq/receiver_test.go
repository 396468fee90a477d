package iq_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"digid/modem"
	"digid/modem/iq"
)

const rate = 96000

func config(rate int) iq.Config {
	return iq.Config{Format: iq.CU8, Rate: rate, Channels: []iq.Channel{{Offset: channelOffset, Baud: 1200}}}
}

func receiver(t testing.TB, c iq.Config) (*iq.Receiver, *[]iq.Frame) {
	frames := new([]iq.Frame)
	r, err := iq.NewReceiver(c, func(f iq.Frame) { *frames = append(*frames, f) })
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(r.Close)
	return r, frames
}

func (s *scene) hear(c iq.Config) []iq.Frame {
	r, frames := receiver(s, c)
	r.Write(s.bytes(c.Format))
	r.Flush()
	return *frames
}

// count returns how many of sent were heard, and fails for a frame that is false or came twice.
func count(t testing.TB, frames []iq.Frame, sent ...[]byte) int {
	t.Helper()
	sent = slices.Clone(sent)
	for _, f := range frames {
		i := slices.IndexFunc(sent, func(data []byte) bool { return bytes.Equal(data, f.Data) })
		if i < 0 {
			t.Fatalf("a false frame or a duplicate: %q", f.Data)
		}
		sent = slices.Delete(sent, i, i+1)
	}
	return len(frames)
}

func TestEveryFormatAndRateGivesTheFrameAndItsSignal(t *testing.T) {
	for i, rate := range []int{64000, 96000, 240000, 250000, 1024000, 2048000, 2400000, 123457} {
		c := config(rate)
		c.Format = []iq.Format{iq.CU8, iq.CS16, iq.CF32}[i%3]
		t.Run(fmt.Sprint(c.Format, rate), func(t *testing.T) {
			s := newScene(t, 1, rate, 1)
			sent := s.send(sender{start: 0.3, snr: 20, hz: -700})
			frames := s.hear(c)
			if count(t, frames, sent) != 1 {
				t.Fatal("not heard")
			}
			if f := frames[0]; math.Abs(f.SNR-20) > 1.5 || math.Abs(f.Offset+700) > 40 || f.Recovered || f.Late != 0 {
				t.Errorf("a signal of 20 dB at -700 Hz came as %+v", f)
			}
		})
	}
}

// At 1 dB a discriminator gives no frame at all.
func TestWeakSignalsOfOddTransmittersAreRead(t *testing.T) {
	for name, by := range map[string]sender{
		"ordinary":        {},
		"far off":         {hz: 2500},
		"fast":            {clock: 0.03},
		"slow":            {clock: -0.02},
		"high tone":       {snr: 2, modem: modem.Config{Space: 2400}},
		"CTCSS":           {ctcss: 400},
		"FX.25":           {modem: modem.Config{FEC: "fx25-16"}},
		"IL2P":            {modem: modem.Config{FEC: "il2p"}},
		"a long key-up":   {bare: 0.15},
		"from the outset": {start: -0.2},
	} {
		t.Run(name, func(t *testing.T) {
			heard := 0
			for seed := range uint64(6) {
				s, by := newScene(t, seed, rate, 1.5), by
				by.start, by.snr = by.start+0.2, by.snr+1
				sent := s.send(by)
				frames := s.hear(config(rate))
				if heard += count(t, frames, sent); len(frames) > 0 && (math.Abs(frames[0].Offset-by.hz) > 150 || math.Abs(frames[0].SNR-by.snr) > 2) {
					t.Errorf("a signal of %g dB at %g Hz came as %+v", by.snr, by.hz, frames[0])
				}
			}
			if heard < 5 {
				t.Errorf("heard %d of 6", heard)
			}
		})
	}
}

func TestBothFramesOfACollisionAreRead(t *testing.T) {
	for _, apart := range []float64{3, 6, 12, 20} {
		heard := 0
		for seed := range uint64(8) {
			s := newScene(t, seed, rate, 1.3)
			weak := s.send(sender{start: 0.3, snr: 16, hz: 2000*s.Float64() - 1000})
			strong := s.send(sender{start: 0.1 + 0.06*float64(seed), snr: 16 + apart, hz: 2000*s.Float64() - 1000, bare: 0.01})
			frames := s.hear(config(rate))
			heard += count(t, frames, weak, strong)
			for _, f := range frames {
				if under := bytes.Equal(f.Data, weak); f.Late > time.Second || apart > 3 && (f.Recovered != under || under && math.Abs(f.SNR-16) > 4) {
					t.Errorf("%g dB apart, seed %d: the weaker (%v) came as %+v", apart, seed, under, f)
				}
			}
		}
		if heard < 14 {
			t.Errorf("%g dB apart: heard %d of 16", apart, heard)
		}
	}
}

func TestAStrongNeighbourDoesNotHideAFrame(t *testing.T) {
	for _, hz := range []float64{12500, -12500, -25000} {
		heard := 0
		for seed := range uint64(6) {
			s := newScene(t, seed, 2*rate, 1.2)
			s.send(sender{snr: 38, hz: hz, frames: [][]byte{s.frame(), s.frame(), s.frame(), s.frame()}})
			sent := s.send(sender{start: 0.3, snr: 8})
			heard += count(t, s.hear(config(2*rate)), sent)
		}
		if heard < 6 {
			t.Errorf("with a neighbour at %g Hz: heard %d of 6", hz, heard)
		}
	}
}

func TestAFrameSentTwiceComesTwice(t *testing.T) {
	for _, snr := range []float64{2, 6, 25} {
		s := newScene(t, 3, rate, 2.5)
		data := s.frame()
		s.send(sender{start: 0.2, snr: snr, frames: [][]byte{data, data}})
		s.send(sender{start: 1.5, snr: snr, frames: [][]byte{data}})
		if n := count(t, s.hear(config(rate)), data, data, data); n != 3 {
			t.Errorf("at %g dB: heard %d of 3", snr, n)
		}
	}
}

func TestWeakFramesAreReadWhileTheCarrierStaysOn(t *testing.T) {
	s := newScene(t, 4, rate, 13)
	var sent [][]byte
	for range 30 {
		sent = append(sent, s.frame())
	}
	s.send(sender{snr: 2, frames: sent})
	if n := count(t, s.hear(config(rate)), sent...); n < 27 {
		t.Errorf("heard %d of 30", n)
	}
}

func TestChannelsShareTheSamples(t *testing.T) {
	s, c := newScene(t, 5, 240000, 1.6), config(240000)
	c.Channels = append(c.Channels, iq.Channel{Offset: -50000, Baud: 1200}, iq.Channel{Offset: channelOffset, Baud: 9600})
	sent := [][]byte{
		s.send(sender{start: 0.2, snr: 20}),
		s.send(sender{start: 0.2, snr: 2, hz: -50000 - channelOffset}),
		s.send(sender{start: 1.1, snr: 20, hz: 800, modem: modem.Config{Baud: 9600}}),
	}
	frames := s.hear(c)
	if count(t, frames, sent...) != 3 {
		t.Fatalf("heard %+v", frames)
	}
	for _, f := range frames {
		if !bytes.Equal(f.Data, sent[f.Channel]) || f.Channel == 2 && (math.Abs(f.Offset-800) > 300 || math.Abs(f.SNR-20) > 2) {
			t.Errorf("wrong channel or signal: %+v", f)
		}
	}
}

func collision(t testing.TB) (raw []byte, sent [][]byte) {
	s := newScene(t, 6, rate, 1.2)
	sent = [][]byte{s.send(sender{start: 0.2, snr: 30, hz: 400}), s.send(sender{start: 0.3, snr: 18, hz: -600})}
	return s.bytes(iq.CS16), sent
}

func TestFramesDoNotDependOnHowTheBytesAreCut(t *testing.T) {
	raw, sent := collision(t)
	c, random := config(rate), rand.New(rand.NewPCG(1, 1))
	c.Format = iq.CS16
	var first []iq.Frame
	for _, most := range []int{len(raw), 3, 1000, 70000} {
		r, frames := receiver(t, c)
		for rest := raw; len(rest) > 0; {
			n := min(len(rest), 1+random.IntN(most))
			r.Write(rest[:n])
			rest = rest[n:]
		}
		if r.Flush(); first == nil {
			first = *frames
		}
		if count(t, *frames, sent...) != 2 || !reflect.DeepEqual(*frames, first) {
			t.Errorf("in pieces of up to %d: %+v, want %+v", most, *frames, first)
		}
	}
}

func TestTheBackgroundReadsACollision(t *testing.T) {
	raw, sent := collision(t)
	c := config(rate)
	c.Format, c.Background = iq.CS16, true
	c.Channels = append(c.Channels, c.Channels[0])
	r, frames := receiver(t, c)
	r.Write(raw)
	r.Flush()
	if n := count(t, *frames, append(sent, sent...)...); n != 4 || r.Levels().Skipped != 0 {
		t.Errorf("heard %d of 4", n)
	}
}

func TestCarrierDetectAndIgnoring(t *testing.T) {
	s := newScene(t, 7, rate, 2.4)
	s.send(sender{start: 0.3, snr: 35})
	second := s.send(sender{start: 1.5, snr: 10})
	r, frames := receiver(t, config(rate))
	raw := s.bytes(iq.CU8)
	var busy strings.Builder
	for tenth := range 24 {
		r.Ignore(0, tenth >= 2 && tenth < 10)
		r.Write(raw[tenth*rate/5:][:rate/5])
		busy.WriteByte(map[bool]byte{false: '.', true: '#'}[r.Busy(0)])
	}
	if want := "...............#####...."; busy.String() != want {
		t.Errorf("the carrier detect was\n%s, want\n%s", busy.String(), want)
	}
	if r.Flush(); count(t, *frames, second) != 1 || math.Abs((*frames)[0].SNR-10) > 1.5 {
		t.Errorf("heard %+v", *frames)
	}
}

func TestLevelsTellOfOverload(t *testing.T) {
	r, _ := receiver(t, config(rate))
	r.Write(bytes.Repeat([]byte{255, 128, 128, 128}, 500))
	if l := r.Levels(); l.Samples != 1000 || l.Clipped != 500 || math.Abs(l.Power+3) > 0.1 {
		t.Errorf("half the samples at full scale gave %+v", l)
	}
	if l := r.Levels(); l.Samples != 0 || l.Clipped != 0 {
		t.Errorf("no samples gave %+v", l)
	}
}

func TestAnEmptyChannelGivesNothingAndAllocatesNothing(t *testing.T) {
	raw := newScene(t, 8, rate, 2).bytes(iq.CU8)
	r, frames := receiver(t, config(rate))
	r.Write(raw)
	if n := testing.AllocsPerRun(12, func() { r.Write(raw) }); n > 0 || len(*frames) > 0 {
		t.Errorf("%g allocations and %d frames", n, len(*frames))
	}
}

func TestAWrongConfigurationIsRefused(t *testing.T) {
	for want, change := range map[string]func(*iq.Config){
		"cu8, cs16 and cf32": func(c *iq.Config) { c.Format = "u8" },
		"outside 48000":      func(c *iq.Config) { c.Rate = 240 },
		"no channel":         func(c *iq.Config) { c.Channels = nil },
		"300 baud":           func(c *iq.Config) { c.Channels[0].Baud = 300 },
		"within 42000 Hz":    func(c *iq.Config) { c.Channels[0].Offset = 144.8e6 },
		"does not fit":       func(c *iq.Config) { c.Channels[0].Offset = math.NaN() },
	} {
		c := config(rate)
		change(&c)
		if _, err := iq.NewReceiver(c, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// FuzzWrite spoils a collision with any bytes, in any format, and cuts it anywhere. A clean signal
// afterwards must still be heard.
func FuzzWrite(f *testing.F) {
	random := rand.New(rand.NewPCG(2, 2))
	for i := range 24 {
		junk := make([]byte, 1+random.IntN(40))
		for k := range junk {
			junk[k] = []byte{0, 255, 127, 128, byte(random.Uint32())}[random.IntN(2+i%4)]
		}
		f.Add(junk, uint8(i), uint16(random.Uint32()), uint16(random.Uint32()), uint16(random.Uint32()))
	}
	formats := []iq.Format{iq.CU8, iq.CS16, iq.CF32}
	s, after := newScene(f, 9, rate, 1.2), newScene(f, 10, rate, 1)
	s.send(sender{start: 0.1, snr: 28, bare: 0.05})
	s.send(sender{start: 0.3, snr: 18, hz: 900})
	clean := after.send(sender{start: 0.4, snr: 25})
	var scenes, afters [][]byte
	for _, format := range formats {
		scenes, afters = append(scenes, s.bytes(format)), append(afters, after.bytes(format))
	}
	f.Fuzz(func(t *testing.T, junk []byte, format uint8, from, length, cut uint16) {
		c, which := config(rate), int(format)%len(formats)
		c.Format = formats[which]
		raw, size := slices.Clone(scenes[which]), c.Format.Size()
		share := func(x uint16) int { return int(int64(len(raw)/size)*int64(x)>>16) * size }
		for i := share(from); len(junk) > 0 && i < min(len(raw), share(from)+share(length)); i++ {
			raw[i] = junk[i%len(junk)]
		}
		r, frames := receiver(t, c)
		r.Write(raw[share(cut):])
		r.Write(raw[:share(cut)])
		r.Flush()
		r.Write(afters[which])
		r.Flush()
		for _, f := range *frames {
			if math.IsNaN(f.SNR + f.Offset + f.Level + f.Twist) {
				t.Errorf("not a number in %+v", f)
			}
		}
		if n := len(*frames); n == 0 || !bytes.Equal((*frames)[n-1].Data, clean) {
			t.Error("the clean frame was not heard")
		}
	})
}
