package recording

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"digid/core/ax25"
	"digid/internal/hardware/wav"
	"digid/modem"
)

const testRate = 22050

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// transmission is a packet with that text, on a channel at a time in seconds.
type transmission struct {
	channel Channels
	at      float64
	text    string
}

func stereo(baud int, gain float32, sent ...transmission) []byte {
	transmitter := must(modem.NewTransmitter(modem.Config{Baud: baud, Rate: testRate}))
	samples := make([]float32, 2*4*testRate)
	for _, s := range sent {
		frame := must(ax25.ParseText("N0ABC>APRS:" + s.text))
		for i, x := range transmitter.Modulate([][]byte{frame}, 0, 0) {
			for index, channel := range []Channels{Left, Right} {
				if s.channel == Both || s.channel == channel {
					samples[2*(int(s.at*testRate)+i)+index] += gain * x
				}
			}
		}
	}
	var file bytes.Buffer
	must(0, must(wav.NewWriter(&file, wav.Format{Rate: testRate, Channels: 2})).Write(samples))
	return file.Bytes()
}

func texts(in io.Reader, baud int, choice Channels) (heard string, s Summary, err error) {
	s, err = Decode(in, modem.Config{Baud: baud}, choice, func(h Heard) error {
		heard += must(ax25.Parse(h.Data)).Info()
		return nil
	})
	return heard, s, err
}

func TestStereoIsInOrderOfTimeAndOncePerTransmission(t *testing.T) {
	for _, baud := range []int{1200, 9600} {
		file := stereo(baud, 0.5,
			transmission{Right, 0.1, "a"}, transmission{Left, 0.25, "b"},
			transmission{Both, 0.8, "c"}, transmission{Both, 1.1, "c"},
			transmission{Left, 1.6, "d"}, transmission{Right, 1.62, "d"},
			transmission{Left, 2.2, "e"}, transmission{Right, 2.7, "e"})
		for choice, want := range map[Channels]string{Both: "abccdee", Left: "bccde", Right: "accde"} {
			if got, s, err := texts(bytes.NewReader(file), baud, choice); err != nil || got != want || s.Frames != len(want) {
				t.Errorf("%d baud, choice %d: got %q, %v; want %q", baud, choice, got, err, want)
			}
		}
	}
}

func TestTwinThatNeededItsWholeBlock(t *testing.T) {
	var seen twins
	plain := Heard{Frame: modem.Frame{Data: []byte("x")}, Channel: Left}
	corrected := Heard{Frame: modem.Frame{Data: []byte("x"), FEC: "fx25-64"}, Channel: Right, At: time.Second}
	if seen.match(plain, 1200) || !seen.match(corrected, 1200) {
		t.Error("the two were taken for two transmissions")
	}
}

func TestFailuresLoseNothingBefore(t *testing.T) {
	file := stereo(1200, 0.5, transmission{Left, 0, "a"}, transmission{Left, 2, "b"})
	failure := errors.New("disk on fire")
	broken := io.MultiReader(bytes.NewReader(file[:len(file)/4]), iotest.ErrReader(failure))
	if got, _, err := texts(broken, 1200, Both); got != "a" || !errors.Is(err, failure) {
		t.Errorf("failed read: got %q, %v", got, err)
	}
	calls := 0
	_, err := Decode(bytes.NewReader(file), modem.Config{Baud: 1200}, Both, func(Heard) error { calls++; return failure })
	if calls != 1 || !errors.Is(err, failure) {
		t.Errorf("failed output: %d calls, %v", calls, err)
	}
}

func TestWarnings(t *testing.T) {
	packet := transmission{Both, 0, strings.Repeat("loud", 40)}
	cut := stereo(1200, 0.5, packet)
	cut[43] = 0x10 // the top byte of the audio's length
	for want, file := range map[string][]byte{
		"":        stereo(1200, 0.5, packet),
		"clipped": stereo(1200, 3, packet),
		"silent":  stereo(1200, 0),
		"--baud":  stereo(300, 0.5, transmission{Both, 0, "slow"}),
		"shorter": cut,
	} {
		_, s, err := texts(bytes.NewReader(file), 1200, Both)
		if got := strings.Join(s.Warnings(), "\n"); err != nil || !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
}

func TestPacketListsAsPeopleSaveThem(t *testing.T) {
	const clean = "N0ABC>APRS:>one\nN0ABC>APRS:>two\n"
	want := must(ReadPackets("list", strings.NewReader(clean)))
	utf16 := "\xff\xfe" + strings.Join(strings.Split(clean, ""), "\x00") + "\x00"
	for _, list := range []string{"\ufeffN0ABC>APRS:>one\r\nn0abc>aprs:>two", "# two\n\n N0ABC>APRS:>one \t\rN0ABC>APRS:>two\n\x1a", utf16} {
		if got, err := ReadPackets("list", strings.NewReader(list)); err != nil || len(got) != 2 || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %q, %v", list, got, err)
		}
	}
}

func TestEveryMistakeInAListIsNamed(t *testing.T) {
	_, err := ReadPackets("list", strings.NewReader("N0ABC>APRS:fine\n\nN0ABC-16>APRS:x\nhex:00\n"+strings.Repeat("what\n", 100)))
	if err == nil {
		t.Fatal("no error")
	}
	lines := strings.Split(err.Error(), "\n")
	if len(lines) != maxMistakes+1 || !strings.HasPrefix(lines[0], "list:3: address") || !strings.HasPrefix(lines[1], "list:4: frame has 1 bytes") {
		t.Errorf("got %v", err)
	}
}

func TestEncodeFileThatFailsLeavesTheOldOne(t *testing.T) {
	path := filepath.Join(t.TempDir(), "old.wav")
	must(0, os.WriteFile(path, []byte("precious"), 0o600))
	err := EncodeFile(path, modem.Config{Baud: 5}, nil)
	if err == nil || string(must(os.ReadFile(path))) != "precious" || len(must(os.ReadDir(filepath.Dir(path)))) != 1 {
		t.Errorf("the folder changed, or there was no error: %v", err)
	}
}

func FuzzReadPackets(f *testing.F) {
	f.Add("# comment\r\nN0ABC>APRS,WIDE2-1*:>hi<0x0d>\nhex:82a0a4a64040e09c6082848640613f")
	f.Add("\xff\xfeN\x00>\x00\x1b\x00:\x00")
	f.Fuzz(func(t *testing.T, list string) {
		frames, err := ReadPackets("list", strings.NewReader(list))
		if err != nil && strings.Contains(err.Error(), "\x1b") {
			t.Fatalf("an escape in %q", err)
		}
		if slices.ContainsFunc(frames, func(f []byte) bool { return len(f) < ax25.MinFrame || len(f) > ax25.MaxFrame }) {
			t.Fatalf("got %q", frames)
		}
	})
}
