//go:build !linux

package gpio

import "errors"

var errNotLinux = errors.New("GPIO lines work on Linux only")

// Input implements [Opener].
func (System) Input(pin Pin) (Line, error) { return nil, pin.fail(errNotLinux) }

// Output implements [Opener].
func (System) Output(pin Pin, _ bool) (Line, error) { return nil, pin.fail(errNotLinux) }

// Chips lists the controllers that this user may open.
func Chips() []Chip { return nil }
