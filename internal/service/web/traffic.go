package web

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"

	"digid/core"
	"digid/core/ax25"
	"digid/internal/inspect/display"
)

// entry is one event of the traffic.
type entry struct {
	ID   uint64  `json:"id"`
	Time instant `json:"time"`
	Kind string  `json:"kind"`
	Port string  `json:"port,omitempty"`
	// Text is for reading, and Packet the exact frame as a transcript has it.
	Text   string `json:"text"`
	Packet string `json:"packet,omitempty"`

	Fate    core.Fate   `json:"fate,omitempty"`
	By      string      `json:"by,omitempty"`
	Reason  string      `json:"reason,omitempty"`
	Resumed bool        `json:"resumed,omitempty"`
	Signal  *signalData `json:"signal,omitempty"`
	Steps   []stepData  `json:"steps,omitempty"`

	Origin string     `json:"origin,omitempty"`
	Level  core.Level `json:"level,omitempty"`
}

type signalData struct {
	Level    number `json:"level"`
	Twist    number `json:"twist"`
	Quality  int    `json:"quality"`
	Repaired bool   `json:"repaired"`
	FEC      string `json:"fec"`
}

type stepData struct {
	By     string      `json:"by"`
	Guard  core.Guard  `json:"guard,omitempty"`
	Rule   *ruleName   `json:"rule,omitempty"`
	Result core.Result `json:"result"`
	Reason string      `json:"reason,omitempty"`
	Port   string      `json:"port,omitempty"`
	Before string      `json:"before,omitempty"`
	After  string      `json:"after,omitempty"`
}

func describeEvent(e core.Event) entry {
	switch {
	case e.Decision != nil:
		return describeDecision(e.Decision)
	case e.Sent != nil:
		return entry{
			Kind: "sent", Port: e.Sent.Port, Text: display.Frame(e.Sent.Frame), Packet: e.Sent.Frame.String(),
			By: display.Safe(e.Sent.Why), Origin: e.Sent.Origin.String(),
		}
	}
	return entry{Kind: "notice", Text: report(e.Notice.Text), By: display.Safe(e.Notice.Source), Level: e.Notice.Level}
}

func describeDecision(d *core.Decision) entry {
	fate, by := d.Outcome()
	e := entry{
		Kind: "heard", Port: d.Port, Text: d.Text(), Packet: d.Text(),
		Fate: fate, By: display.Safe(by.By()), Reason: reportLine(by.Reason), Resumed: d.Resumed,
	}
	var heard ax25.Frame
	if d.Packet != nil {
		heard = d.Packet.Frame
		e.Text = display.Frame(heard)
	}
	if s := d.Signal; s != nil {
		e.Signal = &signalData{round(s.Level, 1), round(s.Twist, 1), s.Quality, s.Repaired, s.FEC}
	}
	for _, step := range d.Steps {
		e.Steps = append(e.Steps, describeStep(step, heard))
	}
	return e
}

func describeStep(step core.Step, heard ax25.Frame) stepData {
	s := stepData{By: display.Safe(step.By()), Guard: step.Guard, Result: step.Result, Reason: reportLine(step.Reason), Port: step.Port}
	if step.Guard == "" {
		s.Rule = new(nameRule(step.Rule))
	}
	if step.Frame != nil {
		s.Before, s.After = display.Safe(heard.Header()), display.Safe(step.Frame.Header())
	}
	return s
}

// entriesAfter returns the entries with a higher number than id.
func (v *snapshot) entriesAfter(id uint64) []json.RawMessage {
	newer := v.record.lastID - min(id, v.record.lastID)
	return v.entries[len(v.entries)-int(min(newer, uint64(len(v.entries)))):]
}

// encodeEntries encodes only the events that the previous snapshot, which may be nil, did not have.
func (v *snapshot) encodeEntries(previous *snapshot) error {
	events := v.record.traffic
	before := v.record.lastID - uint64(len(events))
	v.entries = make([]json.RawMessage, 0, len(events))
	if previous != nil {
		v.entries = append(v.entries, previous.entriesAfter(before)...)
	}
	for i := len(v.entries); i < len(events); i++ {
		e := describeEvent(events[i])
		e.ID, e.Time = before+uint64(i)+1, v.timeAt(events[i].Uptime)
		encoded, err := json.Marshal(e)
		if err != nil {
			return err
		}
		v.entries = append(v.entries, encoded)
	}
	return nil
}

// serveTraffic answers with the shared entries themselves, so that a client that reads slowly holds no copy of them.
func serveTraffic(v *snapshot, r *http.Request) (body, error) {
	given := cmp.Or(r.URL.Query().Get("after"), "0")
	after, err := strconv.ParseUint(given, 10, 64)
	if err != nil {
		return nil, refuse(http.StatusBadRequest, "after is the id of an entry, such as 12, not %.40q", given)
	}
	parts, comma := body{fmt.Appendf(nil, `{"run":%q,"last":%d,"entries":[`, v.record.run, v.record.lastID)}, []byte(",")
	for i, encoded := range v.entriesAfter(after) {
		if i > 0 {
			parts = append(parts, comma)
		}
		parts = append(parts, encoded)
	}
	return append(parts, []byte("]}")), nil
}
