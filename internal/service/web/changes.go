package web

import (
	"encoding/json"

	"digid/core"
	"digid/internal/inspect/display"
	"digid/internal/replay/trial"
)

// changesData is what the last save did to the recent traffic.
type changesData struct {
	Summary       string       `json:"summary"`
	Compared      int          `json:"compared"`
	More          int          `json:"more"`
	Fewer         int          `json:"fewer"`
	Otherwise     int          `json:"otherwise"`
	AirtimeBefore number       `json:"airtime_before"`
	AirtimeAfter  number       `json:"airtime_after"`
	Packets       []changeData `json:"packets"`
}

type changeData struct {
	Time   instant     `json:"time"`
	Port   string      `json:"port"`
	Text   string      `json:"text"`
	Before outcomeData `json:"before"`
	After  outcomeData `json:"after"`
}

type outcomeData struct {
	Headline headlineData `json:"headline"`
	Repeats  string       `json:"repeats"`
}

func (v *snapshot) encodeChanges() ([]byte, error) {
	data := changesData{AirtimeBefore: unknown, AirtimeAfter: unknown, Packets: []changeData{}}
	if c := v.change; c != nil {
		data = changesData{c.String(), c.Packets, c.More, c.Fewer, c.Otherwise, round(c.Airtime[0], 4), round(c.Airtime[1], 4), data.Packets}
		outcome := func(d *core.Decision) outcomeData {
			return outcomeData{describeHeadline(d), display.Safe(trial.Repeats(d))}
		}
		for _, d := range c.Differences {
			data.Packets = append(data.Packets, changeData{instant(d.At), d.Before.Port, d.Before.Text(), outcome(d.Before), outcome(d.After)})
		}
	}
	return json.Marshal(data)
}
