// Package compare plays recorded traffic to two stations, and shows where they differ.
package compare

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"digid/core"
	"digid/core/transcript"
	"digid/internal/config"
	"digid/internal/inspect/display"
	"digid/internal/replay"
)

// settle lets repeats that wait at the end of the traffic go out.
const settle = 30 * time.Second

// Result is what two stations did with the same traffic.
type Result struct {
	// Notes say how the traffic was read.
	Notes   []string
	traffic *Traffic
	sides   [2]*side
}

// side is what one station did.
type side struct {
	outcomes []outcome // one for each packet of the traffic
	// own counts the station's own transmissions by port and packet.
	own       map[string]int
	sent      int
	airtime   time.Duration
	byRule    map[string]int
	bySource  map[string]load
	portNotes map[string]bool
	failures  int
	failure   string
}

type load struct {
	repeats int
	airtime time.Duration
}

type outcome struct {
	sent []string // the port and packet of each repeat
	why  core.Step
}

// Run plays the traffic to both stations. No program is run.
func Run(before, after *config.Config, traffic *Traffic) (*Result, error) {
	r := &Result{traffic: traffic, Notes: slices.Clone(traffic.notes)}
	for i, c := range []*config.Config{before, after} {
		s, err := play(c, traffic)
		if err != nil {
			return nil, err
		}
		r.sides[i] = s
		r.Notes = append(r.Notes, slices.Sorted(maps.Keys(s.portNotes))...)
		if s.failures > 0 {
			r.Notes = append(r.Notes, fmt.Sprintf("the scripts of %s failed %d times; first: %s", c.Path, s.failures, display.Safe(s.failure)))
		}
	}
	return r, nil
}

func play(c *config.Config, traffic *Traffic) (*side, error) {
	s := &side{
		outcomes: make([]outcome, len(traffic.heard)), own: map[string]int{},
		byRule: map[string]int{}, bySource: map[string]load{}, portNotes: map[string]bool{},
	}
	current, held := 0, map[*core.Packet]int{}
	station, err := replay.Open(c, traffic.start, replay.Options{NoPrograms: true, Observe: func(e core.Event) {
		switch d := e.Decision; {
		case e.Sent != nil:
			s.countSent(c, e.Sent)
		case d != nil && d.Resumed:
			s.record(held[d.Packet], d)
		case d != nil:
			if s.record(current, d); slices.ContainsFunc(d.Steps, func(s core.Step) bool { return s.Result == core.ResultHeld }) {
				held[d.Packet] = current
			}
		case e.Notice.Level == core.LevelError:
			if s.failures++; s.failures == 1 {
				s.failure = e.Notice.Text
			}
		}
	}})
	if err != nil {
		return nil, err
	}
	defer station.Close()
	for i, h := range traffic.heard {
		if current, h.Port = i, s.choosePort(c, h); h.Port != "" {
			if err := station.Play(h.Line); err != nil {
				return nil, err
			}
		}
	}
	err = station.Play(transcript.Line{At: traffic.heard[len(traffic.heard)-1].At + settle, Kind: transcript.End})
	for _, o := range s.outcomes {
		if o.why.Result != "" {
			s.byRule[fmt.Sprintf("%s\t%s", display.Safe(o.why.By()), o.why.Result)]++
		}
	}
	return s, err
}

// choosePort finds the station's port for one that a log names: by its name, by Dire Wolf's
// channel number, or else the first of its kind. It returns "" if there is none of that kind.
func (s *side) choosePort(c *config.Config, h heard) string {
	var kind []string
	for _, p := range c.Settings.Ports {
		if p.Name == h.Port {
			return p.Name
		}
		if (p.Medium == core.Internet) == h.internet {
			kind = append(kind, p.Name)
		}
	}
	if len(kind) == 0 {
		s.portNotes[c.Path+" has no port of the kind for some packets, from the internet or the air; they were left out"] = true
		return ""
	}
	channel, err := strconv.Atoi(h.Port)
	if err != nil || channel < 0 || channel >= len(kind) {
		channel = 0
	}
	if len(kind) > 1 {
		s.portNotes[fmt.Sprintf("the log's port %q is taken as port %q of %s", h.Port, kind[channel], c.Path)] = true
	}
	return kind[channel]
}

func (s *side) record(index int, d *core.Decision) {
	o := &s.outcomes[index]
	if len(o.sent) == 0 {
		_, o.why = d.Outcome()
	}
	for _, step := range d.Steps {
		if step.Result == core.ResultSent {
			o.sent = append(o.sent, step.Port+" "+step.Frame.String())
		}
	}
	slices.Sort(o.sent)
}

func (s *side) countSent(c *config.Config, t *core.Transmission) {
	var airtime time.Duration
	for _, port := range c.Settings.Ports {
		if port.Name == t.Port && port.Medium == core.Radio {
			airtime = port.Airtime(t.Frame.Len())
		}
	}
	s.sent++
	s.airtime += airtime
	if t.Origin != core.OriginRepeat {
		s.own[t.Port+" "+t.Frame.String()]++
		return
	}
	source := display.Safe(t.Frame.Source.String())
	s.bySource[source] = load{s.bySource[source].repeats + 1, s.bySource[source].airtime + airtime}
}
