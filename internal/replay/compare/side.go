package compare

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"digid/core"
	"digid/internal/config"
	"digid/internal/inspect/display"
	"digid/internal/replay"
)

// side is one station, and what it has done.
type side struct {
	config  *config.Config
	station *replay.Station
	// own, unless nil, is told the port and packet of each of the station's own transmissions.
	own     func(string)
	current *outcome
	held    map[*core.Packet]*outcome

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
	sent   []string // the port and packet of each repeat
	why    core.Step
	holds  int  // repeats that still wait
	noPort bool // the station has none on which to hear it
}

func openSide(c *config.Config, start time.Time, own func(string)) (_ *side, err error) {
	s := &side{
		config: c, own: own, held: map[*core.Packet]*outcome{},
		byRule: map[string]int{}, bySource: map[string]load{}, portNotes: map[string]bool{},
	}
	if s.station, err = replay.Open(c, start, replay.Options{NoPrograms: true, Observe: s.observe}); err != nil {
		return nil, err
	}
	return s, nil
}

func (s *side) play(h heard, o *outcome) error {
	if s.current, h.Port = o, s.choosePort(h); h.Port == "" {
		o.noPort = true
		return s.station.RunTo(h.At)
	}
	return s.station.Play(h.Line)
}

func (s *side) observe(e core.Event) {
	switch {
	case e.Sent != nil:
		s.countSent(e.Sent)
	case e.Decision != nil:
		s.record(e.Decision)
	case e.Notice != nil && e.Notice.Level == core.LevelError:
		if s.failures++; s.failures == 1 {
			s.failure = e.Notice.Text
		}
	}
}

// choosePort finds the station's port for one that a log names: by its name, by Dire Wolf's
// channel number, or else the first of its kind. It returns "" if there is none of that kind.
func (s *side) choosePort(h heard) string {
	var kind []string
	for _, p := range s.config.Settings.Ports {
		if p.Name == h.Port {
			return p.Name
		}
		if (p.Medium == core.Internet) == h.internet {
			kind = append(kind, p.Name)
		}
	}
	if len(kind) == 0 {
		return ""
	}
	channel, err := strconv.Atoi(h.Port)
	if err != nil || channel < 0 || channel >= len(kind) {
		channel = 0
	}
	if len(kind) > 1 {
		s.portNotes[fmt.Sprintf("the log's port %q is taken as port %q of %s", h.Port, kind[channel], s.config.Path)] = true
	}
	return kind[channel]
}

func (s *side) record(d *core.Decision) {
	o := s.current
	if d.Resumed {
		o = s.held[d.Packet]
		o.holds--
	}
	if len(o.sent) == 0 {
		_, o.why = d.Outcome()
	}
	for _, step := range d.Steps {
		switch step.Result {
		case core.ResultSent:
			o.sent = append(o.sent, step.Port+" "+step.Frame.String())
		case core.ResultHeld:
			o.holds++
		}
	}
	slices.Sort(o.sent)
	if delete(s.held, d.Packet); o.holds > 0 {
		s.held[d.Packet] = o
	}
}

func (s *side) countOutcome(o outcome) {
	if o.noPort {
		s.byRule["no port for it\tnot heard"]++
	} else if o.why.Result != "" {
		s.byRule[display.Safe(o.why.By())+"\t"+string(o.why.Result)]++
	}
}

func (s *side) countSent(t *core.Transmission) {
	var airtime time.Duration
	for _, port := range s.config.Settings.Ports {
		if port.Name == t.Port && port.Medium == core.Radio {
			airtime = port.AirtimeOf(t.Frame)
		}
	}
	s.sent++
	s.airtime += airtime
	if t.Origin == core.OriginRepeat {
		source := display.Safe(t.Frame.Source.String())
		s.bySource[source] = load{s.bySource[source].repeats + 1, s.bySource[source].airtime + airtime}
	} else if s.own != nil {
		s.own(t.Port + " " + t.Frame.String())
	}
}

func (s *side) notes() []string {
	notes := slices.Sorted(maps.Keys(s.portNotes))
	if s.failures > 0 {
		notes = append(notes, fmt.Sprintf("the scripts of %s failed %d times; first: %s", s.config.Path, s.failures, display.Safe(s.failure)))
	}
	return notes
}
