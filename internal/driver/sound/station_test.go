package sound

import (
	"context"
	"errors"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/hardware/audio"
	"digid/internal/hardware/ptt"
	"digid/modem"
	"digid/ports"
)

var afsk = modem.Config{Baud: 1200, Rate: 16000}

func TestMain(m *testing.M) {
	ptt.Helper.Run()
	os.Exit(m.Run())
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// fakeCard records what it is given, and plays for as long as the test likes.
type fakeCard struct {
	heard    chan []float32 // nil is a pause
	faults   chan error     // for Read to return
	playing  chan []float32 // a Play has begun
	played   chan error     // ends it
	openings atomic.Int32
}

func newFakeCard() *fakeCard {
	return &fakeCard{heard: make(chan []float32), faults: make(chan error), playing: make(chan []float32, 8), played: make(chan error, 8)}
}

func (c *fakeCard) OpenInput(context.Context, audio.Endpoint, audio.Format) (audio.Input, error) {
	c.openings.Add(1)
	return &fakeInput{card: c, closed: make(chan struct{})}, nil
}

func (c *fakeCard) OpenOutput(context.Context, audio.Endpoint, audio.Format) (audio.Output, error) {
	return c, nil
}

func (c *fakeCard) Play(ctx context.Context, samples []float32) error {
	c.playing <- samples
	select {
	case err := <-c.played:
		return err
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

func (*fakeCard) Ready(context.Context) error { return nil }
func (*fakeCard) Lost() <-chan struct{}       { return nil }
func (*fakeCard) Err() error                  { return nil }
func (*fakeCard) Close() error                { return nil }

// hear returns when the driver has dealt with all the samples.
func (c *fakeCard) hear(samples []float32) {
	c.heard <- samples
	c.heard <- []float32{}
}

func (c *fakeCard) staysQuiet(t *testing.T, why string) {
	t.Helper()
	select {
	case <-c.playing:
		t.Fatal("transmitted " + why)
	case <-time.After(150 * time.Millisecond):
	}
}

type fakeInput struct {
	card   *fakeCard
	rest   []float32
	closed chan struct{}
}

func (in *fakeInput) Read(samples []float32) (int, error) {
	for len(in.rest) == 0 {
		select {
		case in.rest = <-in.card.heard:
			if in.rest == nil {
				return 0, audio.ErrPaused
			}
		case err := <-in.card.faults:
			return 0, err
		case <-in.closed:
			return 0, errors.New("closed")
		}
	}
	n := copy(samples, in.rest)
	in.rest = in.rest[n:]
	return n, nil
}

func (in *fakeInput) Close() error { close(in.closed); return nil }

func (c *fakeCard) driver(name string) Driver {
	return Driver{
		Input: audio.Endpoint{Device: name}, Output: audio.Endpoint{Device: name}, Channel: Mono, Modem: afsk, Level: 0.5,
		TXDelay: 100 * time.Millisecond, Persistence: 255, PTT: ptt.Settings{Method: ptt.VOX}, Hardware: c,
	}
}

// station is a set of ports named "a", "b", ...
type station struct {
	*ports.Set
	t     *testing.T
	heard chan core.Reception

	mu     sync.Mutex
	events []ports.Event
}

func newStation(t *testing.T, drivers ...Driver) *station {
	s := &station{t: t, heard: make(chan core.Reception, 16)}
	s.Set = ports.NewSet(func(r core.Reception) { s.heard <- r }, func(e ports.Event) {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.events = append(s.events, e)
	})
	var specs []ports.Spec
	for i, d := range drivers {
		specs = append(specs, ports.Spec{Name: string(rune('a' + i)), Driver: d})
	}
	s.Apply(specs)
	t.Cleanup(func() {
		s.Apply(nil)
		for _, d := range drivers {
			if card, ok := d.Hardware.(*fakeCard); ok {
				card.played <- nil // or Close would wait for a frame on the air
			}
		}
		s.Close()
	})
	return s
}

func (s *station) said(kind ports.EventKind) (texts []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, e := range s.events {
		if e.Kind == kind {
			texts = append(texts, e.Text)
		}
	}
	return texts
}

func (s *station) send(port string, packets ...string) {
	s.t.Helper()
	for _, packet := range packets {
		frame, err := ax25.Parse(frameOf(s.t, packet))
		must(s.t, err)
		must(s.t, s.Send(core.Transmission{Port: port, Frame: frame}))
	}
}

func frameOf(t *testing.T, packet string) []byte {
	data, err := ax25.ParseText(packet)
	must(t, err)
	return data
}

func modulate(t *testing.T, packet string, gain float32) []float32 {
	tx, err := modem.NewTransmitter(afsk)
	must(t, err)
	samples := tx.Modulate([][]byte{frameOf(t, packet)}, 300*time.Millisecond, 0)
	for i := range samples {
		samples[i] = max(-1, min(1, samples[i]*gain))
	}
	return samples
}

func demodulate(t *testing.T, samples []float32) (packets []string) {
	rx, err := modem.NewReceiver(afsk, func(f modem.Frame) { packets = append(packets, ax25.Format(f.Data)) })
	must(t, err)
	rx.Write(samples)
	rx.Flush()
	return packets
}

func side(stereo []float32, c Channel) (mono []float32) {
	for frame := range slices.Chunk(stereo, 2) {
		mono = append(mono, frame[c.index()])
	}
	return mono
}
