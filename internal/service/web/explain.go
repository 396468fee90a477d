package web

import (
	"context"
	"encoding/json"
	"net/http"
	"strings"
	"time"

	"digid/core"
	"digid/internal/replay/explain"
)

const (
	// maxTyped leaves room for a long packet with every byte written as <0xNN>.
	maxTyped = 4096
	// explainWait is how long a request waits for its turn, and explainLimit how long for its result.
	explainWait  = 5 * time.Second
	explainLimit = 15 * time.Second
	// After an explanation the next waits restFactor times as long as it took, up to maxRest,
	// so that a flood gets a tenth of one core.
	restFactor = 9
	maxRest    = 4 * time.Second
)

type explanation struct {
	Port   string     `json:"port"`
	Text   string     `json:"text"`
	Fate   core.Fate  `json:"fate"`
	By     string     `json:"by"`
	Reason string     `json:"reason"`
	Steps  []stepData `json:"steps"`

	Headline headlineData `json:"headline"`
}

func (s *site) serveExplain(v *snapshot, r *http.Request) (body, error) {
	port, packet := r.URL.Query().Get("port"), r.URL.Query().Get("packet")
	switch {
	case r.Header.Get("Sec-Fetch-Site") == "cross-site":
		return nil, refuse(http.StatusForbidden, "another site may not ask for an explanation")
	case strings.TrimSpace(packet) == "":
		return nil, refuse(http.StatusBadRequest, "there is no packet; give one like N0ABC-9>APRS,WIDE2-2:>hello")
	case len(packet) > maxTyped:
		return nil, refuse(http.StatusBadRequest, "the packet is longer than %d bytes", maxTyped)
	}
	wait, cancel := context.WithTimeout(r.Context(), explainWait)
	defer cancel()
	if !s.explanations.enter(wait) {
		return nil, refuse(http.StatusTooManyRequests, "the station is explaining other packets; try again in a moment")
	}

	var result *explanation
	done := make(chan error, 1)
	go func() { // a replay cannot be cut short, so it keeps the turn even if the client leaves
		began, err := time.Now(), refuse(http.StatusInternalServerError, "internal error, please report it with this packet")
		defer func() {
			_ = recover() // a stranger's request must not end the station
			s.explanations.leaveAfter(min(restFactor*time.Since(began), maxRest))
			done <- err
		}()
		result, err = v.explain(port, packet)
	}()
	select {
	case err := <-done:
		if err != nil {
			return nil, err
		}
		return whole(json.Marshal(result))
	case <-r.Context().Done():
		return nil, r.Context().Err()
	case <-time.After(explainLimit):
		return nil, refuse(http.StatusServiceUnavailable, "the scripts take too long")
	}
}

// explain leaves messages to the station unanswered. Its copy of the station has
// no memory, so answers would let anyone try a sysop's passwords without limit.
func (v *snapshot) explain(port, packet string) (*explanation, error) {
	c := *v.config
	c.Settings.Messages.Enabled = false
	way, err := explain.Packet(&c, time.Now(), port, packet, v.readFile)
	if err != nil {
		return nil, refuse(http.StatusBadRequest, "%v", err)
	}
	result := &explanation{}
	for _, d := range way.Decisions {
		e := describeDecision(d)
		*result = explanation{e.Port, e.Text, e.Fate, e.By, e.Reason, append(result.Steps, e.Steps...), describeHeadline(way.Whole())}
	}
	return result, nil
}
