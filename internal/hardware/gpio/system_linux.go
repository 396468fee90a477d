package gpio

import (
	"errors"
	"fmt"
	"io/fs"
	"syscall"

	"github.com/warthog618/go-gpiocdev"
)

// Input implements [Opener].
func (System) Input(pin Pin) (Line, error) {
	switch pin.Pull {
	case PullUp:
		return request(pin, gpiocdev.AsInput, gpiocdev.WithPullUp)
	case PullDown:
		return request(pin, gpiocdev.AsInput, gpiocdev.WithPullDown)
	default:
		return request(pin, gpiocdev.AsInput)
	}
}

// Output implements [Opener].
func (System) Output(pin Pin, on bool) (Line, error) {
	return request(pin, gpiocdev.AsOutput(value(on)))
}

// Chips lists the controllers that this user may open.
func Chips() []Chip {
	var chips []Chip
	for _, name := range gpiocdev.Chips() {
		if chip, err := gpiocdev.NewChip(name); err == nil {
			chips = append(chips, Chip{Name: chip.Name, Label: chip.Label, Lines: chip.Lines()})
			_ = chip.Close()
		}
	}
	return chips
}

func request(pin Pin, options ...gpiocdev.LineReqOption) (Line, error) {
	options = append(options, gpiocdev.WithConsumer("digid"), gpiocdev.LevelOption(pin.ActiveLow))
	line, err := gpiocdev.RequestLine(pin.chip(), pin.Line, options...)
	switch {
	case err == nil:
		return systemLine{pin, line}, nil
	case errors.Is(err, fs.ErrNotExist):
		err = errors.New(`there is no such chip; "digid devices" lists them`)
	case errors.Is(err, fs.ErrPermission):
		err = fmt.Errorf("%w; add this user to the group gpio", err)
	case errors.Is(err, syscall.EBUSY):
		err = errors.New("the line is already in use")
	}
	return nil, pin.fail(err)
}

type systemLine struct {
	pin  Pin
	line *gpiocdev.Line
}

func (l systemLine) Get() (bool, error) {
	v, err := l.line.Value()
	if err != nil {
		return false, l.pin.fail(err)
	}
	return v != 0, nil
}

func (l systemLine) Set(on bool) error {
	if err := l.line.SetValue(value(on)); err != nil {
		return l.pin.fail(err)
	}
	return nil
}

func (l systemLine) Close() error { return l.line.Close() }

func value(on bool) int {
	if on {
		return 1
	}
	return 0
}
