package core

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"digid/core/ax25"
)

const (
	// copiesPart is the part of the overall allowance that may be used to ack copies of a message. The rest is kept for new
	// messages, so that senders who retry without end cannot use it all.
	copiesPart = 0.5

	// A message that comes within this time after the station's own message may be an automatic answer. A twin is another station
	// that runs digid, and it may be configured to answer late. Any other sender is taken for a program only if it answers at
	// once.
	twinDelay, programDelay = 2 * time.Minute, 10 * time.Second
	// The station answers this many automatic answers in a row. Then it stops, so that two programs do
	// not answer each other for ever.
	twinRounds, programRounds = 2, 3
)

// allowance is a token bucket that holds the tokens for one hour.
type allowance struct {
	spent float64
	at    time.Duration
}

// has reports whether one more message is allowed, if only the given fraction of the bucket may be
// used.
func (a *allowance) has(now time.Duration, perHour int, part float64) bool {
	a.spent, a.at = max(0, a.spent-(now-a.at).Hours()*float64(perHour)), now
	return a.spent+1 <= max(1, part*float64(perHour))
}

// senderKey counts a callsign on the air separately from the same callsign on the internet. There, anybody in the world
// could use up the allowance of any callsign.
type senderKey struct {
	call  string
	onAir bool
}

// correspondent is the state of the exchange with one sender.
type correspondent struct {
	allowance
	// lastText is what it last sent.
	lastText string
	// told is when the station last sent a message to this sender, and toldText is its text. acked says that the sender has
	// acknowledged a message since its own last message.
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

// ration counts a message against its sender's allowance, and against the given fraction of the overall allowance.
// If one of them is used up, it returns the reason instead.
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

// answersAnswer detects two programs that keep answering each other. It reports whether a new message, which ration
// has counted, is one round too many. APRS does not mark automatic answers, so this is a guess from the delay, the
// destination, the acks and the text. One unanswered message ends the exchange.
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
