package rules_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"digid/core"
	"digid/internal/hardware/gpio"
	"digid/internal/test/stationtest"
	"digid/rules"
)

// bench is a station with fake GPIO lines. Its host may be a live one, but the test moves the clock.
type bench struct {
	t      *testing.T
	dir    string
	wires  gpio.Fake
	engine *core.Engine
	host   *rules.Host
	posted chan func()
	log    []string
}

func newBench(t *testing.T, live bool) *bench {
	b := &bench{t: t, dir: t.TempDir(), posted: make(chan func(), 64)}
	b.engine = core.New(core.Environment{
		Clock:    time.Now().Add,
		Transmit: func(core.Transmission) error { return nil },
		Observe: func(e core.Event) {
			if e.Notice != nil {
				b.log = append(b.log, e.Notice.Text)
			}
		},
	})
	options := rules.HostOptions{Dir: b.dir}
	if live {
		options.Post = func(f func()) { b.posted <- f }
	}
	b.host = rules.NewHost(b.engine, options)
	b.host.UseGPIO(&b.wires)
	t.Cleanup(b.host.Close)
	return b
}

func (b *bench) load(tables string) {
	b.t.Helper()
	stationtest.Write(b.t, b.dir, "digid.toml", "position = [49, -72]\n"+stationtest.OnePort+tables)
	c := stationtest.Load(b.t, b.dir)
	sources := c.Sources(nil)
	sources.Now, sources.Uptime = b.engine.Now(), b.engine.Uptime()
	set, err := b.host.Load(sources)
	if err != nil {
		b.t.Fatal(err)
	}
	b.engine.Configure(c.Settings, set)
}

// wait moves the clock, and leaves slow work under way.
func (b *bench) wait(d time.Duration) {
	end := b.engine.Uptime() + d
	for due, ok := b.engine.Next(); ok && due < end; due, ok = b.engine.Next() {
		b.engine.Advance(due)
	}
	b.engine.Advance(end)
}

func (b *bench) settle() {
	for b.host.Busy() {
		(<-b.posted)()
	}
}

func (b *bench) expect(query, want string) {
	b.t.Helper()
	var got string
	b.engine.Ask(core.AskerConsole, "1", query, func(reply string) { got += reply })
	if b.settle(); got != want {
		b.t.Errorf("%s: got %q, want %q\n%q", query, got, want, b.log)
	}
}

func (b *bench) expectLogged(part string, times int) {
	b.t.Helper()
	if got := strings.Count(strings.Join(b.log, "\n"), part); got != times {
		b.t.Errorf("%q was logged %d times, want %d: %q", part, got, times, b.log)
	}
}

func (b *bench) expectWire(line int, high, held bool) {
	b.t.Helper()
	taken, err := b.wires.Input(gpio.Pin{Line: line})
	if err == nil {
		_ = taken.Close() // a fake line always closes
	}
	if got := b.wires.High(gpio.Pin{Line: line}); got != high || (err != nil) != held {
		b.t.Errorf("line %d: high %v and held %v, want %v and %v", line, got, err != nil, high, held)
	}
}

const wired = `[addons.telemetry]
outputs.fan.gpio = 17
outputs.relays = { gpio = [5, 6], active_low = true }
sources.door = { gpio = 27, active_low = true }
sources.fan.gpio = 17
sources.knob.gpio = [20, 21, 22]
analog = [{ source = "knob" }]
bits = [{ source = "door", label = "open" }, { source = "fan" }]
`

func TestGPIOIsReadAndDriven(t *testing.T) {
	b := newBench(t, true)
	b.load(wired)
	b.expectWire(5, true, true)
	b.expect("tlm", "knob 0, door open, fan not on")
	for _, line := range []int{27, 21, 22} {
		b.wires.Drive(gpio.Pin{Line: line}, true)
	}
	b.expect("!out fan on", "fan on")
	b.expect("!out relays x1", "relays 01")
	b.expectWire(17, true, true)
	b.expectWire(6, false, true)
	b.expect("tlm", "knob 6, door not open, fan on")

	b.expect("!out fan pulse", "fan on, pulsed")
	b.expectWire(17, false, true)
	b.wait(time.Second)
	b.expectWire(17, true, true)
	b.host.Close()
	b.expectWire(17, true, false)
}

func TestAnOutputKeepsItsLevelAcrossAReload(t *testing.T) {
	b := newBench(t, true)
	b.load(wired)
	b.expect("!out fan on", "fan on")
	b.expect("!out relays p", "relays 00, pulsed")
	b.expectWire(5, false, true)
	b.load(wired)
	b.expectWire(17, true, true)
	b.expectWire(5, true, true) // the pulse has ended
	b.wait(time.Second)
	b.expect("!out", "fan on, relays 00")

	b.load("[addons.telemetry]\noutputs.fan = { gpio = 17, active_low = true }")
	b.wait(time.Second)
	b.expect("!out fan", "fan on")
	b.expectWire(17, false, true)
	b.expectWire(27, false, false)
}

func TestALineThatIsInUseIsReportedAndTriedAgain(t *testing.T) {
	b := newBench(t, true)
	door, _ := b.wires.Input(gpio.Pin{Line: 27})
	fan, _ := b.wires.Input(gpio.Pin{Line: 17})
	b.load(wired)
	b.expectLogged("output fan: GPIO gpiochip0 line 17: the line is already in use", 1)
	b.wait(time.Minute)
	b.expect("tlm b1", "door unknown")
	b.expect("!out fan on", "fan failed")
	b.expectLogged("sensor door gives no value: GPIO gpiochip0 line 27: the line is already in use", 1)
	_, _ = door.Close(), fan.Close()
	b.expect("tlm b1", "door open")
	b.expect("!out fan on", "fan on")
}

func TestNoLineIsOpenedOnAVirtualClock(t *testing.T) {
	b := newBench(t, false)
	b.load(wired)
	b.expect("!out fan on", "fan on")
	b.expect("tlm b", "door not open, fan on")
	b.expectWire(17, false, false)
	b.expectWire(27, false, false)
}

func TestOldFilesAreStale(t *testing.T) {
	b := newBench(t, true)
	for name, text := range map[string]string{"volts": "12.6", "wxnow.txt": "272/010g016t069"} {
		stationtest.Write(t, b.dir, name, text)
		if err := os.Chtimes(filepath.Join(b.dir, name), time.Time{}, time.Now().Add(-2*time.Hour)); err != nil {
			t.Fatal(err)
		}
	}
	b.load(`[addons.weather]
[addons.telemetry]
sources = { old = { file = "volts" }, kept = { file = "volts", max_age = "3h" } }
analog = [{ source = "old" }, { source = "kept" }]`)
	b.wait(time.Second)
	b.settle()
	b.expect("tlm", "old unknown, kept 12.6")
	b.expect("wx", "No weather data")
	b.expectLogged("is stale", 2)

	stationtest.Write(t, b.dir, "volts", "12.7")
	b.wait(30 * time.Second)
	b.settle()
	b.expect("tlm", "old 12.7, kept 12.7")
}

func TestAReadingThatDoesNotComeBackEndsTheOldOne(t *testing.T) {
	b := newBench(t, true)
	stationtest.Write(t, b.dir, "volts", "12.6")
	b.load("[addons.telemetry]\nsources.v = { file = 'volts', every = 1 }\nanalog = [{ source = 'v' }]")
	b.wait(time.Second / 2)
	b.settle()
	b.wait(20 * time.Minute) // the next result is not taken, as if the sensor hung
	b.expect("tlm", "v unknown")
	b.expectLogged("volts has not answered for over 30 s", 1)
	b.expect("tlm", "v 12.6")
}
