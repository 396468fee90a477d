package sound

import "digid/internal/hardware/gpio"

// lamp is the carrier-detect LED. If it fails, it says so and stays dark: the radio works without it.
// The zero value is no LED.
type lamp struct {
	line gpio.Line
	lit  bool
	warn func(format string, args ...any)
}

func openLamp(d Driver, l listener) lamp {
	if d.CarrierLED == (gpio.Pin{}) {
		return lamp{}
	}
	board := d.Board
	if board == nil {
		board = gpio.System{}
	}
	led := lamp{warn: l.Warn}
	var err error
	led.line, err = board.Output(d.CarrierLED, false)
	led.check(err)
	return led
}

func (l *lamp) show(carrier bool) {
	if l.line != nil && carrier != l.lit {
		l.lit = carrier
		l.check(l.line.Set(carrier))
	}
}

func (l *lamp) check(err error) {
	if err != nil {
		l.warn("the carrier-detect LED does not work: %v", err)
		l.close()
	}
}

func (l *lamp) close() {
	if l.line != nil {
		_ = l.line.Set(false)
		_ = l.line.Close()
		l.line = nil
	}
}
