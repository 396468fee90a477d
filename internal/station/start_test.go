package station

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"digid/internal/test/fake"
)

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

func TestAStartAfterAFileIsGoneOrSpoilt(t *testing.T) {
	t.Parallel()
	const blockList = `local bad = digi.patterns(assert(digi.read("bad.txt"):match("N0%w+")))
digi.route(function(p) if bad:match(p.source) then return digi.drop("listed") end end)
`
	for name, files := range map[string][3]string{
		"rules":  {"", blockList + standardRules},
		"add-on": {"[addons.club]", standardRules, blockList},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, files[0], files[1])
			s.write("addons/club.lua", files[2])
			s.write("bad.txt", "N0BAD\n")
			s.start().stop()
			for _, spoil := range []func(string) error{os.Remove, func(path string) error { return os.WriteFile(path, nil, 0o644) }} {
				if err := spoil(filepath.Join(s.dir, "bad.txt")); err != nil {
					t.Fatal(err)
				}
				s.start().await("the scripts run as they last loaded")
				s.tnc.Hear(0, "N0BAD>APRS,WIDE1-1:>still blocked")
				s.repeats("on the air")
				s.stop()
			}
		})
	}
}

func TestAStartAfterAStoredValueTripsTheRules(t *testing.T) {
	t.Parallel()
	const rules = `local last = digi.store.get("last")
if last then print("last heard: " .. last) else digi.store.set("last", nil) end
digi.on("heard", function(p)
  print("before", (digi.store.get("last") or {}).text)
  digi.store.set("last", { text = p.info })
  digi.store.sync(print)
end)
`
	s := newSite(t, "", rules+standardRules).start()
	s.repeats("first")
	s.await("true")
	s.stop()
	s.start().await("the rules were loaded without what they have stored")
	s.repeats("second")
	s.await("before >first")
	s.await("false nothing is saved")
	s.write("rules.lua", strings.Replace(rules, ".. last)", ".. last.text)", 1))
	s.await("last heard: >first")
}

func TestAStartWhenTheRulesLoadInNoWay(t *testing.T) {
	t.Parallel()
	s := newSite(t, hourlyBeacon, `assert(os.date("%Y") ~= "1970", "no clock")`+standardRules).start()
	s.tnc.Expect(0, "N0DIG-1>APZDGD:>beacon")
	s.stop()
	s.clock.Set(time.Unix(1e6, 0))
	s.start().await("runs without its rules")
	s.tnc.Expect(0, "N0DIG-1>APZDGD:>beacon")
	s.write("rules.lua", standardRules)
	s.await("station: reloaded")
	s.repeats("mended")
}
