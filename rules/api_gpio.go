package rules

import (
	"errors"
	"fmt"
	"math"

	lua "github.com/yuin/gopher-lua"

	"digid/internal/hardware/gpio"
)

const maxGPIOLine = 65535

var gpioPulls = map[string]gpio.Pull{"": gpio.PullAsIs, "up": gpio.PullUp, "down": gpio.PullDown}

var errLineReleased = errors.New("the script has been stopped, and no longer has its GPIO line")

var gpioClass = &class{name: "a GPIO line", methods: map[string]function{
	"get": func(sc *script, L *lua.LState) int {
		sc.mustBeRunning(L, "a GPIO line")
		on, err := receiver[*gpioClaim](L).get()
		if err != nil {
			return sc.results(L, nil, err)
		}
		return sc.results(L, on)
	},
	"set": func(sc *script, L *lua.LState) int {
		sc.mustBeRunning(L, "a GPIO line")
		claim := receiver[*gpioClaim](L)
		if !claim.output {
			L.RaiseError("GPIO %s is an input; ask for it with output = true", claim.pin)
		}
		on := L.CheckBool(2)
		// The script is told whether it worked, so the line is set at once, and set back if the call is stopped.
		if claim.open() == nil {
			if _, again := noted[bool](sc.effects, claim.held); !again {
				was := claim.held.on
				sc.effects.note(claim.held, was)
				sc.onDiscard(func() { _ = claim.set(was) }) // a line that fails is opened again at its next use
			}
		}
		if err := claim.set(on); err != nil {
			return sc.results(L, nil, err)
		}
		return sc.results(L, true)
	},
}}

func digiGPIO(sc *script, L *lua.LState) int {
	sc.mustBeLoading(L, "digi.gpio")
	args := readFields(L, "digi.gpio", L.CheckTable(1), "line", "chip", "active_low", "pull", "output", "on")
	line := args.number("line", -1)
	if line < 0 || line > maxGPIOLine || line != math.Trunc(line) {
		L.RaiseError("a GPIO line is a whole number from 0, such as 17")
	}
	pull, known := gpioPulls[args.text("pull", "")]
	if !known {
		L.RaiseError(`pull must be "up" or "down"`)
	}
	claim := &gpioClaim{host: sc.set.host, wiring: wiring{
		pin:    gpio.Pin{Chip: args.text("chip", ""), Line: int(line), ActiveLow: args.flag("active_low", false), Pull: pull},
		output: args.flag("output", false),
	}, first: args.flag("on", false)}
	sc.keepOpen(L, claim, claim.release)
	sc.change(func() { _ = claim.open() }) // each use tries again, and says why it fails
	return sc.results(L, sc.wrap(gpioClass, claim))
}

type wiring struct {
	pin    gpio.Pin
	output bool
}

// heldLine belongs to the host and not to a set, so that an output keeps its level across a reload.
type heldLine struct {
	wiring
	line   gpio.Line // nil until it opens, after a failure, and on a virtual clock
	on     bool      // what an output was last set to
	claims int
}

func (l *heldLine) close() {
	if l.line != nil {
		_ = l.line.Close() // there is nothing more to do with it
		l.line = nil
	}
}

// gpioClaim is one script's use of a line.
type gpioClaim struct {
	wiring
	host     *Host
	first    bool // the level of an output that nobody held before
	held     *heldLine
	released bool
}

// join claims the host's line. An input may share a line that is an output. Any other difference in wiring
// is allowed only if nobody uses the line.
func (c *gpioClaim) join() error {
	held := c.host.lines[c.pin.String()]
	switch {
	case held == nil:
		held = &heldLine{wiring: c.wiring, on: c.first}
		c.host.lines[c.pin.String()] = held
	case held.wiring == c.wiring:
	case held.claims == 0:
		held.close()
		if !held.output {
			held.on = c.first
		}
		held.wiring = c.wiring
	case c.output || !held.output:
		return fmt.Errorf("GPIO %s: a script uses it with other settings", c.pin)
	}
	held.claims++
	c.held = held
	return nil
}

func (c *gpioClaim) open() (err error) {
	if c.released {
		return errLineReleased
	}
	if c.held == nil {
		if err := c.join(); err != nil {
			return err
		}
	}
	switch held := c.held; {
	case held.line != nil || !c.host.live():
	case held.output:
		held.line, err = c.host.gpio.Output(held.pin, held.on)
	default:
		held.line, err = c.host.gpio.Input(held.pin)
	}
	return err
}

func (c *gpioClaim) get() (on bool, err error) {
	if err := c.open(); err != nil {
		return false, err
	}
	held := c.held
	if on = held.output && held.on; !held.output && held.line != nil {
		if on, err = held.line.Get(); err != nil {
			held.close()
		}
	}
	return on != (held.pin.ActiveLow != c.pin.ActiveLow), err
}

func (c *gpioClaim) set(on bool) error {
	if err := c.open(); err != nil {
		return err
	}
	if c.held.line != nil {
		if err := c.held.line.Set(on); err != nil {
			c.held.close()
			return err
		}
	}
	c.held.on = on
	return nil
}

// release gives up the claim. The line is closed a moment later, unless the reloaded scripts have
// claimed it by then.
func (c *gpioClaim) release() {
	held, name := c.held, c.pin.String()
	if c.held, c.released = nil, true; held == nil {
		return
	}
	held.claims--
	c.host.engine.After(minDelay, func() {
		if held.claims == 0 && c.host.lines[name] == held {
			held.close()
			delete(c.host.lines, name)
		}
	})
}
