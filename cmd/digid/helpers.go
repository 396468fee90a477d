package main

import (
	"digid/internal/hardware/audio"
	"digid/internal/hardware/ptt"
)

// runHelpers does not return in a process that a station has started to help it.
func runHelpers() {
	audio.Helper.Run()
	ptt.Helper.Run()
}
