package atlas

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"digid/core"
	"digid/internal/store"
)

func TestRoutesNameTheDigipeaters(t *testing.T) {
	for path, want := range map[string]string{
		"": "", ",WIDE2-2": "", ",N0ONE*,WIDE2-1": "N0ONE", ",N0ONE,WIDE1,N0TWO-2,WIDE2*": "N0ONE,N0TWO-2",
		",WIDE1*,WIDE2-1": "?", ",WIDE3-2": "?", ",RELAY,N0ONE*": "?,N0ONE", ",N0ONE,WIDE1,WIDE2*": "N0ONE,?", ",HILL*": "HILL",
	} {
		r := fresh(t)
		r.hear("N0ABC>APRS" + path + ":" + north(100))
		if got := r.mark("station N0ABC").Trail[0].Routes; !slices.Equal(got, []string{want}) {
			t.Errorf("%s gave %q, want %q", path, got, want)
		}
	}
}

func TestALateCopyAddsItsRouteAndDoesNotTurnTheTrailBack(t *testing.T) {
	r := fresh(t)
	r.hear("N0ABC>APRS:" + north(100) + "first")
	r.pass(40 * time.Second)
	r.hear("N0ABC>APRS:"+north(200)+"second", "N0ABC>APRS,N0FAR*:"+north(100)+"first")
	r.hearInternet("N0ABC>APRS,qAR,N0GW:" + north(100) + "first")
	m := r.mark("station N0ABC")
	if len(m.Trail) != 2 || !slices.Equal(m.Trail[0].Routes, []string{"", "N0FAR"}) || m.Comment != "second" || m.Internet {
		t.Errorf("got %+v", m)
	}
}

func TestTrailsFollowMovementOnly(t *testing.T) {
	for name, c := range map[string]struct {
		place       func(i int) int
		least, most int
	}{
		"at home":         {func(int) int { return 100 }, 1, 1},
		"a wandering GPS": {func(i int) int { return 100 + i%3 }, 2, 2},
		"a slow walk":     {func(i int) int { return 100 + i }, 30, 36},
		"a long drive":    {func(i int) int { return 100 * i }, 50, 50},
	} {
		r := fresh(t)
		for i := range 100 {
			r.pass(3 * time.Minute)
			r.hear("N0ABC>APRS:" + north(c.place(i)))
		}
		trail := r.mark("station N0ABC").Trail
		if last := trail[len(trail)-1]; len(trail) < c.least || len(trail) > c.most || last.At != r.now() || last.Latitude != float32(48+float64(c.place(99))/6000) {
			t.Errorf("%s left %d points, the last %+v", name, len(trail), last)
		}
	}
}

func TestWhoElseRepeatedAStation(t *testing.T) {
	r := fresh(t)
	r.hear("N0ONLY>APRS,WIDE1-1:>a", "N0ONLY>APRS,N0DIG-1,N0FAR*:>a", // the other only passed on this station's repeat
		"N0BOTH>APRS,WIDE1-1:>b", "N0BOTH>APRS,N0FAR*:>b", "N0MUTE>APRS,WIDE2-2:>c", "N0DIM>APRS,WIDE3-2:>d")
	for call, want := range map[string][2]bool{"N0ONLY": {true, false}, "N0BOTH": {true, true}, "N0MUTE": {}, "N0DIM": {false, true}} {
		if m := r.mark("station " + call); [2]bool{m.Repeated != 0, m.Shared != 0} != want {
			t.Errorf("%s: %+v", call, m)
		}
	}
}

func TestObjectsGatedStationsAndWhatIsNoPlace(t *testing.T) {
	r := fresh(t)
	r.hear("N0CLB>APRS:;N0CLB    *111111z4806.00N/01628.00E;camp", "N0GW>APRS:}N0NET>APRS,TCPIP,N0GW*:"+north(900),
		"N0NEW>APRS:!0000.00N/00000.00E>", "N0DIG-1>APRS,N0FAR*:"+north(0), "N0WX>APRS:_01010800c220s004g009t050", "N0WX>APRS:>calm<0x1b>"+strings.Repeat("x", 200))
	r.hearInternet("N0CHAT>APRS,TCPIP*:>no place")
	if m := r.mark("object N0CLB"); m.Owner != "N0CLB" || m.Comment != "camp" || len(r.mark("station N0CLB").Trail) > 0 {
		t.Errorf("the object is %+v", m)
	}
	if m := r.mark("station N0NET"); !m.Internet || m.Ports[0].Direct != 0 || len(m.Trail) != 1 || len(r.mark("station N0GW").Trail) > 0 {
		t.Errorf("the gated station is %+v", m)
	}
	if m := r.mark("station N0WX"); *m.Weather.TemperatureC != 10 || m.Status != "calm<0x1b>"+strings.Repeat("x", 155)+"…" {
		t.Errorf("the weather station is %+v", m)
	}
	if len(r.mark("station N0NEW").Trail) > 0 || r.mark("station N0DIG-1") != nil || r.mark("station N0CHAT") != nil || len(r.View().Coverage) > 0 {
		t.Errorf("something has a place that should have none: %+v", r.View())
	}
	r.hear("N0CLB>APRS:;N0CLB    _111111z4806.00N/01628.00E;")
	if v := r.View(); r.mark("object N0CLB") != nil || len(v.Removed) != 1 || v.Removed[0].ID != "object N0CLB" {
		t.Errorf("after its removal: %+v", v)
	}
}

func TestTheInternetPushesOutNoNeighbour(t *testing.T) {
	r := fresh(t)
	for i := range 2600 {
		r.hear(fmt.Sprintf("R%d>APRS:%s", i, north(i)))
	}
	for i := range 2000 {
		r.hearInternet(fmt.Sprintf("I%d>APRS,TCPIP*:%s", i, north(i)))
	}
	r.save()
	if len(r.View().Marks) != 3000 || r.mark("station R99") != nil || r.mark("station R100") == nil || r.mark("station I1499") != nil ||
		len(r.store.Keys(bucket)) != 3001 || len(r.View().Removed) != maxRemoved {
		t.Errorf("%d marks, and %d values stored", len(r.View().Marks), len(r.store.Keys(bucket)))
	}
}

func TestCoverageCountsWhatIsDirectAndOnTheGround(t *testing.T) {
	r := fresh(t)
	r.hear("N0NEAR>APRS:"+north(600), "N0VIA>APRS,N0FAR*:"+north(6000), "N0BAL>APRS:!4900.00N/01600.00EO", "N0SAT>APRS:!4900.00N101600.00ES",
		"N0HIGH>APRS:"+north(6000)+"/A=020000", "N0LOST>APRS:!6000.00N/01600.00E>", "N0HAZY>APRS:!49  .  N/016  .  E-", "N0EAST>APRS:!4759.00N/01630.00E-")
	var got []string
	for _, reach := range r.View().Coverage {
		got = append(got, fmt.Sprintf("%s %d %.0f", reach.Call, reach.Sector, reach.Km))
	}
	if want := []string{"N0NEAR 0 11", "N0EAST 9 37"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	moved := *r.engine.Position()
	moved.Latitude -= 0.1
	r.engine.SetPosition(&moved)
	if r.hear("N0NEAR>APRS:" + north(0)); len(r.View().Coverage) != 1 {
		t.Errorf("after a move it is %+v", r.View().Coverage)
	}
}

func TestARestartKeepsTimesAndWritesNothingAgain(t *testing.T) {
	r := fresh(t)
	r.zero = time.Unix(0, 0) // the clock is set only after the first packet
	r.hear("N0ABC>APRS,WIDE1-1:" + north(100))
	r.zero = morning
	r.pass(time.Hour)
	r.hear("N0ABC>APRS,N0FAR*:" + north(200))
	r.save()

	again := newRig(t, r.store, morning.Add(3*time.Hour))
	m := again.mark("station N0ABC")
	if m.Trail[0].At.Uptime() != -3*time.Hour || m.Repeated != m.Trail[0].At || m.Last().Uptime() != -2*time.Hour || m.Trail[1].Routes[0] != "N0FAR" ||
		again.View().Coverage[0].At != m.Repeated {
		t.Errorf("got %+v", m)
	}
	r.store.Delete(bucket, "station N0ABC")
	if again.save(); len(r.store.Keys(bucket)) != 1 {
		t.Error("a mark that had not changed was written")
	}
	r.hear("N0ABC>APRS:>here")
	r.save()
	if early := newRig(t, r.store, time.Unix(0, 0)); early.mark("station N0ABC").Last() != early.now() {
		t.Error("a clock that is not set left a time in the future")
	}
	late := newRig(t, r.store, morning.Add(7*24*time.Hour+2*time.Hour))
	if late.save(); len(late.View().Marks)+len(late.View().Coverage) > 0 || len(r.store.Keys(bucket)) != 1 {
		t.Errorf("after a week there is still %+v", late.View())
	}
}

// For any traffic: the trail and the coverage stay bounded, the farthest is never lost, and a view does not change.
func TestAnyDriveKeepsItsBounds(t *testing.T) {
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == seed.DefValue {
		_ = seed.Value.Set("1") // it is a number
	}
	rapid.Check(t, func(t *rapid.T) {
		r, farthest := newRig(t, store.Memory(), morning), 0
		for _, place := range rapid.SliceOfN(rapid.IntRange(1, 9000), 1, 80).Draw(t, "places") {
			view := r.View()
			before := printed(view)
			r.pass(time.Duration(rapid.IntRange(0, 200).Draw(t, "seconds")) * time.Second)
			r.hear("N0ABC>APRS:" + north(place))
			farthest = max(farthest, place)
			reaches := r.View().Coverage
			if printed(view) != before || len(r.mark("station N0ABC").Trail) > maxTrail || len(reaches) > maxReaches ||
				int(reaches[0].Km/0.0185325+0.5) != farthest {
				t.Fatalf("from %s to %s", before, printed(r.View()))
			}
		}
	})
}

func printed(v View) string {
	text := fmt.Sprint(v.Coverage)
	for _, m := range v.Marks {
		text += fmt.Sprint(*m)
	}
	return text
}

// Whatever is heard, and whatever is in the store, can be saved and comes back.
func FuzzHearAndRestore(f *testing.F) {
	f.Add("N0ABC>APRS,N0FAR*:"+north(5)+"\xff\x1b", `{"name":"X","ports":[{"last":1767254400}],"trail":[{"y":1e30,"t":-9}]}`)
	f.Add("N0ABC>APRS:)\xfe\x00A!4806.00N/01628.00E_220/004g009t054", `null`)
	f.Add("N0GW>APRS:}N0NET>T7SVWT,TCPIP,N0GW*:`2Z4lra>/", `{"name":"X"}`)
	f.Fuzz(func(t *testing.T, packet, stored string) {
		s := store.Memory()
		if err := s.Put(bucket, "station X", []byte(stored)); err != nil {
			t.Skip()
		}
		r := newRig(t, s, morning)
		r.engine.Hear(core.Reception{Port: "vhf", Data: []byte(packet), Text: true})
		r.save()
		again := newRig(t, s, morning)
		for _, m := range r.View().Marks {
			if back := again.mark(m.ID()); back == nil || back.Comment != m.Comment || back.Symbol != m.Symbol || len(back.Trail) != len(m.Trail) {
				t.Errorf("%+v came back as %+v", m, back)
			}
		}
	})
}
