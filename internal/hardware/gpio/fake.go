package gpio

import (
	"errors"
	"io/fs"
	"sync"
)

// Fake is an [Opener] with every line of every chip, in memory. The zero value has them all low.
type Fake struct {
	mu    sync.Mutex
	wires map[string]*wire
}

type wire struct{ high, held bool }

// wire needs f.mu.
func (f *Fake) wire(pin Pin) *wire {
	if f.wires == nil {
		f.wires = map[string]*wire{}
	}
	if f.wires[pin.String()] == nil {
		f.wires[pin.String()] = &wire{}
	}
	return f.wires[pin.String()]
}

// High reports the electrical level of a line, whatever pin.ActiveLow says.
func (f *Fake) High(pin Pin) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.wire(pin).high
}

// Drive sets the electrical level of a line, as a switch wired to it would.
func (f *Fake) Drive(pin Pin, high bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.wire(pin).high = high
}

// Input implements [Opener].
func (f *Fake) Input(pin Pin) (Line, error) { return f.take(pin, false, false) }

// Output implements [Opener].
func (f *Fake) Output(pin Pin, on bool) (Line, error) { return f.take(pin, true, on) }

func (f *Fake) take(pin Pin, output, on bool) (Line, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	w := f.wire(pin)
	if w.held {
		return nil, pin.fail(errors.New("the line is already in use"))
	}
	w.held = true
	if output {
		w.high = on != pin.ActiveLow
	}
	return &fakeLine{fake: f, pin: pin, wire: w, output: output}, nil
}

type fakeLine struct {
	fake   *Fake
	pin    Pin
	output bool
	wire   *wire // nil once closed; guarded by fake.mu
}

func (l *fakeLine) Get() (bool, error) {
	l.fake.mu.Lock()
	defer l.fake.mu.Unlock()
	if l.wire == nil {
		return false, l.pin.fail(fs.ErrClosed)
	}
	return l.wire.high != l.pin.ActiveLow, nil
}

func (l *fakeLine) Set(on bool) error {
	l.fake.mu.Lock()
	defer l.fake.mu.Unlock()
	switch {
	case l.wire == nil:
		return l.pin.fail(fs.ErrClosed)
	case !l.output:
		return l.pin.fail(errors.New("the line is an input"))
	}
	l.wire.high = on != l.pin.ActiveLow
	return nil
}

func (l *fakeLine) Close() error {
	l.fake.mu.Lock()
	defer l.fake.mu.Unlock()
	if l.wire != nil {
		l.wire.held, l.wire = false, nil
	}
	return nil
}
