package station

import (
	"testing"
	"time"

	"digid/internal/store"
	"digid/internal/test/fake"
)

func (s *site) marksOnTheMap() (n int) {
	s.do(func(state *State) { n = len(state.Atlas.View().Marks) })
	return n
}

func TestMapIsStoredEachHalfHourAndAtTheEnd(t *testing.T) {
	s := newSite(t, "[web]\nlisten = '127.0.0.1:8073'", standardRules).start() // the site has no service that listens
	stored := func() (n int) {
		s.do(func(*State) { n = len(s.store.Keys("map")) })
		return n
	}
	s.repeats("one")
	s.clock.Pass(29 * time.Minute)
	if s.repeats("two"); stored() != 0 {
		t.Error("the map was stored early")
	}
	s.clock.Pass(time.Minute)
	fake.Eventually(t, "the map to be stored", func() bool { return stored() == 1 })
	s.tnc.Hear(0, "N0NEW>APRS:!4800.00N/01600.00E>")
	s.repeats("three")
	s.stop()
	if n := s.start().marksOnTheMap(); n != 2 {
		t.Errorf("%d marks came back", n)
	}
	if _, err := s.EditState(t.Context(), func(st *store.Store) []string { return st.Clear([]string{"map"}) }); err != nil || s.marksOnTheMap() != 0 {
		t.Errorf("clearing left %d marks: %v", s.marksOnTheMap(), err)
	}
}

func TestAStationWithNoPageKeepsNoMap(t *testing.T) {
	s := newSite(t, "", standardRules).start()
	if s.repeats("one"); s.marksOnTheMap() != 0 {
		t.Error("it has a map")
	}
}
