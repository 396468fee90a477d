package iq

import (
	"slices"
	"time"

	"digid/modem"
	"digid/modem/internal/dsp"
	"digid/modem/internal/fm"
)

// worker runs the costly steps for all channels, one stretch at a time.
type worker struct {
	reader     *fm.Reader // made when it is first needed
	job        job
	jobs, done chan struct{} // nil unless it works in the background
	running    bool
	waiting    []*channel
	skipped    int
}

// job belongs to the background's goroutine while the worker is running.
type job struct {
	channel     *channel
	stretch     fm.Stretch
	origin, end int64
	budget      int
	result      fm.Result
}

func newWorker(background bool) *worker {
	w := new(worker)
	if background {
		w.jobs, w.done = make(chan struct{}, 1), make(chan struct{}, 1)
		go func(jobs <-chan struct{}) {
			for range jobs {
				w.work()
				w.done <- struct{}{}
			}
		}(w.jobs)
	}
	return w
}

func (w *worker) work() { w.job.result = w.reader.Read(w.job.stretch, w.job.budget) }

// read has a channel's latest samples read, now or when the worker is free.
func (w *worker) read(c *channel) {
	if w.running {
		if !slices.Contains(w.waiting, c) {
			w.waiting = append(w.waiting, c)
		}
		c.bursts.hold()
		return
	}
	j := &w.job
	if w.reader == nil {
		w.reader, j.stretch.Signal = fm.NewReader(), dsp.NewSignal(fm.Longest)
	}
	var whole bool
	if j.stretch.Signal, j.origin, whole = c.bursts.take(j.stretch.Signal); !whole {
		w.skipped++
	}
	j.channel, j.end, j.budget = c, c.now, c.bursts.credit
	j.stretch.Noise, j.stretch.Heard = c.squelch.noise(), c.ledger.since(j.stretch.Heard[:0], j.origin)
	j.stretch.Light, j.stretch.NoRepair = c.Light, c.NoRepair
	if w.jobs == nil {
		w.work()
		w.finish()
		return
	}
	w.running = true
	w.jobs <- struct{}{}
}

// collect delivers what the background has found, and gives it more to do. It can wait until all is done.
func (w *worker) collect(wait bool) {
	for w.running && (wait || len(w.done) > 0) {
		<-w.done
		w.running = false
		w.finish()
		if len(w.waiting) > 0 {
			next := w.waiting[0]
			w.waiting = slices.Delete(w.waiting, 0, 1)
			w.read(next)
		}
	}
}

func (w *worker) finish() {
	j, c := &w.job, w.job.channel
	c.bursts.finish(j.origin, j.end, j.result)
	slices.SortStableFunc(j.result.Frames, func(a, b fm.Frame) int { return a.To - b.To })
	for _, f := range j.result.Frames {
		e := entry{data: f.Data, from: j.origin + int64(f.From), to: j.origin + int64(f.To), coded: f.FEC != ""}
		if c.ledger.first(e) {
			c.deliver(Frame{
				Frame: modem.Frame(f.Frame), Channel: c.index, SNR: c.snr(f.Power), Offset: f.Offset,
				Recovered: f.Recovered, Late: time.Duration(c.now-e.to) * time.Second / fm.Rate,
			})
		}
	}
}

func (w *worker) close() {
	if w.jobs != nil {
		close(w.jobs)
		w.jobs = nil
	}
}
