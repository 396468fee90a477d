package sound

import (
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"digid/core/ax25"
	"digid/internal/hardware/audio"
	"digid/internal/hardware/ptt"
	"digid/internal/test/fake"
	"digid/internal/test/radiorig"
	"digid/modem"
	"digid/ports"
)

const hello, again = "N0ABC>APRS:>hello from a station on the channel", "N0DEF>APRS:>again"

func TestFrameBeforeAPauseIsHeardWithItsSignal(t *testing.T) {
	card := newFakeCard()
	s := newStation(t, card.driver("x"))
	card.hear(modulate(t, hello, 0.25))
	if status := s.Status()[0]; math.Abs(status.Level+12) > 0.5 || !status.HasAudio {
		t.Errorf("status %+v, want a level of -12 dB", status)
	}
	card.hear(nil)
	if r := <-s.heard; ax25.Format(r.Data) != hello || math.Abs(r.Signal.Level+12) > 2 {
		t.Errorf("heard %s with %+v", ax25.Format(r.Data), r.Signal)
	}
}

func TestFramesWaitForTheChannelAndLeaveTogether(t *testing.T) {
	card := newFakeCard()
	s := newStation(t, card.driver("x"))
	card.hear(modulate(t, hello, 0.5)[:afsk.Rate/2])
	s.send("a", hello, again)
	card.staysQuiet(t, "over another station")
	card.hear(make([]float32, afsk.Rate/2))
	sent := <-card.playing
	if got := demodulate(t, sent); !slices.Equal(got, []string{hello, again}) {
		t.Errorf("one key-up held %q", got)
	}
	if peak := slices.Max(sent); peak < 0.49 || peak > 0.5 {
		t.Errorf("the peak is %v, want the level of 0.5", peak)
	}
	card.played <- nil
	fake.Eventually(t, "two frames counted", func() bool { return s.Status()[0].Sent == 2 })
}

func TestEndlessCarrierDoesNotSilenceTheStation(t *testing.T) {
	card := newFakeCard()
	s := newStation(t, card.driver("x"))
	tx, err := modem.NewTransmitter(afsk)
	must(t, err)
	flags, most := tx.Modulate(nil, stuckAfter+2*time.Second, 0), card.driver("x").format().Frames(stuckAfter-time.Second)
	card.hear(flags[:most])
	s.send("a", again)
	card.staysQuiet(t, "over a long transmission")
	card.hear(flags[most:])
	fake.Eventually(t, "a key-up and a warning", func() bool {
		return len(card.playing) == 1 && strings.Contains(strings.Join(s.said(ports.EventWarning), "\n"), "a carrier has lasted")
	})
}

func TestFullDuplexIgnoresTheCarrier(t *testing.T) {
	card := newFakeCard()
	d := card.driver("x")
	d.FullDuplex, d.Persistence, d.SlotTime = true, 0, time.Hour
	s := newStation(t, d)
	card.hear(modulate(t, hello, 0.5)[:afsk.Rate/2])
	s.send("a", again)
	fake.Eventually(t, "the key-up", func() bool { return len(card.playing) == 1 })
}

func TestPersistence(t *testing.T) {
	r := &radio{Driver: Driver{Persistence: 63, SlotTime: 20 * time.Millisecond}}
	draws, began := []int{255, 64, 63, 0}, time.Now()
	must(t, r.awaitSlot(t.Context(), func() (n int) { n, draws = draws[0], draws[1:]; return n }))
	if len(draws) != 1 || time.Since(began) < 2*r.SlotTime {
		t.Fatalf("went after %v with the draws %v left", time.Since(began), draws)
	}
}

func TestLongQueueIsSplitIntoKeyUps(t *testing.T) {
	card := newFakeCard()
	s := newStation(t, card.driver("x"))
	card.hear(modulate(t, hello, 0.5)[:afsk.Rate/2])
	s.send("a", slices.Repeat([]string{hello + strings.Repeat("!", 200)}, 5)...)
	card.hear(nil)
	first := len(demodulate(t, <-card.playing))
	card.played <- nil
	if second := len(demodulate(t, <-card.playing)); first != 3 || second != 2 {
		t.Fatalf("key-ups of %d and %d frames", first, second)
	}
}

func TestOneRadioOnEachChannel(t *testing.T) {
	card := newFakeCard()
	left, right := card.driver("x"), card.driver("x")
	left.Channel, right.Channel = Left, Right
	s := newStation(t, left, right)
	var stereo []float32
	for _, sample := range modulate(t, hello, 0.5) {
		stereo = append(stereo, 0, sample)
	}
	card.hear(stereo)
	card.hear(nil)
	if r := <-s.heard; r.Port != "b" || len(s.heard) != 0 || card.openings.Load() != 1 {
		t.Errorf("heard on %s and %d more, with %d openings", r.Port, len(s.heard), card.openings.Load())
	}
	s.send("b", again)
	sent := <-card.playing
	if got := demodulate(t, side(sent, Right)); !slices.Equal(got, []string{again}) || slices.Max(side(sent, Left)) != 0 {
		t.Errorf("the right channel held %q, and the left peaks at %v", got, slices.Max(side(sent, Left)))
	}
}

func TestInterlockHoldsTheOtherCardAndChecksItsChannelAgain(t *testing.T) {
	one, two := newFakeCard(), newFakeCard()
	a, b := one.driver("x"), two.driver("y")
	a.Interlock, b.Interlock = "mast", "mast"
	s := newStation(t, a, b)
	s.send("a", hello)
	<-one.playing
	s.send("b", again)
	two.staysQuiet(t, "beside the other transmitter")
	two.hear(modulate(t, hello, 0.5)[:afsk.Rate/2])
	one.played <- nil
	two.staysQuiet(t, "over a station that began meanwhile")
	two.hear(nil)
	<-two.playing
}

func TestPTTCoversThePlayingAndAFailure(t *testing.T) {
	rig, card := radiorig.NewTransceiver(t), newFakeCard()
	d := card.driver("x")
	d.PTT = ptt.Settings{Method: ptt.Rigctld, Device: rig.Address}
	s := newStation(t, d)
	for _, outcome := range []error{errors.New("unplugged"), nil} {
		s.send("a", again)
		length := d.format().Duration(len(<-card.playing))
		if time.Sleep(length + 50*time.Millisecond); !rig.Keyed() {
			t.Fatal("not keyed while the card is still playing")
		}
		card.played <- outcome
		fake.Eventually(t, "the release", func() bool { return !rig.Keyed() })
	}
	fake.Eventually(t, "one frame lost and one sent after reopening", func() bool {
		status := s.Status()[0]
		return status.Dropped == 1 && status.Sent == 1 && status.Opened == 2
	})
}

func TestKeyDownLimit(t *testing.T) {
	card := newFakeCard()
	d := card.driver("x")
	d.PTT.Limit = 700 * time.Millisecond
	s := newStation(t, d)
	s.send("a", hello+hello, again) // the first would not fit, and the card never finishes the second
	fake.Eventually(t, "two drops", func() bool { return len(s.said(ports.EventDropped)) == 2 })
	if got := s.said(ports.EventDropped); !strings.Contains(got[0], "too long") || !strings.Contains(got[1], "limit released") {
		t.Fatalf("%q", got)
	}
}

func TestHidrawNeedsACM108(t *testing.T) {
	cards := audio.Cards{{ID: "A", Name: "USB Audio Device", Hidraw: "/dev/hidraw2"}, {Number: 1, ID: "B", Name: "Headphones"}}
	for device, want := range map[string]string{"usb audio": "/dev/hidraw2", "plughw:0,0": "/dev/hidraw2", "Head": "no HID", "Other": "ptt_device"} {
		path, err := hidrawOf(cards, device)
		if path != want && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%s: got %q, %v; want %s", device, path, err, want)
		}
	}
}

func TestCalibrationSendsEachTone(t *testing.T) {
	card := newFakeCard()
	card.played <- nil
	card.played <- nil
	var out strings.Builder
	must(t, card.driver("x").Calibrate(t.Context(), Calibration{Tones: []modem.Tone{modem.ToneMark, modem.ToneSpace}, Duration: time.Second, Out: &out}))
	for _, hertz := range []int{1200, 2200} {
		samples, cycles := <-card.playing, 0
		for i := 1; i < len(samples); i++ {
			if samples[i-1] < 0 && samples[i] >= 0 {
				cycles++
			}
		}
		if cycles < hertz-5 || cycles > hertz+5 {
			t.Errorf("%d cycles in a second, want %d; it printed %s", cycles, hertz, out.String())
		}
	}
}

func TestACommandIsUpOnlyOnceItWorks(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the commands need sh")
	}
	start := func(command string) *fake.Station {
		return fake.NewStation(t, ports.Spec{Name: "a", Driver: Driver{Input: audio.Endpoint{Command: command}, Channel: Mono, Modem: afsk}})
	}
	start("printf xx; sleep 600").Await(ports.EventUp, "audio from")
	start("sleep 600").Await(ports.EventUp, "audio from") // a closed squelch
	missing := start("rtl_fmm")
	if missing.Await(ports.EventDown, "rtl_fmm"); missing.Status()[0].Opened > 0 {
		t.Error("a missing command was up")
	}
}
