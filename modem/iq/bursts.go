package iq

import (
	"digid/modem/internal/dsp"
	"digid/modem/internal/fm"
)

// In samples.
const (
	lookBack    = fm.Rate / 10     // before the squelch opened
	shortest    = fm.Rate / 6      // of activity that can hold a frame
	longestFade = fm.Rate / 10     // that a signal may come back from
	interval    = fm.Rate * 9 / 10 // between readings while the channel stays active
	overlap     = fm.Rate / 3      // of one reading with the last, where a signal may have just begun
)

// The costly steps may go over so many bits for each block of signal, and save up for some seconds.
const (
	creditPerBlock = 450
	mostCredit     = 3 * blocksPerSecond * creditPerBlock
)

// bursts keeps the latest samples of a channel, and says when they are due for the costly steps:
// when the channel falls quiet, and from time to time while it does not.
type bursts struct {
	history dsp.Signal
	now     int64 // the end of history
	from    int64 // where the next reading starts
	since   int64 // when the channel became active, or was last due
	last    int64 // when it was last active
	unread  bool  // it has been active since it was last due
	held    bool  // a reading is waiting for the worker
	credit  int
}

func newBursts() *bursts {
	return &bursts{history: dsp.NewSignal(fm.Longest+fm.Rate/2).Slice(0, 0), credit: mostCredit}
}

// add takes a block, and reports whether a reading is due.
func (b *bursts) add(block dsp.Signal, active bool) (due bool) {
	if n := b.history.Len(); n+block.Len() > cap(b.history.Re) {
		b.history = b.history.Set(b.history.Slice(n-int(min(b.now-b.from, fm.Longest)), n))
	}
	b.history = dsp.Signal{Re: append(b.history.Re, block.Re...), Im: append(b.history.Im, block.Im...)}
	b.now += int64(block.Len())
	b.credit = min(mostCredit, b.credit+creditPerBlock)
	switch {
	case active:
		if !b.unread {
			b.since = b.now + shortest
		}
		b.last, b.unread = b.now, true
		if due = b.now-b.since >= interval; due {
			b.since = b.now
		}
	case b.unread:
		due, b.unread = b.now-b.from >= shortest+lookBack, false
	case b.now-b.last > longestFade && !b.held:
		b.from = max(b.from, b.now-lookBack)
	}
	return due
}

// hold keeps the samples that are due until they are taken.
func (b *bursts) hold() { b.held = true }

// take copies the samples that are due into dst, and returns them and the time of the first. They are
// not whole if they were held for so long that some are gone.
func (b *bursts) take(dst dsp.Signal) (s dsp.Signal, origin int64, whole bool) {
	n := int(min(b.now-b.from, fm.Longest))
	whole, b.held = !b.held || b.now-b.from <= fm.Longest, false
	return dst.Set(b.history.Slice(b.history.Len()-n, b.history.Len())), b.now - int64(n), whole
}

// finish takes note of a reading of the samples from origin to end.
func (b *bursts) finish(origin, end int64, r fm.Result) {
	b.credit -= r.Work
	b.from = max(b.from, min(origin+int64(r.Open)-lookBack/2, end-overlap))
}
