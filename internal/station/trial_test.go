package station

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"digid/core"
	"digid/internal/test/fake"
)

func (s *site) stands(kind string) (stands bool) {
	s.do(func(state *State) {
		stands = slices.ContainsFunc(state.Engine.Problems(), func(p core.Problem) bool { return p.Kind == kind })
	})
	return stands
}

const misspeltBlock = `digi.route(function(p) if p.sorce == "N0BAD" then return digi.drop("nuisance") end end)` + "\n"

func TestARuleThatFailsOnEveryPacketIsRefusedUnlessNothingIsOlder(t *testing.T) {
	t.Parallel()
	s := newSite(t, "", misspeltBlock+standardRules)
	if _, _, err := Check(s.dir); err == nil || !strings.Contains(err.Error(), "rules.lua:1: this rule fails on every packet") {
		t.Errorf("the check gave %v", err)
	}
	s.start().repeats("with nothing older")
	if err := s.ReloadNow(t.Context()); err == nil || !s.stands("files") {
		t.Errorf("the reload gave %v", err)
	}
}

func TestARuleThatWorksOnTheRealTrafficAndStoreIsTaken(t *testing.T) {
	t.Parallel()
	s := newSite(t, "", `digi.store.set("limits", { N0REAL = 1 }) digi.memory.set("limits", { N0REAL = 1 })`+standardRules).start()
	s.tnc.Hear(0, "N0REAL>APRS:>x")
	s.repeats("x")
	s.write("rules.lua", `digi.route(function(p)
  local _ = digi.store.get("limits")[p.source] + digi.memory.get("limits")[p.source] + digi.heard.get(p.source).count
  digi.store.set("tried", true) digi.send(">from the trial") digi.run { "touch", "ran" } digi.mute("vhf", true)
end)
`+standardRules)
	s.await("station: reloaded: of the last 2 packets")
	s.repeats("the trial has sent nothing")
	if _, tried := s.store.Get("rules", "tried"); tried {
		t.Error("the trial has written to the store")
	}
}

func TestTheTrafficOutlastsARestartAndAnInternetFlood(t *testing.T) {
	t.Parallel()
	s := newSite(t, internetPort, standardRules).start()
	for i := range keptRadioPackets + 20 {
		s.repeats(fmt.Sprint(i))
	}
	for i := range 1000 {
		s.hear("is", fmt.Sprint("N0FAR>APRS:>", i))
	}
	fake.Eventually(t, "the flood to pass", func() bool { return len(s.frames.other) == 0 })
	s.stop()
	s.start().do(func(*State) {
		traffic := s.past().Traffic
		if len(traffic) != keptRadioPackets+keptOtherPackets || !strings.HasSuffix(string(traffic[0].Data), ">20") {
			t.Errorf("%d packets, from %q", len(traffic), traffic[0].Data)
		}
	})
}

func TestASaveThatRepeatsNothingIsObeyedAndStandsAsAProblem(t *testing.T) {
	t.Parallel()
	for _, rules := range []string{`digi.route(function() return digi.drop("all") end)` + standardRules, "-- no rule"} {
		s := newSite(t, "[addons.club]", standardRules)
		s.write("addons/club.lua", clubRule)
		s.start().repeats("before")
		s.repeatsClub("before too")
		s.write("rules.lua", rules)
		s.await("0 more are repeated and 1 fewer")
		s.repeatsClub("an add-on does not hide it")
		if !s.stands("repeats-nothing") {
			t.Errorf("%s draws no problem", rules)
		}
		s.write("rules.lua", standardRules)
		if s.await("1 more are repeated"); s.stands("repeats-nothing") {
			t.Error("the problem outlasts the mend")
		}
	}
}

func TestAFillInOrOneNuisanceIsNoProblem(t *testing.T) {
	t.Parallel()
	s := newSite(t, "", `digi.route(function(p) return p.source == "N0BAD" and digi.drop("x") end)
digi.route(require("digi.wide").fill_in())`).start()
	for i := range 3 * missedRepeats {
		s.hear("vhf", fmt.Sprintf("N%dABC>APRS,WIDE2-2:>%d", i%10, i))
		s.hear("vhf", fmt.Sprint("N0BAD>APRS,WIDE1-1:>", i))
	}
	fake.Eventually(t, "the packets to be decided", func() bool { return len(s.frames.radio) == 0 })
	if s.stands("repeats-nothing") {
		t.Error("the problem stands")
	}
}

func TestQuietNightsAreLearnt(t *testing.T) {
	var s silence
	const hour = time.Hour
	now, alarms := time.Duration(0), 0
	for day := range 5 {
		for range 100 {
			now += hour / 10
			s.heard(now)
		}
		if now += 6 * hour; s.problems("vhf", now) != nil {
			alarms = day + 1
		}
	}
	if alarms != 2 || s.problems("vhf", now+48*hour) == nil {
		t.Errorf("the last false alarm was in night %d, and the limit is %v", alarms, s.limit())
	}
}

func TestGoingBackIsNoSurgeAndADropOfEverythingOutlastsARestart(t *testing.T) {
	t.Parallel()
	s := newSite(t, "", standardRules).start()
	for i := range 30 {
		s.repeats(fmt.Sprint(i))
	}
	for _, drop := range []string{`p.info ~= ">1"`, "true"} {
		s.write("rules.lua", `digi.route(function(p) return `+drop+` and digi.drop("x") end)`+standardRules)
		s.await("0 more are repeated")
		if drop == "true" {
			s.stop()
			if !s.start().stands("repeats-nothing") {
				t.Error("the restart has cleared the problem")
			}
		}
		s.write("rules.lua", standardRules)
		if s.await("and 0 fewer"); s.stands("repeats-more") {
			t.Errorf("undoing %s is a problem", drop)
		}
	}
}
