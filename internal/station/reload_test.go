package station

import (
	"strings"
	"sync/atomic"
	"testing"

	"digid/internal/config"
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
	var loads atomic.Int32
	hangs, goOn := make(chan struct{}), make(chan struct{})
	s := newSite(t, "", standardRules)
	s.adapt = func(c *config.Config) {
		if loads.Add(1) == 2 {
			close(hangs)
			<-goOn
			c.Rules = "" // it would bring back the standard rules
		}
	}
	hung := make(chan error, 1)
	s.start().reloads <- hung
	<-hangs
	s.repeats("meanwhile")
	s.write("rules.lua", clubRule)
	s.await("station: reloaded")
	close(goOn)
	if err := fake.Receive(t, hung, "the first reload to end"); err != nil {
		t.Error(err)
	}
	s.repeatsClub("the later save stands")
}

func TestARefusedReloadLeavesTheStoreAlone(t *testing.T) {
	t.Parallel()
	s := newSite(t, "", `digi.store.set("members", "N0ABC")`).start()
	s.write("rules.lua", `local old = digi.store.get("members")
if old then digi.store.set("members", nil) digi.store.set("roster", old:splt(",")) end`)
	if err := s.ReloadNow(t.Context()); err == nil {
		t.Error("the slip loaded")
	}
	if _, kept := s.store.Get("rules", "members"); !kept {
		t.Error("the refused script has deleted a value")
	}
}
