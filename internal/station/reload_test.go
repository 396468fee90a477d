package station

import (
	"strings"
	"testing"

	"digid/internal/test/fake"
)

const clubRule = `digi.route(function(p) if p:due() == "CLUB" then return p:swap(digi.call) end end)` + "\n"

func (s *site) repeatsClub(status string) {
	s.t.Helper()
	s.tnc.Hear(0, "N0ABC>APRS,CLUB:>"+status)
	s.tnc.Expect(0, "N0ABC>APRS,N0DIG-1*:>"+status)
}

func TestASaveTakesEffect(t *testing.T) {
	t.Parallel()
	s := newSite(t, "", standardRules).start()
	s.repeats("before")
	s.write("rules.lua", clubRule+standardRules)
	s.await("reloaded")
	s.tnc.Hear(0, "N0ABC>APRS,WIDE1-1:>before") // the duplicate table is kept
	s.repeatsClub("after")
}

func TestARefusedReloadLeavesTheStationRunning(t *testing.T) {
	t.Parallel()
	s := newSite(t, "", clubRule).start()
	s.write("rules.lua", "digi.send('>from the refused script')\ndigi.rout()")
	if err := s.ReloadNow(t.Context()); err == nil || !strings.Contains(err.Error(), "rules.lua:2") {
		t.Errorf("the reload gave %v", err)
	}
	s.repeatsClub("by the old rules")
	s.do(func(state *State) {
		if state.LoadError == nil || state.Reloads != 0 {
			t.Errorf("%d reloads, and the error %v", state.Reloads, state.LoadError)
		}
	})
	s.write("rules.lua", standardRules)
	s.await("station: reloaded")
	s.repeats("mended")
}

func TestALaterSaveOvertakesOneThatHangs(t *testing.T) {
	t.Parallel()
	s := newSite(t, "", standardRules).start()
	s.write("rules.lua", "while true do end")
	hung := make(chan error, 1)
	s.reloads <- hung
	fake.Eventually(t, "the reload to begin", func() bool { return len(s.reloads) == 0 })
	s.repeats("meanwhile")
	s.write("rules.lua", clubRule)
	if err := s.ReloadNow(t.Context()); err != nil {
		t.Fatal(err)
	}
	_ = fake.Receive(t, hung, "the first reload to end") // it may have read either file
	fake.Eventually(t, "the later save to stand", func() (stands bool) {
		s.do(func(state *State) { stands = state.LoadError == nil })
		return stands
	})
	s.repeatsClub("afterwards")
}

func TestBrokenScriptsStartAsTheyLastLoaded(t *testing.T) {
	t.Parallel()
	s := newSite(t, "", "digi.rout()")
	s.launch()
	if err := fake.Receive(t, s.ended, "the end"); err == nil || !strings.Contains(err.Error(), "rules.lua:1") {
		t.Fatalf("rules that never loaded gave %v", err)
	}
	s.write("rules.lua", clubRule)
	s.start().stop()
	s.write("rules.lua", "digi.rout()")
	s.start().await("the scripts run as they last loaded")
	s.repeatsClub("after the power cut")
}
