// Package gpio reads and drives single lines of the Linux GPIO character device.
package gpio

import (
	"fmt"
	"strconv"
)

// DefaultChip has the header pins of a Raspberry Pi.
const DefaultChip = "gpiochip0"

// Pull is the resistor that holds an unconnected input at a level.
type Pull int

// The choices of [Pull]. PullAsIs leaves the board's setting alone.
const (
	PullAsIs Pull = iota
	PullUp
	PullDown
)

// Pin names a line and says how it is wired.
type Pin struct {
	// Chip is a name such as "gpiochip0" or a path; empty is [DefaultChip].
	Chip string
	// Line is the offset on the chip: the BCM number on a Raspberry Pi.
	Line int
	// ActiveLow makes "on" the low level.
	ActiveLow bool
	// Pull applies to inputs.
	Pull Pull
}

func (p Pin) chip() string {
	if p.Chip == "" {
		return DefaultChip
	}
	return p.Chip
}

// String returns, for example, "gpiochip0 line 17".
func (p Pin) String() string { return p.chip() + " line " + strconv.Itoa(p.Line) }

func (p Pin) fail(err error) error { return fmt.Errorf("GPIO %s: %w", p, err) }

// Line is a line that this process holds until Close. After Close, Get and Set fail.
type Line interface {
	// Get reports whether the line is on.
	Get() (bool, error)
	// Set turns an output on or off.
	Set(on bool) error
	Close() error
}

// Opener hands out lines, each to one holder at a time. It is [System] or a [Fake].
type Opener interface {
	Input(pin Pin) (Line, error)
	// Output takes the line and gives it its first state in one step, with no glitch.
	Output(pin Pin, on bool) (Line, error)
}

// System is the machine's own GPIO.
type System struct{}

// Chip describes a GPIO controller.
type Chip struct {
	Name, Label string
	Lines       int
}
