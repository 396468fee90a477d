package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// heapLimit is where garbage is collected as often as it takes, so that a script that leaks costs no more than it holds.
const heapLimit = 96 << 20

// tuneCollector lets the heap grow by so many percent between collections, unless the user has said otherwise.
func tuneCollector(percent int) {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(percent)
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		followLiveHeap()
	}
}

// followLiveHeap sets the limit now and after each collection. It stays above what
// is in use, or the station would do little but collect and packets would be late.
func followLiveHeap() {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetMemoryLimit(max(heapLimit, int64(live[0].Value.Uint64())*4/3))
	runtime.AddCleanup(new([32]byte), func(struct{}) { followLiveHeap() }, struct{}{})
}
