package sound

import (
	"context"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"digid/core/ax25"
	"digid/internal/hardware/audio"
	"digid/internal/hardware/gpio"
	"digid/internal/test/radiorig"
	"digid/ports"
)

// These tests run on a virtual clock.

// clockedCard hears what the test gives it, and plays on a simulated card.
type clockedCard struct {
	*fakeCard
	sim *radiorig.SimCard
}

type clockedOutput struct{ *audio.Playout }

func (clockedOutput) Lost() <-chan struct{} { return nil }
func (clockedOutput) Err() error            { return nil }
func (o clockedOutput) Close() error        { o.Sink.Abort(os.ErrClosed); return nil }

func (c clockedCard) OpenOutput(_ context.Context, _ audio.Endpoint, f audio.Format) (audio.Output, error) {
	c.sim.Start()
	return clockedOutput{&audio.Playout{Format: f, Sink: c.sim, Buffering: audio.CardBuffering(c.sim.Buffer, c.sim.Period, c.sim.Period)}}, nil
}

func newClockedStation(t *testing.T) (*station, *radiorig.SimCard) {
	card := clockedCard{newFakeCard(), &radiorig.SimCard{Rate: afsk.Rate, PipeBytes: 64 << 10, Buffer: 200 * time.Millisecond, Period: 10 * time.Millisecond}}
	d := card.driver("x")
	d.Hardware = card
	t.Cleanup(func() { time.Sleep(time.Second) }) // for the card to stop
	return newStation(t, d), card.sim
}

func TestStopAndReloadFinishTheFramesOnTheAir(t *testing.T) {
	for name, end := range map[string]func(*station){
		"stop":   (*station).Close,
		"reload": func(s *station) { s.Apply(nil); s.Close() },
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				s, card := newClockedStation(t)
				s.send("a", slices.Repeat([]string{hello + strings.Repeat("!", 200)}, 3)...)
				time.Sleep(100 * time.Millisecond)
				end(s)
				sounds := card.Sounds()
				if len(sounds) != 1 || sounds[0].End.Sub(sounds[0].Start) < 5*time.Second || len(s.said(ports.EventDropped)) > 0 {
					t.Errorf("played %+v and dropped %q", sounds, s.said(ports.EventDropped))
				}
			})
		})
	}
}

func TestTornFrameIsNotCountedAsSent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, card := newClockedStation(t)
		s.send("a", hello+hello)
		time.Sleep(100 * time.Millisecond)
		card.Freeze(400 * time.Millisecond)
		s.send("a", again)
		time.Sleep(5 * time.Second)
		status, warnings := s.Status()[0], s.said(ports.EventWarning)
		if status.Underruns != 1 || status.Dropped != 1 || status.Sent != 1 || status.Opened != 1 || status.LastAudioLoss.IsZero() ||
			len(warnings) != 1 || !strings.Contains(warnings[0], "underrun") {
			t.Errorf("%+v with the warnings %q", status, warnings)
		}
	})
}

func TestOverrunIsCountedAndThePortStaysUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		card := newFakeCard()
		s := newStation(t, card.driver("x"))
		card.faults <- audio.ErrOverrun
		synctest.Wait()
		status, warnings := s.Status()[0], s.said(ports.EventWarning)
		if status.Overruns != 1 || !status.Up || !status.LastAudioLoss.Equal(time.Now()) || len(warnings) != 1 || !strings.Contains(warnings[0], "overrun") {
			t.Errorf("%+v with the warnings %q", status, warnings)
		}
	})
}

func TestOwnTransmissionIsHeardOnlyInFullDuplex(t *testing.T) {
	for duplex, want := range map[bool][]string{false: {again, hello}, true: {hello, hello, again, hello}} {
		synctest.Test(t, func(t *testing.T) {
			card := newFakeCard()
			d := card.driver("x")
			d.FullDuplex = duplex
			s := newStation(t, d)
			hear := func(samples []float32) { card.hear(samples); card.hear(nil) }
			s.send("a", hello)
			<-card.playing
			crosstalk := modulate(t, hello, 0.015)
			hear(crosstalk)
			card.played <- nil
			time.Sleep(time.Second)
			hear(slices.Concat(make([]float32, afsk.Rate), crosstalk)) // through a receiver that delivers late
			hear(modulate(t, again, 0.5))
			time.Sleep(echoTime)
			hear(modulate(t, hello, 0.5)) // now it is another station's
			var got []string
			for len(s.heard) > 0 {
				got = append(got, ax25.Format((<-s.heard).Data))
			}
			if !slices.Equal(got, want) {
				t.Errorf("full duplex %v: heard %q", duplex, got)
			}
		})
	}
}

func TestKeyUpFollowsTheEndOfACarrierAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		card := newFakeCard()
		s := newStation(t, card.driver("x"))
		card.hear(modulate(t, hello, 0.5)[:afsk.Rate/25])
		s.send("a", again)
		card.staysQuiet(t, "over a carrier of 40 ms")
		card.hear(make([]float32, afsk.Rate/10))
		if synctest.Wait(); len(card.playing) != 1 {
			t.Error("the transmitter waits although the channel is clear")
		}
	})
}

func TestCarrierLED(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		card, board := newFakeCard(), &gpio.Fake{}
		d := card.driver("x")
		d.CarrierLED, d.Board = gpio.Pin{Line: 27}, board
		s, carrier := newStation(t, d), modulate(t, hello, 0.5)[:afsk.Rate/2]
		expect := func(when string, samples []float32, lit bool) {
			t.Helper()
			if card.hear(samples); board.High(d.CarrierLED) != lit {
				t.Errorf("%s: lit is %v", when, !lit)
			}
		}
		expect("a carrier", carrier, true)
		expect("silence", make([]float32, afsk.Rate), false)
		s.send("a", again)
		<-card.playing
		expect("crosstalk", carrier, false)
		card.played <- nil
		synctest.Wait()
		expect("a carrier after the transmission", carrier, true)

		other := newFakeCard().driver("y")
		other.CarrierLED, other.Board = d.CarrierLED, board
		second := newStation(t, other)
		if synctest.Wait(); !second.Status()[0].Up || !strings.Contains(strings.Join(second.said(ports.EventWarning), ""), "already in use") {
			t.Errorf("a line that is taken gave %+v and %q", second.Status(), second.said(ports.EventWarning))
		}
		if s.Close(); board.High(d.CarrierLED) {
			t.Error("lit after the port has closed")
		}
	})
}
