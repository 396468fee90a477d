// Package compare plays recorded traffic to two stations, and shows where they differ.
// It keeps a packet only until both have finished with it, so a log may have any length.
package compare

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"digid/internal/config"
)

// settle lets repeats that wait at the end of the traffic go out.
const settle = 30 * time.Second

// Options says what to compare.
type Options struct {
	Old, New *config.Config
	// Name is that of the log, for errors.
	Name string
	// Spacing is the time between lines that have none.
	Spacing time.Duration
	// Packets, unless nil, gets each packet that the stations treat differently.
	Packets io.Writer
}

// Result is what two stations did with the same traffic.
type Result struct {
	// Notes say how the traffic was read.
	Notes []string

	sides               [2]*side
	compared, differing int
	// leftOut counts the packets for which neither station has a port, by their kind.
	leftOut map[string]int

	list *listing // nil for the totals only
	// waiting are the packets that a station still holds, and those that are to be listed after one, in order.
	waiting []*packet
}

// packet is one of the log, and what each station did with it.
type packet struct {
	heard
	outcomes [2]outcome
	counted  bool
}

func (p *packet) differs() bool { return !slices.Equal(p.outcomes[0].sent, p.outcomes[1].sent) }

// Run plays a transcript or another program's log to both stations. No program is run.
func Run(log io.Reader, options Options) (*Result, error) {
	r := &Result{leftOut: map[string]int{}}
	if options.Packets != nil {
		r.list = &listing{out: bufio.NewWriter(options.Packets), own: map[string][2]int{}}
	}
	defer r.close()
	traffic := newTraffic(options.Spacing)
	var failure error // of a station, and not of the log
	err := traffic.read(log, func(h heard) error {
		if r.sides[0] == nil {
			failure = r.open(options, traffic.start)
		}
		if failure == nil {
			failure = r.play(h)
		}
		return failure
	})
	if failure != nil {
		return nil, failure
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", options.Name, err)
	}
	r.Notes = traffic.notes()
	for _, s := range r.sides {
		err = errors.Join(err, s.station.RunTo(traffic.at+settle))
		r.Notes = append(r.Notes, s.notes()...)
	}
	if r.count(true); r.list != nil {
		err = errors.Join(err, r.list.finish())
	}
	return r, err
}

func (r *Result) open(options Options, start time.Time) (err error) {
	for i, c := range []*config.Config{options.Old, options.New} {
		var own func(string)
		if r.list != nil {
			own = func(sent string) { r.list.countOwn(i, sent) }
		}
		if r.sides[i], err = openSide(c, start, own); err != nil {
			return err
		}
	}
	return nil
}

func (r *Result) close() {
	for _, s := range r.sides {
		if s != nil {
			s.station.Close()
		}
	}
}

func (r *Result) play(h heard) error {
	p := &packet{heard: h}
	for i, s := range r.sides {
		if err := s.play(h, &p.outcomes[i]); err != nil {
			return err
		}
	}
	if p.outcomes[0].noPort && p.outcomes[1].noPort {
		r.leftOut[h.kind()]++
	} else {
		r.waiting = append(r.waiting, p)
	}
	if r.count(false); r.list != nil {
		return r.list.step()
	}
	return nil
}

// count adds up the packets that both stations have finished with, or at the end all, and lists them in the log's order.
func (r *Result) count(end bool) {
	inOrder := true
	r.waiting = slices.DeleteFunc(r.waiting, func(p *packet) bool {
		if !end && p.outcomes[0].holds+p.outcomes[1].holds > 0 {
			inOrder = false
			return false
		}
		if !p.counted {
			r.tally(p)
		}
		if r.list == nil || !p.differs() {
			return true
		}
		if inOrder || len(r.waiting) > maxWaiting {
			r.list.packet(p)
			return true
		}
		return false
	})
}

// maxWaiting is how many packets wait to be listed in order. Beyond it one that is held comes late.
const maxWaiting = 1024

func (r *Result) tally(p *packet) {
	p.counted = true
	if r.compared++; p.differs() {
		r.differing++
	}
	for i, s := range r.sides {
		s.countOutcome(p.outcomes[i])
	}
}
