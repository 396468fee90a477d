package demo

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"digid/core"
	"digid/core/aprs"
	"digid/core/ax25"
	"digid/internal/config"
	"digid/internal/station/atlas"
	"digid/internal/store"
)

// The neighbours have sent a packet every pastStep for pastLength when the demo starts.
const pastLength, pastStep = 40 * time.Minute, 2*time.Minute + 30*time.Second

// earlier is the demo's station in the time before it starts.
type earlier struct {
	start time.Time
	at    time.Duration // below zero
}

func (e *earlier) Now() time.Time         { return e.start.Add(e.at) }
func (e *earlier) Uptime() time.Duration  { return pastLength + e.at }
func (*earlier) Position() *aprs.Position { return &home }
func (*earlier) Settings() core.Settings  { return core.Settings{} }

// inventPast stores a map as if the station had run before, so that there are trails from the first moment.
func inventPast(dir string) error {
	s, err := store.Open(filepath.Join(dir, config.StateFolder), store.Options{})
	if err != nil {
		return err
	}
	station := &earlier{time.Now(), -pastLength}
	a := atlas.Open(station, s)
	for ; station.at < 0; station.at += pastStep {
		packets := []string{car.packet(station.at), "N0ABC-9>APRS,N0FAR-2*,WIDE2-1:" + car.report(station.at), balloon.packet(station.at)}
		for _, n := range slices.Concat(neighbours, past) {
			packets = append(packets, n.packet(station.at))
		}
		for _, t := range traffic {
			if strings.Contains(t.packet, "N/01") { // it has a fixed place
				packets = append(packets, t.packet)
			}
		}
		for _, packet := range packets {
			d, err := decide(packet)
			if err != nil {
				return errors.Join(err, s.Close())
			}
			a.Observe(core.Event{Decision: d})
		}
	}
	return errors.Join(a.Save(), s.Close())
}

// decide says of a packet that it was repeated, if it has a hop left.
func decide(packet string) (*core.Decision, error) {
	data, err := ax25.ParseText(packet)
	if err != nil {
		return nil, err
	}
	f, err := ax25.Parse(data)
	d := &core.Decision{Packet: &core.Packet{Frame: f, Port: "vhf", Medium: core.Radio, Direct: f.Used() == 0}}
	if f.Used() < len(f.Path) {
		d.Steps = []core.Step{{Result: core.ResultSent, Medium: core.Radio}}
	}
	return d, err
}
