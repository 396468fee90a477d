package core

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"digid/core/ax25"
)

const (
	// copiesPart of the overall allowance is open to the acks of repeated messages, so that stuck senders leave some for new ones.
	copiesPart = 0.5

	// A station with this software may be set to answer late. Of any other, only one that answers at once is taken for a program.
	twinDelay, programDelay = 2 * time.Minute, 10 * time.Second
	// So many answers to the station's answers are answered in a row.
	twinRounds, programRounds = 2, 3
)

// allowance is a token bucket that holds an hour's worth.
type allowance struct {
	spent float64
	at    time.Duration
}

// has reports whether one more fits into that part of the bucket.
func (a *allowance) has(now time.Duration, perHour int, part float64) bool {
	a.spent, a.at = max(0, a.spent-(now-a.at).Hours()*float64(perHour)), now
	return a.spent+1 <= max(1, part*float64(perHour))
}

// senderKey keeps the air apart from the internet, where anybody in the world can use up the allowance of any callsign.
type senderKey struct {
	call  string
	onAir bool
}

// correspondent is the state of the exchange with one sender.
type correspondent struct {
	allowance
	// lastText is what it last sent.
	lastText string
	// told is when the station last sent it a message, and toldText what. Acked says that it has acknowledged one since its own last.
	told     moment
	toldText string
	acked    bool
	// rounds counts its messages in a row that seemed to answer the station's.
	rounds int
}

func (q *Query) sender() senderKey {
	gated := slices.ContainsFunc(q.Packet.Frame.Path, func(a ax25.Address) bool { return a.Call == "TCPIP" || a.Call == "TCPXX" })
	return senderKey{q.From, q.Packet.Medium == Radio && !q.ThirdParty && !gated}
}

// ration counts a message against its sender's allowance and that part of the station's, or says which is used up.
func (m *messenger) ration(q *Query, part float64) string {
	key, now, s := q.sender(), q.engine.uptime, q.engine.settings.Messages
	sender, ok := m.senders.get(key)
	if !ok {
		sender = &correspondent{}
	}
	overall := &m.overall.others
	if key.onAir {
		overall = &m.overall.onAir
	}
	switch {
	case !sender.has(now, s.PerSender, 1):
		return fmt.Sprintf("ignored: more than %d messages an hour from this sender", s.PerSender)
	case !overall.has(now, s.Overall, part):
		return fmt.Sprintf("ignored: more than %.0f messages an hour from all senders", part*float64(s.Overall))
	}
	sender.spent++
	overall.spent++
	m.senders.put(key, sender)
	m.senders.trim(maxCorrespondents, nil)
	return ""
}

func (m *messenger) eachSender(call string, visit func(*correspondent)) {
	for _, onAir := range [...]bool{true, false} {
		if c, ok := m.senders.get(senderKey{call, onAir}); ok {
			visit(c)
		}
	}
}

func (m *messenger) noteSent(out *outgoing, now time.Duration) {
	m.eachSender(out.To, func(c *correspondent) { c.told, c.toldText = moment{now, true}, out.Text })
}

func (m *messenger) noteAcked(out *outgoing) {
	m.eachSender(out.To, func(c *correspondent) { c.acked = true })
}

// answersAnswer reports whether a new message, which ration has counted, is one round too many between two programs.
// Nothing in APRS marks an answer, so it goes by signs. Both fall silent at the first message that goes unanswered.
func (m *messenger) answersAnswer(q *Query) bool {
	c, _ := m.senders.get(q.sender())
	waited, dest := q.engine.uptime-c.told.at, q.dest.Call
	twin := dest == defaultDest || dest == q.engine.settings.Dest.Call && dest != "APRS"
	unthinking := c.acked || q.Text == c.lastText || c.toldText != "" && strings.Contains(q.Text, c.toldText)
	c.lastText, c.acked = q.Text, false
	switch {
	case c.told.set && twin && waited <= twinDelay:
		c.rounds++
		return c.rounds > twinRounds
	case c.told.set && unthinking && waited <= programDelay && !strings.HasPrefix(q.Text, "?"):
		c.rounds++
		return c.rounds > programRounds
	}
	c.rounds = 0
	return false
}
