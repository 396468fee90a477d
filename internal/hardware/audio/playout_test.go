package audio

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"digid/internal/test/radiorig"
)

const ms = time.Millisecond

func startPlayout(t *testing.T, card *radiorig.SimCard, b Buffering) *Playout {
	card.Start()
	t.Cleanup(func() {
		card.Abort(os.ErrClosed)
		time.Sleep(2 * ms)
	})
	return &Playout{Format: Format{Rate: card.Rate, Channels: 1}, Sink: card, Buffering: b}
}

// keyUp plays as a transmitter does, and returns the times of carrier before and after the sound.
func keyUp(t *testing.T, p *Playout, card *radiorig.SimCard, length time.Duration) (lead, tail time.Duration) {
	t.Helper()
	must(t, p.Ready(t.Context()))
	on, signal := time.Now(), ramp(p.Format.Frames(length))
	must(t, p.Play(t.Context(), signal))
	sounds := card.Sounds()
	if len(sounds) != 1 || sounds[0].Frames != len(signal) {
		t.Fatalf("of %d frames, these had left when PTT dropped: %+v", len(signal), sounds)
	}
	return sounds[0].Start.Sub(on), time.Since(sounds[0].End)
}

func TestPTTCoversTheSoundAndLittleElse(t *testing.T) {
	direct, server := CardBuffering(playBuffer, period, cardMargin), CardBuffering(playBuffer, period, serverMargin)
	for name, c := range map[string]struct {
		buffer, period, wake, beyond time.Duration
		slow                         float64
		known                        Buffering
		lead, tail                   time.Duration // at most
	}{
		"card":          {playBuffer, period, 0, 5 * ms, 0, direct, 15 * ms, 30 * ms},
		"slow crystal":  {playBuffer, period, 0, 5 * ms, 0.02, direct, 15 * ms, 30 * ms},
		"sleepy card":   {playBuffer, period, 900 * ms, 5 * ms, 0, direct, 915 * ms, 30 * ms},
		"long periods":  {256 * ms, 64 * ms, 0, 5 * ms, 0, CardBuffering(256*ms, 64*ms, cardMargin), 70 * ms, 130 * ms},
		"sound server":  {playBuffer, period, 40 * ms, 100 * ms, 0, server, 150 * ms, 70 * ms},
		"plain aplay":   {500 * ms, 125 * ms, 20 * ms, 5 * ms, 0, StreamBuffering(0), 170 * ms, 250 * ms},
		"distant radio": {500 * ms, 125 * ms, 0, 800 * ms, 0, StreamBuffering(time.Second), 950 * ms, 210 * ms},
	} {
		for _, rate := range []int{8000, 48000} {
			for _, page := range []int{4 << 10, 16 << 10} {
				t.Run(fmt.Sprint(name, " ", rate, " Hz, pages of ", page), func(t *testing.T) {
					synctest.Test(t, func(t *testing.T) {
						card := &radiorig.SimCard{Rate: rate, PipeBytes: 16 * page, Buffer: c.buffer, Period: c.period, Wake: c.wake, Beyond: c.beyond, Slow: c.slow}
						p := startPlayout(t, card, c.known)
						for i, length := range []time.Duration{703 * ms, 61 * ms, 456 * ms, 3007 * ms, 118 * ms, 555 * ms} {
							time.Sleep(time.Duration(i%3/2) * time.Second) // two of three follow another at once
							if lead, tail := keyUp(t, p, card, length); lead > c.lead || tail < 0 || tail > c.tail {
								t.Errorf("%v of sound had %v of carrier before it and %v after", length, lead, tail)
							}
						}
					})
				})
			}
		}
	}
}

func TestCommandThatStartsLateIsWaitedFor(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		card := &radiorig.SimCard{Rate: 8000, PipeBytes: 64 << 10, Buffer: 500 * ms, Period: 125 * ms}
		p := startPlayout(t, card, StreamBuffering(0))
		card.Freeze(2 * time.Second)
		if _, tail := keyUp(t, p, card, time.Second); tail < 0 || tail > streamMargin+ms {
			t.Errorf("%v of carrier after the sound", tail)
		}
	})
}

func TestOnlyAGapInTheSoundIsAnUnderrun(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		card := &radiorig.SimCard{Rate: 48000, PipeBytes: 64 << 10, Buffer: playBuffer, Period: period}
		p := startPlayout(t, card, CardBuffering(playBuffer, period, cardMargin))
		for _, freeze := range []time.Duration{400 * ms, 0, 100 * ms, 400 * ms, 0} {
			must(t, p.Ready(t.Context()))
			time.AfterFunc(300*ms, func() { card.Freeze(freeze) })
			err := p.Play(t.Context(), ramp(48000))
			sounds, torn := card.Sounds(), freeze > playBuffer
			if errors.Is(err, ErrUnderrun) != torn || (len(sounds) == 2) != torn {
				t.Fatalf("a freeze of %v gave %v and the sounds %+v", freeze, err, sounds)
			}
		}
	})
}

func TestPlayerThatHangsIsGivenUp(t *testing.T) {
	for _, frames := range []int{4800, 480000} { // the pipe takes all of the first
		synctest.Test(t, func(t *testing.T) {
			card := &radiorig.SimCard{Rate: 48000, PipeBytes: 64 << 10, Buffer: playBuffer, Period: period}
			p, began := startPlayout(t, card, CardBuffering(playBuffer, period, cardMargin)), time.Now()
			card.Freeze(time.Hour)
			if err := p.Play(t.Context(), ramp(frames)); err == nil || !strings.Contains(err.Error(), "accepted no audio") || time.Since(began) > stallTimeout+period {
				t.Errorf("got %v after %v", err, time.Since(began))
			}
		})
	}
}
