package rules

import "digid/internal/hardware/gpio"

// UseGPIO stands in for the machine's lines.
func (h *Host) UseGPIO(opener gpio.Opener) { h.gpio = opener }
