package station

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"digid/core"
	"digid/internal/test/fake"
)

const hourlyBeacon = "[[beacons]]\ntext = '>beacon'\ninterval = '1h'\noffset = 0\n"

func TestTimersFollowTheGivenClock(t *testing.T) {
	t.Parallel()
	s := newSite(t, hourlyBeacon, standardRules).start()
	s.tnc.Expect(0, "N0DIG-1>APZDGD:>beacon")
	s.clock.Pass(time.Hour - time.Second)
	s.repeats("no beacon yet")
	s.clock.Pass(time.Second)
	s.tnc.Expect(0, "N0DIG-1>APZDGD:>beacon")
	s.clock.Pass(24 * time.Hour) // a machine that was suspended
	s.tnc.Expect(0, "N0DIG-1>APZDGD:>beacon")
	s.repeats("and no burst of beacons")
}

func TestTheTimeOfDayJumpsByYears(t *testing.T) {
	t.Parallel()
	s := newSite(t, hourlyBeacon, standardRules+`digi.every(20, function() print("year " .. os.date("!%Y")) end)`).start()
	s.tnc.Expect(0, "N0DIG-1>APZDGD:>beacon")
	for _, year := range []int{2090, 1970, 2030} {
		s.repeats(fmt.Sprint(year))
		s.clock.Set(time.Date(year, 7, 1, 0, 0, 0, 0, time.UTC))
		s.tnc.Hear(0, fmt.Sprint("N0ABC>APRS,WIDE1-1:>", year))
		s.repeats(fmt.Sprint("the copy was still a duplicate in ", year))
		for range 2 {
			s.clock.Pass(20 * time.Second)
			s.await(fmt.Sprint("year ", year))
		}
		s.repeats(fmt.Sprint(year)) // its window has ended, and no beacon came in between
	}
}

func TestOneGoroutineRunsTheEngine(t *testing.T) {
	t.Parallel()
	const callers, each = 4, 50
	goroutines, order := map[string]bool{}, map[string][]string{}
	note := func() { goroutines[strings.Fields(string(debug.Stack()))[1]] = true }
	s := newSite(t, "", standardRules+`digi.every(1, function() print("tick") end)`)
	s.onEvent = func(e core.Event) {
		if note(); e.Decision != nil {
			f := e.Decision.Packet.Frame
			order[f.Source.Call] = append(order[f.Source.Call], f.Info())
		}
	}
	s.start()
	s.repeats("from an idle station's TNC")
	var running sync.WaitGroup
	for caller := range callers {
		running.Go(func() {
			for i := range each {
				s.Hear(core.Reception{Port: "vhf", Data: fake.Frame(t, fmt.Sprintf("N%dXYZ>APRS:>%03d", caller, i)).Bytes()})
				s.Post(note)
				s.clock.Pass(time.Second)
				s.Reload()
			}
		})
	}
	running.Wait()
	s.do(func(*State) { note() })
	s.stop()
	if len(goroutines) != 1 {
		t.Errorf("the engine ran on the goroutines %v", goroutines)
	}
	for caller := range callers {
		if got := order[fmt.Sprintf("N%dXYZ", caller)]; len(got) != each || !slices.IsSorted(got) {
			t.Errorf("caller %d's frames were decided as %v", caller, got)
		}
	}
}

func TestAPanicIsReportedAndSurvived(t *testing.T) {
	t.Parallel()
	s := newSite(t, "", standardRules).start()
	s.do(func(*State) { panic("a fault") })
	s.await("internal error, please report it: a fault")
	s.repeats("still here")
}

func TestAScriptEndsTheStation(t *testing.T) {
	t.Parallel()
	s := newSite(t, "", standardRules+`digi.after(5, function() digi.exit(3) end) digi.on("stop", function() print("bye") end)`).start()
	s.clock.Pass(5 * time.Second)
	if err := fake.Receive(t, s.ended, "the end"); !errors.Is(err, Exit{3}) {
		t.Errorf("Run gave %v", err)
	}
	s.await("bye")
}

func TestNobodyWaitsForABusyOrStoppedStationForGood(t *testing.T) {
	t.Parallel()
	s := newSite(t, "", standardRules).start()
	release := make(chan struct{})
	s.Post(func() { <-release })
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := s.Do(ctx, func(*State) {}); !errors.Is(err, context.Canceled) {
		t.Errorf("Do on a busy station gave %v", err)
	}
	close(release)
	s.stop()
	for range 2 * inboxSize {
		s.Post(func() { t.Error("a task ran after the end") })
	}
	for _, err := range []error{s.Do(t.Context(), func(*State) {}), s.ReloadNow(t.Context())} {
		if !errors.Is(err, errStopped) {
			t.Errorf("a stopped station gave %v", err)
		}
	}
}

func TestTheHeardListIsSavedOnTheClockAndAtTheEnd(t *testing.T) {
	t.Parallel()
	s := newSite(t, "", standardRules).start()
	s.repeats("first")
	if _, saved := s.store.Get(heardBucket, "N0ABC vhf"); saved {
		t.Error("the list was saved before its time")
	}
	s.clock.Pass(heardInterval)
	fake.Eventually(t, "the list to be saved", func() bool { _, saved := s.store.Get(heardBucket, "N0ABC vhf"); return saved })
	s.repeats("second")
	last := s.clock.Now()
	s.stop()
	s.start().do(func(state *State) {
		if list := slices.Collect(state.Engine.HeardList()); len(list) != 1 || list[0].Count != 2 || !list[0].Last.Equal(last) {
			t.Errorf("restored %+v", list)
		}
	})
}

// hold keeps the engine busy until the function that it returns is called.
func (s *site) hold() (release func()) {
	held, released := make(chan struct{}), make(chan struct{})
	s.Post(func() { close(held); <-released })
	<-held
	return func() { close(released) }
}

func (s *site) hear(port, packet string) {
	s.Hear(core.Reception{Port: port, Data: fake.Frame(s.t, packet).Bytes()})
}

const internetPort = "[ports.is]\ntype = 'aprs-is'\naddress = '127.0.0.1:1'\npasscode = 12345\n"

func TestARadioFrameGoesBeforeTheInternetTimersAndTasks(t *testing.T) {
	t.Parallel()
	s, before, decided := newSite(t, internetPort, standardRules+`for _ = 1, 50 do digi.after(1, function() print("timer") end) end`), 0, false
	s.onEvent = func(e core.Event) {
		if decided = decided || e.Sent != nil; !decided && (e.Decision != nil && e.Decision.Port == "is" || e.Notice != nil && e.Notice.Text == "timer") {
			before++
		}
	}
	release := s.start().hold()
	for i := range 50 {
		s.hear("is", fmt.Sprint("N0FAR>APRS:>", i))
		s.Notify(core.LevelInfo, "test", "timer")
	}
	s.hear("vhf", "N0ABC>APRS,WIDE1-1:>urgent")
	s.clock.Pass(time.Second)
	release()
	s.tnc.Expect(0, "N0ABC>APRS,N0DIG-1*:>urgent")
	for range 100 {
		s.await("timer")
	}
	if s.stop(); before > 1 {
		t.Errorf("%d other things came first", before)
	}
}

func TestARepeatsAgeCountsFromWhenItWasHeard(t *testing.T) {
	t.Parallel()
	s := newSite(t, "", standardRules).start()
	release := s.hold()
	s.hear("vhf", "N0ABC>APRS,WIDE1-1:>stale")
	s.clock.Pass(11 * time.Second)
	release()
	s.await("waited over 10 s")
	s.repeats("fresh")
}
