package web

import (
	"cmp"
	"encoding/json"
	"math"
	"net/http"
	"time"

	"digid/internal/station"
)

const (
	hourStep = 5 * time.Second
	dayStep  = 5 * time.Minute
)

// sample is one step of a port's history. A level that was not measured is infinite.
type sample struct {
	load, transmitLoad float32
	// level is the lowest input level that was sampled, and packetLevel that of the loudest packet.
	level, packetLevel float32
}

var emptySample = sample{level: float32(math.Inf(1)), packetLevel: float32(math.Inf(-1))}

// series is samples at even steps, of which the last was taken at the uptime end.
type series struct {
	samples []sample
	end     time.Duration
	next    sample
}

func (s *series) close(now time.Duration, limit int) {
	s.samples, s.end, s.next = push(s.samples, s.next, limit), now, emptySample
}

type portHistory struct {
	hour, day series
	ticks     uint64
}

func newPortHistory() *portHistory {
	return &portHistory{hour: series{next: emptySample}, day: series{next: emptySample}}
}

func (h *portHistory) heard(level float64) {
	for _, s := range [...]*sample{&h.hour.next, &h.day.next} {
		s.packetLevel = max(s.packetLevel, float32(level))
	}
}

// tick is called once every hourStep.
func (h *portHistory) tick(now time.Duration, load, transmitLoad, level float64) {
	for _, s := range [...]*sample{&h.hour.next, &h.day.next} {
		s.load, s.transmitLoad, s.level = float32(load), float32(transmitLoad), min(s.level, float32(level))
	}
	h.hour.close(now, int(time.Hour/hourStep))
	if h.ticks%uint64(dayStep/hourStep) == 0 {
		h.day.close(now, int(24*time.Hour/dayStep))
	}
	h.ticks++
}

// keepHistory samples the ports until the site ends.
func (s *site) keepHistory() {
	ticker := time.NewTicker(hourStep)
	defer ticker.Stop()
	for s.station.Do(s.ctx, s.samplePorts) == nil {
		select {
		case <-ticker.C:
		case <-s.ctx.Done():
			return
		}
	}
}

func (s *site) samplePorts(state *station.State) {
	for _, device := range s.station.Ports() {
		level := math.Inf(1)
		if device.HasAudio {
			level = device.Level
		}
		if h := s.record.histories[device.Name]; h != nil {
			port, _ := state.Engine.Port(device.Name)
			h.tick(state.Engine.Uptime(), port.Load, port.TransmitLoad, level)
		}
	}
}

type historyData struct {
	StepSeconds float64      `json:"step_seconds"`
	Ports       []seriesData `json:"ports"`
}

type seriesData struct {
	Name         string   `json:"name"`
	End          instant  `json:"end"`
	Load         []number `json:"load"`
	TransmitLoad []number `json:"transmit_load"`
	Level        []number `json:"level"`
	PacketLevel  []number `json:"packet_level"`
}

func serveHistory(v *snapshot, r *http.Request) (body, error) {
	switch span := cmp.Or(r.URL.Query().Get("span"), "hour"); span {
	case "hour":
		return whole(v.hourJSON())
	case "day":
		return whole(v.dayJSON())
	default:
		return nil, refuse(http.StatusBadRequest, "span is hour or day, not %.40q", span)
	}
}

func (v *snapshot) encodeHistory(step time.Duration, pick func(portHistory) series) ([]byte, error) {
	data := historyData{StepSeconds: step.Seconds(), Ports: []seriesData{}}
	for _, port := range v.ports {
		s := pick(port.history)
		column := func(places int, field func(sample) float32) []number {
			values := make([]number, len(s.samples))
			for i, sample := range s.samples {
				values[i] = round(float64(field(sample)), places)
			}
			return values
		}
		data.Ports = append(data.Ports, seriesData{
			Name: port.Name, End: v.timeAt(s.end),
			Load:         column(4, func(s sample) float32 { return s.load }),
			TransmitLoad: column(4, func(s sample) float32 { return s.transmitLoad }),
			Level:        column(1, func(s sample) float32 { return s.level }),
			PacketLevel:  column(1, func(s sample) float32 { return s.packetLevel }),
		})
	}
	return json.Marshal(data)
}
