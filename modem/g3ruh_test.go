package modem_test

import (
	"bytes"
	"encoding/binary"
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"digid/core/ax25"
	"digid/modem"
)

// The pulses have 1 dB less power than a sine wave of the same peak, so each Eb/N0 here is 1 dB
// less than the figure given to hiss.

func TestG3RUHAtEverySampleRateEitherWayUp(t *testing.T) {
	for _, rate := range []int{16000, 22050, 44100, 48000, 96000, 192000} {
		a := newAir(t, 9600, rate)
		frame := a.frame()
		audio := a.alone(frame)
		if peak := max(slices.Max(audio), -slices.Min(audio)); peak > 1 || peak < 0.9 {
			t.Errorf("%d Hz: peak %v", rate, peak)
		}
		a.expect(audio, frame)
		for i := range audio {
			audio[i] = 0.3 - audio[i]/100
		}
		a.expect(audio, frame)
	}
}

func TestG3RUHShortestLongestAndOddFrames(t *testing.T) {
	a := newAir(t, 9600, 48000)
	shortest := a.frame()[:ax25.MinFrame]
	stuffed, empty := bytes.Repeat([]byte{0xff}, ax25.MaxFrame), make([]byte, 300)
	for _, frame := range [][]byte{shortest, stuffed, empty} {
		a.expect(a.hiss(a.alone(frame), 13), frame)
	}
	tx, err := modem.NewTransmitter(a.config)
	if err != nil {
		t.Fatal(err)
	}
	a.expect(tx.Modulate([][]byte{shortest}, 0, 0), shortest)
}

// smear is an audio stage with one pole at hz.
func (a air) smear(x []float32, hz float64) []float32 {
	keep, y := float32(math.Exp(-2*math.Pi*hz/float64(a.config.Rate))), float32(0)
	for i := range x {
		y = keep*y + (1-keep)*x[i]
		x[i] = y
	}
	return x
}

// The slicer alone hears fewer than half of the frames in each of these.
func TestG3RUHHearsWeakSignals(t *testing.T) {
	a, narrow := newAir(t, 9600, 48000), newAir(t, 9600, 16000)
	fast := newAir(t, 9600, 47600)
	for name, c := range map[string]struct {
		air     air
		channel func(frame []byte) []float32
	}{
		"hiss":       {a, func(f []byte) []float32 { return a.hiss(a.alone(f), 7.7) }},
		"fast clock": {a, func(f []byte) []float32 { return a.hiss(fast.alone(f), 7.7) }},
		"dull audio": {a, func(f []byte) []float32 { return a.smear(a.hiss(a.alone(f), 9), 2500) }},
		"hum":        {a, func(f []byte) []float32 { return a.tone(a.hiss(a.alone(f), 9), 60, 0.6) }},
		"FM clicks":  {narrow, func(f []byte) []float32 { return narrow.radio(narrow.alone(f), 7.5) }},
	} {
		heard := c.air.score(60, c.channel)
		if len(heard) < 45 {
			t.Errorf("%s: heard %d of 60", name, len(heard))
		}
	}
}

func TestG3RUHRepairIsMarkedAndCanBeTurnedOff(t *testing.T) {
	count := func(light, noRepair bool) (whole, repaired int) {
		a := newAir(t, 9600, 48000)
		a.config.Light, a.config.NoRepair = light, noRepair
		for _, f := range a.score(80, func(f []byte) []float32 { return a.hiss(a.alone(f), 7.2) }) {
			if f.Repaired {
				repaired++
			} else {
				whole++
			}
		}
		return whole, repaired
	}
	for _, light := range []bool{false, true} {
		whole, repaired := count(light, false)
		wholeWithout, repairedWithout := count(light, true)
		if whole < 10 || repaired < 20 || wholeWithout != whole || repairedWithout != 0 {
			t.Errorf("light %v: %d whole and %d repaired; without repair %d and %d", light, whole, repaired, wholeWithout, repairedWithout)
		}
	}
}

func TestG3RUHBackToBackAndRepeated(t *testing.T) {
	a := newAir(t, 9600, 44100)
	var frames [][]byte
	for range 60 {
		frame := a.frame()
		if a.IntN(2) == 0 {
			frame = frame[:ax25.MinFrame]
		}
		frames = append(frames, slices.Repeat([][]byte{frame}, 1+a.IntN(3))...)
	}
	a.expect(a.alone(frames...), frames...)
	a.expect(a.hiss(a.alone(frames...), 11.5), frames...)
}

func TestG3RUHStationsWithNoPauseBetween(t *testing.T) {
	a := newAir(t, 9600, 48000)
	var frames [][]byte
	var audio []float32
	for range 60 {
		frames = append(frames, a.frame())
		audio = append(audio, amplify(a.send(frames[len(frames)-1]), -12*a.Float64())[a.IntN(5):]...)
	}
	a.expect(a.hiss(audio, 32), frames...)
}

func TestG3RUHOpenSquelchInShortPauses(t *testing.T) {
	a := newAir(t, 9600, 48000)
	var frames [][]byte
	var audio []float32
	for range 100 {
		frames = append(frames, a.frame())
		audio = slices.Concat(audio, a.radio(a.silence(40+a.IntN(150)), math.Inf(-1)), amplify(a.send(frames[len(frames)-1]), -12))
	}
	a.expect(audio, frames...)
}

func TestG3RUHTheStrongerOfTwoOverlappingFrames(t *testing.T) {
	a := newAir(t, 9600, 48000)
	for shift := -2000; shift <= 2000; shift += 67 {
		frame := a.frame()
		strong, weak := a.send(frame), amplify(a.send(a.frame()), -10)
		mixed := make([]float32, 9000)
		copy(mixed[3000:], strong)
		for i, x := range weak {
			mixed[3000+shift+i] += x
		}
		a.expect(a.hiss(mixed, 20), frame)
	}
}

func TestG3RUHDeliversWithin100ms(t *testing.T) {
	a := newAir(t, 9600, 48000)
	tx, err := modem.NewTransmitter(a.config)
	if err != nil {
		t.Fatal(err)
	}
	written, heard, closed := 0, 0, 0
	rx := a.receiver(func(modem.Frame) {
		if heard++; written-closed > a.config.Rate/10 {
			t.Errorf("frame %d came %d samples after its flag", heard, written-closed)
		}
	})
	for i := range 100 {
		// A long tail keeps the burst going, which is the slow case.
		frames, lead := [][]byte{append(a.frame(), bytes.Repeat([]byte("long "), i%5*i/2)...)}, a.bits(100+a.IntN(800))
		closed = written + len(tx.Modulate(frames, lead, 0)) - len(a.silence(12))
		signal := append(tx.Modulate(frames, lead, a.bits(i%2*1500)), a.silence(1200)...)
		for block := range slices.Chunk(a.hiss(signal, 8.5+float64(i)/20), 48) {
			written += len(block)
			rx.Write(block)
		}
	}
	if heard < 95 {
		t.Errorf("heard %d of 100", heard)
	}
}

func TestG3RUHBlockSizeDoesNotMatter(t *testing.T) {
	a := newAir(t, 9600, 22050)
	var audio []float32
	for range 20 {
		audio = append(audio, a.hiss(a.alone(a.frame(), a.frame()), 7.5)...)
	}
	want := a.hear(audio)
	for _, size := range []int{1, 37, 5000} {
		var got []modem.Frame
		rx := a.receiver(func(f modem.Frame) { got = append(got, f) })
		for block := range slices.Chunk(audio, size) {
			rx.Write(block)
		}
		if rx.Flush(); len(want) < 20 || !reflect.DeepEqual(got, want) {
			t.Errorf("blocks of %d: %d frames that differ from the %d of one block", size, len(got), len(want))
		}
	}
}

func TestG3RUHCarrierDetect(t *testing.T) {
	a := newAir(t, 9600, 16000)
	rx := a.receiver(func(modem.Frame) {})
	busyShare := func(audio []float32) float64 {
		busy := 0
		for block := range slices.Chunk(audio, 16) {
			if rx.Write(block); rx.Busy() {
				busy += len(block)
			}
		}
		return float64(busy) / float64(len(audio))
	}
	for name, audio := range map[string][]float32{
		"silence": a.silence(5000), "hiss": a.hiss(a.silence(50000), 10), "tone": a.tone(a.silence(20000), 1000, 0.5),
		"open squelch": a.radio(a.silence(50000), math.Inf(-1)),
	} {
		if share := busyShare(audio); share > 0.01 {
			t.Errorf("%s: busy for %.1f%% of the time", name, 100*share)
		}
	}
	for _, a.config.FEC = range []string{"", "il2p"} {
		for range 20 {
			signal, settle := a.hiss(a.send(a.frame(), a.frame()), 14), len(a.silence(192)) // 20 ms
			busyShare(signal[:settle])
			during := busyShare(signal[settle:])
			busyShare(a.hiss(a.silence(288), 14))
			if after := busyShare(a.hiss(a.silence(288), 14)); during < 1 || after > 0 {
				t.Errorf("FEC %q: busy for %.2f of the signal, and for %.2f of the noise 30 ms after it", a.config.FEC, during, after)
			}
		}
	}
}

func TestG3RUHLevelAndQuality(t *testing.T) {
	a := newAir(t, 9600, 48000)
	frame := a.frame()
	if f := a.expect(amplify(a.alone(frame), -20), frame)[0]; math.Abs(f.Level+21) > 0.7 || f.Quality < 90 || f.Twist != 0 || f.Repaired {
		t.Errorf("clean at -20 dB: %+v", f)
	}
	last := 100
	for _, snr := range []float64{17, 13, 9} {
		f := a.expect(a.hiss(a.alone(frame), snr), frame)[0]
		if f.Quality >= last-10 || f.Quality <= 0 {
			t.Errorf("quality %d at %v dB, after %d", f.Quality, snr, last)
		}
		last = f.Quality
	}
}

func TestG3RUHAllocatesNothing(t *testing.T) {
	a := newAir(t, 9600, 44100)
	// A frame with a hole in it goes through every round and through repair. Then comes a signal
	// that outlasts the store of audio and never has a flag.
	audio := a.alone(a.frame())
	clear(audio[len(audio)*2/3:][:len(a.silence(12))])
	audio = a.hiss(append(audio, a.alone(bytes.Repeat(a.frame(), 70))...), 12)
	rx := a.receiver(func(modem.Frame) { t.Error("heard a broken frame") })
	if n := testing.AllocsPerRun(12, func() { rx.Write(audio) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestG3RUHCalibration(t *testing.T) {
	a := newAir(t, 9600, 48000)
	tx, err := modem.NewTransmitter(a.config)
	if err != nil {
		t.Fatal(err)
	}
	// Scrambled data changes sign at every other symbol, and alternating bits at each.
	for tone, want := range map[modem.Tone]float64{modem.ToneMark: 4800, modem.ToneSpace: 4800, modem.ToneAlternating: 9600} {
		audio, changes := tx.Calibration(tone, time.Second), 0.0
		for i := 1; i < len(audio); i++ {
			if audio[i-1] <= 0 != (audio[i] <= 0) {
				changes++
			}
		}
		if math.Abs(changes/want-1) > 0.05 {
			t.Errorf("tone %d changes sign %v times a second, want %v", tone, changes, want)
		}
	}
}

// BenchmarkG3RUH reads a second of audio in each operation. "endless" is weak data that never makes a frame.
func BenchmarkG3RUH(b *testing.B) {
	a := newAir(b, 9600, 48000)
	var strong, weak []float32
	for range 100 {
		strong = append(strong, a.hiss(a.alone(a.frame()), 20)...)
		weak = append(weak, a.hiss(a.alone(a.frame()), 7)...)
	}
	endless := a.hiss(a.send(bytes.Repeat(a.frame(), 300)), 6)
	for name, audio := range map[string][]float32{"idle": a.hiss(a.silence(48000), 10), "strong": strong, "weak": weak, "endless": endless} {
		b.Run(name, func(b *testing.B) {
			rx, rate := a.receiver(func(modem.Frame) {}), a.config.Rate
			for i := 0; b.Loop(); i++ {
				rx.Write(audio[i%(len(audio)/rate)*rate:][:rate])
			}
		})
	}
}

// FuzzG3RUHRecovers puts up to 64 kB of raw floats, NaN and infinity among them, in the middle of a
// burst, and wants the next frame heard.
func FuzzG3RUHRecovers(f *testing.F) {
	for _, x := range []float64{0, math.NaN(), math.Inf(1), math.MaxFloat32, 9e5, 1e-42} {
		f.Add(bytes.Repeat(binary.LittleEndian.AppendUint32(make([]byte, 8), math.Float32bits(float32(x))), 20))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		junk := make([]float32, min(len(data), 64<<10)/4)
		for i := range junk {
			junk[i] = math.Float32frombits(binary.LittleEndian.Uint32(data[4*i:]))
		}
		a := newAir(t, 9600, 22050)
		broken, frame := a.send(a.frame()), a.frame()
		a.expect(slices.Concat(broken[:600], junk, broken[700:], a.silence(300), a.alone(frame)), frame)
	})
}
