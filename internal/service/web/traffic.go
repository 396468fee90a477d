package web

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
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

	Content *contentData `json:"content,omitempty"`

	Fate     core.Fate     `json:"fate,omitempty"`
	By       string        `json:"by,omitempty"`
	Reason   string        `json:"reason,omitempty"`
	Headline *headlineData `json:"headline,omitempty"`
	Internet bool          `json:"internet,omitempty"`
	Resumed  bool          `json:"resumed,omitempty"`
	Signal   *signalData   `json:"signal,omitempty"`
	Steps    []stepData    `json:"steps,omitempty"`

	Origin string     `json:"origin,omitempty"`
	Waits  bool       `json:"waits,omitempty"`
	Level  core.Level `json:"level,omitempty"`
}

type headlineData struct {
	Fate   core.Fate `json:"fate"`
	By     string    `json:"by"`
	Reason string    `json:"reason"`
}

func describeHeadline(d *core.Decision) headlineData {
	fate, by := d.Headline()
	if by.Waits {
		by.Reason = "until port " + by.Port + " is up"
	}
	return headlineData{fate, display.Safe(by.By()), reportLine(by.Reason)}
}

type signalData struct {
	Level    number `json:"level"`
	Twist    number `json:"twist"`
	Quality  int    `json:"quality"`
	Repaired bool   `json:"repaired"`
	FEC      string `json:"fec"`
	*rfData
}

type rfData struct {
	SNR       number `json:"snr"`
	Offset    number `json:"offset"`
	Recovered bool   `json:"recovered"`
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
			By: display.Safe(e.Sent.Why), Origin: e.Sent.Origin.String(), Waits: e.Sent.Waits,
		}
	}
	return entry{Kind: "notice", Text: report(e.Notice.Text), By: display.Safe(e.Notice.Source), Level: e.Notice.Level}
}

func describeDecision(d *core.Decision) entry {
	fate, by := d.Outcome()
	e := entry{
		Kind: "heard", Port: d.Port, Text: d.Text(), Packet: d.Text(),
		Fate: fate, By: display.Safe(by.By()), Reason: reportLine(by.Reason), Resumed: d.Resumed,
		Headline: new(describeHeadline(d)), Internet: fromInternet(d),
	}
	var heard ax25.Frame
	if d.Packet != nil {
		heard = d.Packet.Frame
		e.Text = display.Frame(heard)
	}
	if s := d.Signal; s != nil {
		e.Signal = &signalData{round(s.Level, 1), round(s.Twist, 1), s.Quality, s.Repaired, s.FEC, nil}
		if rf := s.RF; rf != nil {
			e.Signal.rfData = &rfData{round(rf.SNR, 1), round(rf.Offset, 0), rf.Recovered}
		}
	}
	for _, step := range d.Steps {
		e.Steps = append(e.Steps, describeStep(step, heard))
	}
	return e
}

func describeStep(step core.Step, heard ax25.Frame) stepData {
	s := stepData{By: display.Safe(step.By()), Guard: step.Guard, Result: step.Result, Reason: reportLine(step.Reason), Port: step.Port}
	if step.Guard == "" && step.Sender == "" {
		s.Rule = new(nameRule(step.Rule))
	}
	if step.Frame != nil {
		s.Before, s.After = display.Safe(heard.Header()), display.Safe(step.Frame.Header())
	}
	return s
}

type encodedEntry struct {
	id   uint64
	json json.RawMessage
}

// find returns the place of the entry with a number, or of the next higher one.
func find(entries []encodedEntry, id uint64) (int, bool) {
	return slices.BinarySearchFunc(entries, id, func(e encodedEntry, id uint64) int { return cmp.Compare(e.id, id) })
}

// entriesAfter returns the entries with a higher number than id.
func (v *snapshot) entriesAfter(id uint64) []encodedEntry {
	first, _ := find(v.entries, min(id, v.record.lastID)+1)
	return v.entries[first:]
}

// encodeEntries encodes only the events that the previous snapshot, which may be nil, did not have.
func (v *snapshot) encodeEntries(previous *snapshot) error {
	var known []encodedEntry
	if previous != nil {
		known = previous.entries
	}
	for _, event := range slices.Concat(v.record.traffic, v.record.internet) {
		if i, ok := find(known, event.id); ok {
			v.entries = append(v.entries, known[i])
			continue
		}
		e := describeEvent(event.Event)
		e.ID, e.Time, e.Content = event.id, v.timeAt(event.Uptime), v.contentOf(event.Event)
		encoded, err := json.Marshal(e)
		if err != nil {
			return err
		}
		v.entries = append(v.entries, encodedEntry{event.id, encoded})
	}
	slices.SortFunc(v.entries, func(a, b encodedEntry) int { return cmp.Compare(a.id, b.id) })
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
		parts = append(parts, encoded.json)
	}
	return append(parts, []byte("]}")), nil
}
