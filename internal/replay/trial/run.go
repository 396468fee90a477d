// Package trial tries a station's scripts before they go on the air, since Lua finds most mistakes only
// when a line runs. It plays them the station's recent traffic and a few ordinary packets, on a virtual
// clock and with no effects, and tells how that differs from the scripts that run.
package trial

import (
	"time"

	"digid/core"
	"digid/core/aprs"
	"digid/core/ax25"
	"digid/internal/config"
	"digid/internal/replay"
	"digid/rules"
)

const (
	// timeLimit is the real time that the traffic may take. A slow board gets through less of it.
	timeLimit = 400 * time.Millisecond
	// longestPause shortens the quiet spells, in which only timers would run. Duplicates and viscous waits are over by then.
	longestPause = 2 * time.Minute
)

// samples are the packets of any channel: with and without a position, a due address and a path.
var samples = []string{
	"N0ABC-9>APRS,WIDE1-1,WIDE2-1:!4903.50N/07201.75W>on the road",
	"N0ABC>APRS,N0ONE*,WIDE2-1:>a status",
	"N0ABC-7>APRS,WIDE2-2::N0DEF    :a message{1",
	"N0ABC-1>APRS,N0ONE,WIDE2*:T#001,1,2,3,4,5,00000000",
	"N0ABC-2>APRS:>no path",
}

// Scripts is a configuration, and the way to the files that it names.
type Scripts struct {
	Config   *config.Config
	ReadFile func(path string) ([]byte, error)
}

// Heard is a frame that the station has heard.
type Heard struct {
	At time.Time
	core.Reception
}

// Past is what the running station knows. For a check, it is empty.
type Past struct {
	// Traffic and Stations are oldest first.
	Traffic  []Heard
	Stations []core.Heard
	Position *aprs.Position
	// Host has the stores, of which a trial gets copies.
	Host *rules.Host
	Now  time.Time
}

// run is what one set of scripts has done.
type run struct {
	Scripts
	// traffic holds a decision for each packet that there was time for. That of a held one has the later steps too.
	traffic, samples []*core.Decision
	// said is what the scripts complained of as they started.
	said []string
	set  *rules.Set
}

func play(scripts Scripts, past Past) (*run, error) {
	r, byPacket := &run{Scripts: scripts}, map[*core.Packet]*core.Decision{}
	var latest *core.Decision
	starting := true
	s, err := replay.Open(scripts.Config, past.Now, replay.Options{
		ReadFile: scripts.ReadFile, NoPrograms: true, CopyOf: past.Host,
		Prepare: func(engine *core.Engine) {
			engine.SetPosition(past.Position)
			for _, h := range past.Stations {
				engine.RestoreHeard(h)
			}
		},
		Observe: func(e core.Event) {
			switch d, n := e.Decision, e.Notice; {
			case d != nil && !d.Resumed:
				latest = new(*d)
				byPacket[d.Packet] = latest
			case d != nil && byPacket[d.Packet] != nil:
				*byPacket[d.Packet] = *byPacket[d.Packet].Merge(d)
			case starting && n != nil && n.Level != core.LevelInfo:
				r.said = append(r.said, n.Source+": "+n.Text)
			}
		},
	})
	if err != nil {
		return nil, err
	}
	defer s.Close()
	starting, r.set = false, s.Rules
	hear := func(reception core.Reception) *core.Decision {
		for _, port := range scripts.Config.Settings.Ports {
			s.Engine.Mute(port.Name, false) // or every rule would look alike
		}
		latest = nil // it stays so once a script has ended the station
		s.Engine.Hear(reception)
		return latest
	}
	r.playTraffic(s, past.Traffic, hear)
	s.SetClock(past.Now)
	r.playSamples(hear)
	return r, nil
}

func (r *run) playTraffic(s *replay.Station, traffic []Heard, hear func(core.Reception) *core.Decision) {
	s.SetDeadline(time.Now().Add(timeLimit))
	for i, h := range traffic {
		s.SetClock(h.At)
		d := hear(h.Reception)
		if d == nil {
			return
		}
		r.traffic = append(r.traffic, d)
		pause := longestPause
		if i+1 < len(traffic) {
			pause = max(0, min(pause, traffic[i+1].At.Sub(h.At)))
		}
		if s.RunTo(s.Engine.Uptime()+pause) != nil {
			return
		}
	}
}

func (r *run) playSamples(hear func(core.Reception) *core.Decision) {
	for i, port := range r.Config.Settings.Ports {
		for _, sample := range samples {
			reception := core.Reception{Port: port.Name}
			reception.Data, _ = ax25.ParseText(sample)
			switch r.Config.Ports[i].Type {
			case "sound":
				reception.Signal = &core.Signal{Level: -12, Quality: 90}
			case "sdr":
				reception.Signal = &core.Signal{Level: -12, Quality: 90, RF: &core.RF{SNR: 20}}
			}
			if d := hear(reception); d != nil && d.Packet != nil {
				r.samples = append(r.samples, d)
			}
		}
	}
}
