package wav

import (
	"bytes"
	"errors"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"digid/internal/test/testenv"
)

func chunk(id string, size int64, body string) string {
	return id + string(le.AppendUint32(nil, uint32(size))) + body
}

func fmtChunk(tag, channels, rate, bits int) string {
	b := le.AppendUint16(le.AppendUint16(nil, uint16(tag)), uint16(channels))
	b = le.AppendUint32(le.AppendUint32(b, uint32(rate)), uint32(rate*channels*bits/8))
	b = le.AppendUint16(le.AppendUint16(b, uint16(channels*bits/8)), uint16(bits))
	return chunk("fmt ", 16, string(b))
}

func riff(chunks ...string) string { return chunk("RIFF", 0, "WAVE"+strings.Join(chunks, "")) }

func readAll(in io.Reader) (r *Reader, channels [2][]float32, err error) {
	if r, err = NewReader(in); err != nil {
		return nil, channels, err
	}
	block := [][]float32{make([]float32, 37), make([]float32, 37)}
	for {
		n, err := r.Read(block)
		if errors.Is(err, io.EOF) {
			return r, channels, nil
		} else if err != nil {
			return r, channels, err
		}
		for c := range r.Channels {
			channels[c] = append(channels[c], block[c][:n]...)
		}
	}
}

func TestOddFilesGiveAllTheirAudio(t *testing.T) {
	mono16 := fmtChunk(tagPCM, 1, 8000, 16)
	pcm := strings.Repeat("\x00\x40\x00\xc0", 5)
	want := slices.Repeat([]float32{0.5, -0.5}, 5)
	list := chunk("LIST", 4, "INFO")
	s24le := []byte(fmtChunk(tagPCM, 1, 8000, 32))
	s24le[22] = 24
	for name, c := range map[string]struct {
		file      string
		truncated bool
	}{
		"plain":                 {file: riff(mono16, chunk("data", 20, pcm))},
		"tags after the audio":  {file: riff(mono16, chunk("data", 20, pcm), list)},
		"odd chunk":             {file: riff(chunk("junk", 3, "abc\x00"), mono16, chunk("data", 20, pcm))},
		"odd chunk without pad": {file: riff(chunk("junk", 3, "abc"), mono16, chunk("data", 20, pcm))},
		"odd audio, then tags":  {file: riff(mono16, chunk("data", 21, pcm+"\x01\x00"), list)},
		"length 0":              {file: riff(mono16, chunk("data", 0, pcm))},
		"length too small":      {file: riff(mono16, chunk("data", 5, pcm))},
		"length of a pipe":      {file: riff(mono16, chunk("data", math.MaxUint32, pcm))},
		"cut inside a sample":   {file: riff(mono16, chunk("data", 4000, pcm+"\x01")), truncated: true},
		"RF64":                  {file: "RF64" + riff(chunk("ds64", 2, "\x00\x00"), mono16, chunk("data", -1, pcm))[4:]},
		"24 bits in 4 bytes":    {file: riff(string(s24le), chunk("data", 40, strings.Repeat("\x00\x00\x40\x00\x00\x00\xc0\x00", 5)))},
	} {
		for _, in := range []io.Reader{strings.NewReader(c.file), iotest.OneByteReader(strings.NewReader(c.file))} {
			r, got, err := readAll(in)
			if err != nil || !slices.Equal(got[0], want) || r.Truncated() != c.truncated {
				t.Errorf("%s: got %v, %v", name, got[0], err)
			}
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	data := chunk("data", 2, "\x00\x00")
	good := riff(fmtChunk(tagPCM, 1, 8000, 16), data)
	for file, want := range map[string]string{
		"":                                 "it is empty",
		"\x1b[2Jtext":                      `starts with "\x1b[2J"`,
		"RIFF\x00":                         "ends before the audio",
		"RIFX\x00\x00\x00\x00WAVE":         "big-endian",
		"RIFF\x00\x00\x00\x00AVI ":         `type "AVI "`,
		riff(data):                         `no "fmt " chunk`,
		riff(chunk("junk", -1, "abc")):     "ends before the audio",
		riff(chunk("fmt ", 2, "\x01\x00")): "only 2 bytes",
		riff(fmtChunk(tagExtensible, 1, 8000, 16), data): "only 16 bytes",
		riff(fmtChunk(7, 1, 8000, 8), data):              "mu-law",
		riff(fmtChunk(tagPCM, 0, 8000, 16), data):        "0 channels",
		riff(fmtChunk(tagPCM, 6, 8000, 16), data):        "6 channels",
		riff(fmtChunk(tagPCM, 1, 4000, 16), data):        "4000 Hz",
		riff(fmtChunk(tagPCM, 1, 8000, 0), data):         "0 bits",
		riff(fmtChunk(tagFloat, 1, 8000, 16), data):      "16 bits",
		good + good: "another WAV file follows",
	} {
		if _, _, err := readAll(strings.NewReader(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", file, err, want)
		}
	}
}

func TestWildFloatsAreTamed(t *testing.T) {
	var data []byte
	for _, x := range []float64{math.NaN(), math.Inf(1), -1e300, 1e-40, 1.5} {
		data = le.AppendUint64(data, math.Float64bits(x))
	}
	_, got, err := readAll(strings.NewReader(riff(fmtChunk(tagFloat, 1, 8000, 64), chunk("data", 40, string(data)))))
	if want := []float32{0, 16, -16, 0, 1.5}; err != nil || !slices.Equal(got[0], want) {
		t.Errorf("got %v, %v; want %v", got[0], err, want)
	}
}

// sox reads what the writer wrote, and the reader must get the same back from each of its encodings.
func TestThroughSox(t *testing.T) {
	sox := testenv.Program(t, "sox", "sox")
	var want [2][]float32
	var interleaved []float32
	for i := range 1001 {
		left, right := float32(i%256-128)/128, float32(i*7%200-100)/128
		want[0], want[1] = append(want[0], left), append(want[1], right)
		interleaved = append(interleaved, left, right)
	}
	file, err := os.Create(filepath.Join(t.TempDir(), "in.wav"))
	if err != nil {
		t.Fatal(err)
	}
	w, err := NewWriter(file, Format{Rate: 22050, Channels: 2})
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(w.Write(interleaved), w.Finish(file), file.Close()); err != nil {
		t.Fatal(err)
	}
	for _, encoding := range []string{"unsigned 8", "signed 16", "signed 24", "signed 32", "float 32", "float 64"} {
		kind, bits, _ := strings.Cut(encoding, " ")
		out, err := exec.Command(sox, "-D", file.Name(), "-e", kind, "-b", bits, "-t", "wav", "-").Output()
		if err != nil {
			t.Fatal(err)
		}
		r, got, err := readAll(bytes.NewReader(out))
		if err != nil || r.Format != w.format || !slices.Equal(got[0], want[0]) || !slices.Equal(got[1], want[1]) {
			t.Errorf("%s: the audio differs (%v)", encoding, err)
		}
	}
}

func TestWriterClips(t *testing.T) {
	var file bytes.Buffer
	w, err := NewWriter(&file, Format{Rate: 8000, Channels: 1})
	if err != nil {
		t.Fatal(err)
	}
	if err := w.Write([]float32{2, -2, float32(math.NaN())}); err != nil {
		t.Fatal(err)
	}
	r, got, err := readAll(&file)
	if want := []float32{32767.0 / 32768, -1, 0}; err != nil || r.Truncated() || !slices.Equal(got[0], want) {
		t.Errorf("got %v, %v; want %v", got[0], err, want)
	}
}

func FuzzReader(f *testing.F) {
	f.Add(riff(fmtChunk(tagPCM, 2, 8000, 24), chunk("data", 7, "abcdefg\x00"), chunk("LIST", 4, "INFO")))
	f.Add(riff(chunk("junk", 1, "x"), fmtChunk(tagFloat, 1, 48000, 32), chunk("data", 0, "\xff\xff\xff\xff12345678")))
	f.Fuzz(func(t *testing.T, file string) {
		_, channels, _ := readAll(strings.NewReader(file))
		for _, s := range slices.Concat(channels[:]...) {
			if !(s >= -16 && s <= 16) {
				t.Fatalf("sample %v", s)
			}
		}
	})
}

func BenchmarkRead16BitMono(b *testing.B) {
	const samples = 1 << 20
	file := riff(fmtChunk(tagPCM, 1, 48000, 16), chunk("data", 2*samples, strings.Repeat("\x12\x34", samples)))
	block := [][]float32{make([]float32, 4096)}
	b.SetBytes(2 * samples)
	for b.Loop() {
		r, err := NewReader(strings.NewReader(file))
		for err == nil {
			_, err = r.Read(block)
		}
	}
}
