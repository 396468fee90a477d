package main

import (
	"os"
	"runtime/debug"
)

// heapLimit is where garbage is collected as often as it takes, so that a script that leaks costs no more than it holds.
const heapLimit = 96 << 20

// tuneCollector lets the heap grow by so many percent between collections, unless the user has said otherwise.
func tuneCollector(percent int) {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(percent)
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(heapLimit)
	}
}
