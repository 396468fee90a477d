package sdr

import (
	"slices"
	"strings"
	"sync"

	"digid/ports"
)

// fault is a kind of trouble that leaves a port up.
type fault int

const (
	overloadFault fault = iota
	countFault
	slowFault
	dongleFault
	radioFault

	// sampleFaults is the number of kinds that [health] finds.
	sampleFaults = dongleFault
)

var mended = [...]string{
	overloadFault: "the dongle is no longer overloaded",
	countFault:    "the samples come at their rate again",
	slowFault:     "the machine has time for all signals again",
	dongleFault:   "the dongle is back",
	radioFault:    "the radio is back",
}

// faults is what is wrong with one port now. It logs the start and the end of each kind.
type faults struct {
	link *ports.Link
	mu   sync.Mutex
	text [len(mended)]string
}

// set raises a fault, or clears it with "".
func (f *faults) set(kind fault, text string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	was := f.text[kind]
	if was == text {
		return
	}
	f.text[kind] = text
	f.link.SetFault(strings.Join(slices.DeleteFunc(slices.Clone(f.text[:]), func(s string) bool { return s == "" }), "; "))
	if was == "" {
		f.link.Warn("%s", text)
	} else if text == "" {
		f.link.Note(mended[kind])
	}
}
