package station

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"digid/core"
	"digid/internal/test/fake"
)

var faultSeeds = flag.Int("seeds", 3, "how many mixes of faults to run")

// faultyScripts go wrong on the packets of N0BAD, on those from the internet, or by themselves.
var faultyScripts = []string{
	`digi.route(function(p) while p.source == "N0BAD" do end end)`,
	`digi.route(function(p) while p.medium == "internet" and p.info:find("flood") do end end)`,
	`digi.route(function(p) return p.source == "N0BAD" and p.sorce end)`,
	`digi.route(function(p) if p.medium == "internet" then return p:to("vhf"):new(digi.call) end end)`,
	`digi.route(function(p) if p.port == "fast" then return p:to("vhf"):new(digi.call) end end)`,
	`digi.on("heard", function(p) if p.source == "N0BAD" then (("a"):rep(5000)):find(".-.-.-.-b") end end)`,
	`digi.on("heard", function(p) if p.info:find("flood") then for _ = 1, 5e4 do end end end)`,
	`digi.on("heard", function(p) while p.source == "N0BAD" do digi.send(">loop") end end)`,
	`digi.on("heard", function(p) if p.source == "N0BAD" then for i = 1, 300 do digi.send(">many " .. i, { beacon = true }) end end end)`,
	`digi.on("heard", function(p) if p.source == "N0BAD" then for _ = 1, 100 do digi.beacon() end end end)`,
	`digi.on("heard", function(p) while p.source == "N0BAD" do digi.emit("bad.news") end end) digi.on("bad.news", function() while true do end end)`,
	`local kept = {} digi.on("heard", function(p) if p.info:find("flood") then kept[#kept + 1] = p.info:rep(1e5) end end)`,
	`digi.on("heard", function(p) if p.info:find("flood") then digi.store.set(p.info, p.info:rep(9e4)) end end)`,
	`digi.on("sent", function(p) digi.send(">again", { ports = "vhf" }) end)`,
	`digi.on("send", function(p) while p.info:find("^>many") do end end)`,
	`digi.query("list", function(q) while true do q:reply("line") end end)`,
	`for _ = 1, 20 do digi.every(7, function() while true do end end) end`,
	`local function again() digi.message { to = "N0SYS", text = "x", repeats = { 1, 2, 3 } } digi.after(1, again) end again()`,
}

// workClock adds the processor time of the engine's thread to a clock that the test moves.
// So scripts take time, but a busy machine does not make a packet late.
type workClock struct {
	*fake.Clock
	thread atomic.Int32
	began  time.Duration
}

// adopt is called on the goroutine that will run the engine.
func (c *workClock) adopt() {
	runtime.LockOSThread()
	c.began = threadTime(int32(unix.Gettid()))
	c.thread.Store(int32(unix.Gettid()))
}

func threadTime(thread int32) time.Duration {
	const perThreadClock = 6 // see clock_getcpuclockid(3)
	var t unix.Timespec
	_ = unix.ClockGettime(^thread<<3|perThreadClock, &t) // it fails only once the thread has ended
	return time.Duration(t.Nano())
}

func (c *workClock) worked() time.Duration {
	if thread := c.thread.Load(); thread != 0 {
		return threadTime(thread) - c.began
	}
	return 0
}

func (c *workClock) Uptime() time.Duration { return c.Clock.Uptime() + c.worked() }

func (c *workClock) Alarm(due time.Duration) <-chan time.Time { return c.Clock.Alarm(due - c.worked()) }

// mix is one run of random faults. The fields below site belong to the engine's goroutine until it has stopped.
type mix struct {
	*site
	random *rand.Rand
	work   *workClock
	// undecided counts the packets that the station has been given and has not decided.
	undecided atomic.Int32
	packets   int
	probes    int

	slowest  time.Duration
	repeated int
	sent     []core.Event
}

const faultyStation = `[[beacons]]
text = ">beacon"
ports = ["vhf"]
interval = "2m"
offset = 0
[ports.fast]
type = "kiss-tcp"
address = "127.0.0.1:2"
baud = 9600
[addons.a]
[addons.b]
[addons.c]
` + internetPort

func TestNoMixOfFaultsSilencesTheStationOrJamsTheChannel(t *testing.T) {
	for seed := range *faultSeeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			m := &mix{site: newSite(t, faultyStation, ""), random: rand.New(rand.NewPCG(uint64(7+seed), 13))}
			m.work = &workClock{}
			m.ownClock = func(c *fake.Clock) Clock { m.work.Clock = c; m.work.adopt(); return m.work }
			m.onEvent = m.observe
			m.writeScripts()
			m.start()
			for step := range 45 {
				m.disturb(step)
				m.probes++
				m.give("vhf", 1, "N0ABC>APRS,WIDE1-1:>probe %d")
				m.settle()
				m.clock.Pass(time.Duration(1+m.random.IntN(10)) * time.Second)
			}
			m.checkMemory()
			var end time.Duration
			m.do(func(state *State) { end = state.Engine.Uptime() })
			m.stop()
			m.check(end)
		})
	}
}

func (m *mix) writeScripts() {
	for _, name := range []string{"rules.lua", "addons/a.lua", "addons/b.lua", "addons/c.lua"} {
		script := ""
		for range 2 {
			script += faultyScripts[m.random.IntN(len(faultyScripts))] + "\n"
		}
		if name == "rules.lua" {
			script += standardRules
		}
		m.t.Logf("%s:\n%s", name, script)
		m.write(name, script)
	}
}

func (m *mix) give(port string, count int, format string) {
	for range count {
		m.packets++
		m.undecided.Add(1)
		m.hear(port, fmt.Sprintf(format, m.packets))
	}
}

func (m *mix) settle() {
	for left := m.undecided.Load(); left > 0; left = m.undecided.Load() {
		fake.Eventually(m.t, "a packet to be decided", func() bool { return m.undecided.Load() < left })
	}
}

func (m *mix) disturb(step int) {
	switch kind := m.random.IntN(5); {
	case step == 15:
		m.refusedReload()
	case step == 25:
		m.checkMemory()
		m.writeScripts()
		_ = m.ReloadNow(m.t.Context()) // the trial may refuse them, and then the old ones go on
	case kind == 0:
		m.give("is", 15, "N0FAR>APRS,TCPIP*:>flood %d")
	case kind == 1:
		m.give("vhf", 2, "N0BAD>APRS,WIDE2-2:>bad %d")
	case kind == 2:
		m.give("vhf", 3, fmt.Sprintf("N%dASK>APRS::N0DIG-1  :list{%%d", m.random.IntN(10)))
	case kind == 3:
		m.give("fast", 5, "N0UHF>APRS:>"+strings.Repeat("long ", 48)+"%d")
	default:
		m.Post(func() {
			for range 20 {
				frame := fake.Frame(m.t, "N0CLI>APRS:>"+strings.Repeat("client ", 30))
				_ = m.state.Engine.Send(core.Transmission{Port: "vhf", Frame: frame, Origin: core.OriginClient})
			}
		})
	}
}

func (m *mix) refusedReload() {
	var before State
	m.do(func(state *State) { before = *state })
	m.write("addons/a.lua", `digi.store.set("refused", true) digi.send(">refused") digi.mute("vhf", true) error("a slip")`)
	if m.ReloadNow(m.t.Context()) == nil {
		m.t.Error("a script with a slip has loaded")
	}
	m.do(func(state *State) {
		_, stored := m.store.Get("addon/a", "refused")
		if port, _ := state.Engine.Port("vhf"); stored || port.Muted || state.Rules != before.Rules {
			m.t.Error("the refused reload has changed the station")
		}
	})
}

func (m *mix) observe(e core.Event) {
	if d := e.Decision; d != nil && !d.Resumed {
		if d.Packet.Medium == core.Radio {
			m.slowest = max(m.slowest, m.radioWait())
		}
		if fate, _ := d.Outcome(); fate == core.FateRepeated && strings.HasPrefix(d.Packet.Frame.Info(), ">probe") {
			m.repeated++
		}
		m.undecided.Add(-1)
	} else if e.Sent != nil && e.Sent.Port == "vhf" {
		m.sent = append(m.sent, e)
	} else if e.Notice != nil && strings.Contains(e.Notice.Text, "internal error") {
		m.t.Error(e.Notice.Text)
	}
}

// checkMemory is generous to a mix in which several scripts leak. Unbounded, one of them alone would hold more.
func (m *mix) checkMemory() {
	var stats runtime.MemStats
	runtime.GC()
	if runtime.ReadMemStats(&stats); stats.HeapAlloc > 128<<20 {
		m.t.Errorf("%d MB are in use", stats.HeapAlloc>>20)
	}
}

func (m *mix) check(end time.Duration) {
	if m.t.Logf("the slowest packet took %v", m.slowest); m.slowest > time.Second || m.repeated != m.probes {
		m.t.Errorf("%d of %d packets were repeated", m.repeated, m.probes)
	}
	port, beacons := m.state.Config.Settings.Ports[0], 0
	for i, first := range m.sent {
		t, used := first.Sent, time.Duration(0)
		if info := t.Frame.Info(); info == ">refused" || info == ">loop" || strings.Contains(info, ":line") {
			m.t.Errorf("%s was sent", t.Frame)
		} else if info == ">beacon" && t.Class == core.ClassBeacon {
			beacons++
		}
		for _, e := range m.sent[i:] {
			if e.Sent.Class == t.Class && e.Uptime-first.Uptime < 290*time.Second { // the governor counts in steps of 10 s
				used += port.Airtime(e.Sent.Frame.Len())
			}
		}
		if limit := port.Limit(t.Class); limit > 0 && used.Minutes() > 5*limit {
			m.t.Fatalf("from %v on, the class %s took %v", first.Uptime, t.Class, used)
		}
		if source := t.Frame.Source.Call; t.Class == core.ClassRepeat && source != "N0ABC" && source != "N0BAD" {
			m.t.Fatalf("%s has no share that limits it", t.Frame)
		}
	}
	if want := int(end/(2*time.Minute)) + 1; beacons < want {
		m.t.Errorf("%d of %d beacons were sent", beacons, want)
	}
}
