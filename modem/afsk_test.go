package modem_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"digid/modem"
)

func atBothBauds(t *testing.T, rate int, test func(a air)) {
	for _, baud := range []int{1200, 300} {
		t.Run(fmt.Sprint(baud), func(t *testing.T) { test(newAir(t, baud, rate)) })
	}
}

func TestAFSKAtEverySampleRate(t *testing.T) {
	for _, rate := range []int{8000, 9600, 11025, 22050, 44100, 47999, 192000} {
		atBothBauds(t, rate, func(a air) {
			for _, a.config.Light = range []bool{false, true} {
				frame := a.frame()
				a.expect(a.send(frame), frame)
			}
		})
	}
}

func TestAFSKWithOtherTones(t *testing.T) {
	for _, c := range []modem.Config{
		{Baud: 300, Mark: 2110, Space: 2310}, {Baud: 300, Mark: 1270, Space: 1070}, {Baud: 300, Mark: 400, Space: 600},
		{Baud: 300, Mark: 4300, Space: 4500}, {Baud: 1200, Mark: 1300, Space: 2100}, {Baud: 1200, Mark: 2400, Space: 1200},
	} {
		a := newAir(t, c.Baud, 22050)
		a.config.Mark, a.config.Space = c.Mark, c.Space
		frame := a.frame()
		a.expect(a.hiss(a.alone(frame), 12), frame)
	}
}

func TestAFSKShortestLongestAndOddFrames(t *testing.T) {
	a := newAir(t, 1200, 9600)
	header := a.frame()[:21]
	shortest := append(slices.Clone(header[:14]), 0x3f)
	shortest[13] |= 1
	longest := slices.Concat(header, bytes.Repeat([]byte{0xff, 0x7e, 0}, 699))
	unshifted := []byte("CQ    0N0ABC 1\x03\xf0not quite AX.25")
	a.expect(a.hiss(a.alone(shortest, longest, unshifted), 20), shortest, longest, unshifted)
}

// The noise in each of these leaves a bit-by-bit demodulator with few frames or none.
func TestAFSKHearsWeakSignals(t *testing.T) {
	sender := func(a air, change func(*modem.Config)) air { change(&a.config); return a }
	for _, test := range []struct {
		name       string
		baud, want int // of 20
		channel    func(a air, frame []byte) []float32
	}{
		{"white noise", 1200, 17, func(a air, f []byte) []float32 { return a.hiss(a.alone(f), 7.5) }},
		{"10 dB of twist", 1200, 17, func(a air, f []byte) []float32 { return a.hiss(a.deemphasise(a.deemphasise(a.alone(f))), 9.5) }},
		{"FM clicks", 1200, 16, func(a air, f []byte) []float32 { return a.radio(a.alone(f), 6.5) }},
		{"FM clicks, de-emphasised", 1200, 16, func(a air, f []byte) []float32 { return a.deemphasise(a.radio(a.alone(f), 6.5)) }},
		{"hum and CTCSS", 1200, 17, func(a air, f []byte) []float32 { return a.tone(a.tone(a.hiss(a.alone(f), 8), 50, 3), 123, 1) }},
		{"3% fast", 1200, 17, func(a air, f []byte) []float32 {
			return a.hiss(sender(a, func(c *modem.Config) { c.Rate = c.Rate * 97 / 100 }).alone(f), 8.5)
		}},
		{"high tone at 2400 Hz", 1200, 17, func(a air, f []byte) []float32 {
			return a.hiss(sender(a, func(c *modem.Config) { c.Space = 2400 }).alone(f), 10.5)
		}},
		{"a low tone with a strong harmonic", 1200, 14, func(a air, f []byte) []float32 {
			x := sender(a, func(c *modem.Config) { c.Space = 2400 }).alone(f)
			for i := range x {
				x[i] += 2.5 * x[i] * x[i]
			}
			return a.hiss(x, 14)
		}},
		{"HF", 300, 17, func(a air, f []byte) []float32 { return a.hiss(a.alone(f), 7.5) }},
		{"HF, 100 Hz off", 300, 17, func(a air, f []byte) []float32 {
			off := float64(200*a.IntN(2) - 100)
			return a.hiss(sender(a, func(c *modem.Config) { c.Mark, c.Space = 1600+off, 1800+off }).alone(f), 8)
		}},
	} {
		t.Run(test.name, func(t *testing.T) {
			a := newAir(t, test.baud, 12000)
			got := len(a.score(20, func(f []byte) []float32 { return test.channel(a, f) }))
			if got < test.want {
				t.Errorf("heard %d of 20, want at least %d", got, test.want)
			}
		})
	}
}

func TestAFSKLightStillHearsWeakSignals(t *testing.T) {
	a := newAir(t, 1200, 12000)
	a.config.Light = true
	if got := len(a.score(20, func(f []byte) []float32 { return a.hiss(a.alone(f), 8) })); got < 17 {
		t.Errorf("heard %d of 20", got)
	}
}

func TestAFSKRepairIsMarkedAndCanBeTurnedOff(t *testing.T) {
	count := func(noRepair bool) (clean, repaired int) {
		a := newAir(t, 1200, 9600)
		a.config.NoRepair = noRepair
		for _, f := range a.score(40, func(f []byte) []float32 { return a.hiss(a.alone(f), 6) }) {
			if f.Repaired {
				repaired++
			} else {
				clean++
			}
		}
		return clean, repaired
	}
	clean, repaired := count(false)
	if without, marked := count(true); repaired < 5 || marked != 0 || without != clean {
		t.Errorf("%d clean and %d repaired; without repair, %d and %d", clean, repaired, without, marked)
	}
}

func TestAFSKBackToBackAndRepeated(t *testing.T) {
	atBothBauds(t, 9600, func(a air) {
		one, two := a.frame(), a.frame()
		frames := [][]byte{one, one, two, one, two, two}
		for _, a.config.FEC = range []string{"", "fx25-16", "il2p"} {
			for _, snr := range []float64{40, 9} {
				a.expect(a.hiss(a.alone(frames...), snr), frames...)
			}
		}
	})
}

func TestAFSKStationsWithNoPauseBetween(t *testing.T) {
	atBothBauds(t, 9600, func(a air) {
		frames := [][]byte{a.frame(), a.frame(), a.frame()}
		audio := slices.Concat(a.send(frames[0]), amplify(a.deemphasise(a.send(frames[1])), -20)[3:], a.send(frames[2])[5:])
		a.expect(a.hiss(audio, 32), frames...)
	})
}

func TestAFSKTheStrongerOfTwoOverlappingFrames(t *testing.T) {
	atBothBauds(t, 9600, func(a air) {
		for i := range 12 {
			frame := a.frame()
			first, second := a.send(frame), amplify(a.send(a.frame()), -10)
			if i%2 == 1 {
				first, second = second, first
			}
			mixed := append(make([]float32, len(first)/3+a.IntN(len(first)/3)), second...)
			for i, x := range first {
				mixed[i] += x
			}
			a.expect(a.hiss(mixed, 30), frame)
		}
	})
}

func TestAFSKDeliversWithin100ms(t *testing.T) {
	atBothBauds(t, 9600, func(a air) {
		written, heard, closed := 0, 0, 0
		rx := a.receiver(func(modem.Frame) {
			if heard++; written-closed > a.config.Rate/10 {
				a.Errorf("frame %d came %d samples after its flag", heard, written-closed)
			}
		})
		for i := range 30 {
			signal := a.send(a.frame())
			closed = written + len(signal) - len(a.silence(8))
			for block := range slices.Chunk(a.hiss(append(signal, a.silence(200)...), 6.5+float64(i)/4), 16) {
				written += len(block)
				rx.Write(block)
			}
		}
		if heard < 27 {
			a.Errorf("heard %d of 30", heard)
		}
	})
}

func TestAFSKBlockSizeDoesNotMatter(t *testing.T) {
	a := newAir(t, 1200, 11025)
	var audio []float32
	for range 16 {
		audio = append(audio, a.hiss(a.alone(a.frame()), 6.5)...)
	}
	want := a.hear(audio)
	for _, size := range []int{1, 37, 5000} {
		var got []modem.Frame
		rx := a.receiver(func(f modem.Frame) { got = append(got, f) })
		for block := range slices.Chunk(audio, size) {
			rx.Write(block)
		}
		if rx.Flush(); len(want) < 8 || !reflect.DeepEqual(got, want) {
			t.Errorf("blocks of %d: %d frames that differ from the %d of one block", size, len(got), len(want))
		}
	}
}

func TestAFSKLevelTwistAndQuality(t *testing.T) {
	a := newAir(t, 1200, 48000)
	frame := a.frame()
	if f := a.expect(amplify(a.alone(frame), -20), frame)[0]; math.Abs(f.Level+20) > 0.7 || math.Abs(f.Twist) > 0.7 || f.Quality != 100 || f.Repaired || f.FEC != "" {
		t.Errorf("clean at -20 dB: %+v", f)
	}
	for _, tones := range [][2]float64{{1200, 2200}, {2200, 1200}} {
		a.config.Mark, a.config.Space = tones[0], tones[1]
		if f := a.expect(a.deemphasise(a.alone(frame)), frame)[0]; math.Abs(f.Twist+5) > 1 {
			t.Errorf("tones %v, de-emphasised: twist %.1f dB, want -5", tones, f.Twist)
		}
	}
	last := 100
	for _, snr := range []float64{15, 12, 9} {
		f := a.expect(a.hiss(a.alone(frame), snr), frame)[0]
		if f.Quality >= last-10 || f.Quality <= 0 {
			t.Errorf("quality %d at %v dB, after %d", f.Quality, snr, last)
		}
		last = f.Quality
	}
}

func TestAFSKLearnsNothingFromAWhistle(t *testing.T) {
	a := newAir(t, 300, 9600)
	frame := a.frame()
	audio := slices.Concat(a.tone(a.silence(400), 1720, 1), a.send(frame))
	if f := a.expect(a.hiss(audio, 40), frame)[0]; f.Quality < 95 {
		t.Errorf("quality %d", f.Quality)
	}
}

func TestAFSKAllocatesNothing(t *testing.T) {
	atBothBauds(t, 44100, func(a air) {
		// A frame with a hole in it goes through every approach and through repair.
		audio := a.alone(a.frame())
		clear(audio[len(audio)*2/3:][:len(a.silence(12))])
		a.hiss(audio, 12)
		rx := a.receiver(func(modem.Frame) { a.Error("heard a broken frame") })
		if n := testing.AllocsPerRun(12, func() { rx.Write(audio) }); n != 0 {
			a.Errorf("%v allocations", n)
		}
	})
}

func TestAFSKCalibrationTones(t *testing.T) {
	tx, err := modem.NewTransmitter(modem.Config{Baud: 1200, Rate: 48000})
	if err != nil {
		t.Fatal(err)
	}
	for tone, want := range map[modem.Tone]int{modem.ToneMark: 1200, modem.ToneSpace: 2200, modem.ToneAlternating: 1700} {
		audio, cycles := tx.Calibration(tone, time.Second), 0
		for i := 1; i < len(audio); i++ {
			if audio[i-1] <= 0 && audio[i] > 0 {
				cycles++
			}
			if step := math.Abs(float64(audio[i] - audio[i-1])); step > 2*math.Pi*2200/48000 {
				t.Fatalf("tone %d jumps by %.2f at sample %d", tone, step, i)
			}
		}
		if peak := slices.Max(audio); len(audio) != 48000 || cycles < want-1 || cycles > want+1 || peak > 1 || peak < 0.99 {
			t.Errorf("tone %d: %d samples, %d cycles, peak %v", tone, len(audio), cycles, peak)
		}
	}
}

func TestAFSKRefusesImpossibleSettings(t *testing.T) {
	for want, c := range map[string]modem.Config{
		"no modem for 2400 baud": {Baud: 2400, Rate: 48000},
		"7999 Hz is outside":     {Baud: 1200, Rate: 7999},
		"192001 Hz is outside":   {Baud: 300, Rate: 192001},
		"from 900 to 2800 Hz":    {Baud: 1200, Rate: 8000, Mark: 2000, Space: 3000},
		"from 225 to 4500 Hz":    {Baud: 300, Rate: 48000, Mark: 6000, Space: 6200},
		"tones of NaN":           {Baud: 300, Rate: 48000, Mark: math.NaN()},
		"must be 150 to 450 Hz":  {Baud: 300, Rate: 48000, Mark: 1800},
	} {
		_, rxErr := modem.NewReceiver(c, nil)
		_, txErr := modem.NewTransmitter(c)
		for _, err := range []error{rxErr, txErr} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%+v: got %v, want %q", c, err, want)
			}
		}
	}
}

// BenchmarkAFSK reads a second of audio in each operation. "endless" is data that never makes a
// frame, and so keeps the retries busy.
func BenchmarkAFSK(b *testing.B) {
	a := newAir(b, 1200, 48000)
	var strong, weak []float32
	for range 40 {
		strong = append(strong, a.hiss(a.alone(a.frame()), 20)...)
		weak = append(weak, a.hiss(a.alone(a.frame()), 6)...)
	}
	endless := a.send(bytes.Repeat(a.frame(), 100))
	for name, audio := range map[string][]float32{
		"idle": a.hiss(a.silence(24000), 10), "strong": strong, "weak": weak, "endless": a.hiss(endless, 4),
	} {
		for _, a.config.Light = range []bool{false, true} {
			b.Run(fmt.Sprintf("%s/light=%v", name, a.config.Light), func(b *testing.B) {
				rx, rate := a.receiver(func(modem.Frame) {}), a.config.Rate
				for i := 0; b.Loop(); i++ {
					rx.Write(audio[i%(len(audio)/rate)*rate:][:rate])
				}
			})
		}
	}
}

// FuzzAFSKRecovers takes up to 64 kB as raw floats, NaN and infinity among them, and wants a frame
// heard after them.
func FuzzAFSKRecovers(f *testing.F) {
	for _, x := range []float64{0, math.NaN(), math.Inf(1), math.MaxFloat32, 9e5, 1e-42} {
		f.Add(bytes.Repeat(binary.LittleEndian.AppendUint32(make([]byte, 8), math.Float32bits(float32(x))), 900))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		junk := make([]float32, min(len(data), 64<<10)/4)
		for i := range junk {
			junk[i] = math.Float32frombits(binary.LittleEndian.Uint32(data[4*i:]))
		}
		a := newAir(t, 1200, 9600)
		frame := a.frame()
		a.expect(slices.Concat(junk, a.silence(300), a.alone(frame)), frame)
	})
}
