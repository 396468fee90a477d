package g3ruh

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"digid/modem/internal/fec"
	"digid/modem/internal/hdlc"
	"digid/modem/internal/heard"
)

const (
	// unsettledSymbols at the end of a stretch are decided without what follows them.
	// If the burst goes on, they are left to the next stretch.
	unsettledSymbols = 40
	// slack is how much two readings may differ about the time of one bit, in samples.
	slack = 16 * oversampling

	maxPending = 16
)

// span is a run of symbols.
type span struct{ from, to int }

// foundFrame is a frame that waits to be delivered.
type foundFrame struct {
	heard.Frame
	start, end int64
}

// framer turns decisions into frames. A stretch may be read several times, so the frames are
// collected first and then delivered once each, in order.
type framer struct {
	deliver func(heard.Frame)
	once    heard.Once
	settled int64 // what ended before this time has been dealt with

	pending [maxPending]foundFrame
	found   int
	open    int64 // the samples at the end of the stretch that belong to an unfinished frame or block

	// Of the latest reading:
	levels, data [maxSymbols]byte
	broken       []span // what may be frames, between their flags

	brokenStore [maxPending]span
	deframer    hdlc.Deframer
	fec         fec.Decoder
	repairer    hdlc.Repairer
	doubts      [64]hdlc.Doubt
}

// read collects the frames in the decisions of y, and reports whether they account for all the signal.
func (f *framer) read(s *stretch, y *symbols) (complete bool) {
	count := f.load(y)
	if !s.ended {
		count -= unsettledSymbols
	}
	f.deframer.Reset()
	f.fec.Reset()
	f.broken = f.brokenStore[:0]
	flag, blockStart := 0, 0 // just after the last flag, and the last time outside a block
	for k, bit := range f.data[:max(0, count)] {
		if event := f.deframer.Push(bit); event != hdlc.Nothing {
			between := span{flag, k - 7}
			if event == hdlc.Good {
				f.collect(s, y, between, heard.Frame{Data: f.deframer.Frame()})
			} else if event == hdlc.Broken && f.isNew(s, y, between) && len(f.broken) < cap(f.broken) {
				f.broken = append(f.broken, between)
			}
			flag = k + 1
		}
		if block := f.fec.Push(f.levels[k], bit); block != nil {
			f.collect(s, y, span{max(0, k-block.Bits), k}, heard.Frame{Data: block.Frame, FEC: block.Code})
			flag = k + 1
		}
		if !f.fec.Inside() {
			blockStart = k
		}
	}
	// Any of the readings may be the one that is right about what is still open.
	open := blockStart
	if flag > 0 {
		open = min(open, flag)
	}
	f.open = max(f.open, s.end()-s.timeOf(y, open))
	complete = !s.ended || f.noRoomForFrame(s, y, span{flag, y.to - pad})
	for _, b := range f.broken {
		complete = complete && f.noRoomForFrame(s, y, b)
	}
	return complete
}

// load sets the levels and data bits from the decisions of y, and returns their number.
func (f *framer) load(y *symbols) int {
	count := len(y.times)
	for k, sign := range y.sign[pad:y.end()] {
		f.levels[k] = byte(^math.Float32bits(sign) >> 31)
	}
	unscramble(f.data[:count], f.levels[:count])
	return count
}

// hasFlagOrBlock reports whether the decisions of y have a flag in them, or the start of a block.
func (f *framer) hasFlagOrBlock(y *symbols) bool {
	f.deframer.Reset()
	f.fec.Reset()
	for k, bit := range f.data[:f.load(y)] {
		if f.fec.Push(f.levels[k], bit); f.deframer.Push(bit) != hdlc.Nothing || f.fec.Inside() {
			return true
		}
	}
	return false
}

func (f *framer) isNew(s *stretch, y *symbols, run span) bool {
	return s.timeOf(y, run.to) > f.settled-slack
}

// noRoomForFrame reports whether too little of run is left for a frame, outside those found.
func (f *framer) noRoomForFrame(s *stretch, y *symbols, run span) bool {
	start, end := s.timeOf(y, max(run.from, y.from-pad-cellSymbols)), s.timeOf(y, min(run.to, y.to-pad+cellSymbols))
	left := end - start
	for _, found := range f.pending[:f.found] {
		left -= max(0, min(end, found.end)-max(start, found.start))
	}
	return left < (minFrameBits-cellSymbols)*oversampling
}

func (f *framer) collect(s *stretch, y *symbols, run span, frame heard.Frame) {
	start, end := s.timeOf(y, run.from), s.timeOf(y, run.to)
	for _, found := range f.pending[:f.found] {
		if max(start, found.start)+slack < min(end, found.end) && bytes.Equal(found.Data, frame.Data) {
			return
		}
	}
	if f.found == maxPending || !f.isNew(s, y, run) {
		return
	}
	frame.Level, frame.Quality = level(s.audio[start-s.origin:end-s.origin]), quality(y, run)
	frame.Data = append(f.pending[f.found].Data[:0], frame.Data...)
	f.pending[f.found] = foundFrame{frame, start, end}
	f.found++
}

// repair tries the doubts on each frame that the latest reading found broken.
func (f *framer) repair(s *stretch, y *symbols, v *viterbi) {
	for _, run := range f.broken {
		if f.noRoomForFrame(s, y, run) {
			continue
		}
		inside := v.doubts(f.doubts[:0], run, len(y.times))
		if data := f.repairer.Repair(f.data[run.from:run.to], inside, hdlc.MaxTrials); data != nil {
			f.collect(s, y, run, heard.Frame{Data: data, Repaired: true})
		}
	}
}

// finish delivers what was collected, and returns the time from which the audio is still needed.
func (f *framer) finish(s *stretch) int64 {
	pending := f.pending[:f.found]
	slices.SortFunc(pending, func(a, b foundFrame) int { return cmp.Compare(a.end, b.end) })
	for _, found := range pending {
		if f.once.First(found.Data, found.start+slack, found.end, found.FEC != "") {
			f.deliver(found.Frame)
		}
	}
	needed := s.end() - f.open
	f.found, f.open, f.settled = 0, 0, s.end()-(unsettledSymbols+8)*oversampling
	return needed
}
