// Package ptt keys transmitters, and makes sure that none stays keyed.
//
// A [Switch] is released when it is opened, when it is closed, by [ReleaseAll], by its key-down
// limit, and by a guardian process if this one dies without doing so.
package ptt

import (
	"fmt"
	"time"

	"digid/internal/hardware/gpio"
)

// Method is a way to key a transmitter.
type Method string

// The methods, as the configuration spells them.
const (
	VOX     Method = "vox" // the audio itself keys the radio
	RTS     Method = "rts"
	DTR     Method = "dtr"
	GPIO    Method = "gpio"
	CM108   Method = "cm108"
	Rigctld Method = "rigctld"
)

// Defaults for the zero values of [Settings].
const (
	DefaultLimit    = 30 * time.Second
	DefaultCM108Pin = 3
	DefaultRigctld  = "127.0.0.1:4532"
)

// Settings say how one transmitter is keyed.
type Settings struct {
	Method Method
	// Device is the serial port, the GPIO chip, the hidraw device, or the address of rigctld.
	Device string
	// Pin is the line of a GPIO chip, or the GPIO of a CM108, from 1 to 8.
	Pin int
	// Invert makes the low level key the radio.
	Invert bool
	// Limit is the longest key-down.
	Limit time.Duration
}

// String names the switch in messages.
func (s Settings) String() string {
	if s.Device == "" {
		return "PTT by " + string(s.Method)
	}
	return fmt.Sprintf("PTT by %s on %s", s.Method, s.Device)
}

// SameWire reports whether both settings key the same transmitter.
func (s Settings) SameWire(other Settings) bool {
	return s.Method == other.Method && s.Device == other.Device && s.Pin == other.Pin
}

// line is the wire to one transmitter. It belongs to one goroutine at a time.
type line interface {
	// set keys or releases. After a failure the next call opens the device afresh,
	// so a cable that was plugged in again needs no more than a second try.
	set(keyed bool) error
	close()
}

func newLine(s Settings) (line, error) {
	switch s.Method {
	case VOX:
		return voxLine{}, nil
	case RTS, DTR:
		return serialPorts.claim(s)
	case GPIO:
		return &gpioLine{board: gpio.System{}, pin: gpio.Pin{Chip: s.Device, Line: s.Pin, ActiveLow: s.Invert}}, nil
	case CM108:
		return newCM108Line(s), nil
	case Rigctld:
		return newRigctldLine(s), nil
	}
	return nil, fmt.Errorf("unknown method %q", s.Method)
}

type voxLine struct{}

func (voxLine) set(bool) error { return nil }
func (voxLine) close()         {}

type gpioLine struct {
	board gpio.Opener
	pin   gpio.Pin
	held  gpio.Line
}

func (l *gpioLine) set(keyed bool) (err error) {
	if l.held == nil {
		l.held, err = l.board.Output(l.pin, keyed)
	} else if err = l.held.Set(keyed); err != nil {
		l.close()
	}
	return err
}

func (l *gpioLine) close() {
	if l.held != nil {
		_ = l.held.Close()
		l.held = nil
	}
}
