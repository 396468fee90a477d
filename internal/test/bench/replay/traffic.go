package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
)

const senders = 400

var (
	// What is listed more than once is that much more common.
	paths = []string{
		",WIDE1-1,WIDE2-1", ",WIDE1-1,WIDE2-1", ",WIDE1-1,WIDE2-1", ",WIDE1-1,WIDE2-2", ",WIDE2-2", ",WIDE2-2", ",WIDE2-1",
		",WIDE2-1", ",WIDE1-1", ",WIDE3-3", ",SP3-3", ",WIDE7-7", ",N0DIG-1,WIDE2-1", ",N1RPT,N0DIG-1", ",WIDE1-1,NOGATE", "",
	}
	// Each follows the callsign of the digipeater that a packet was heard from.
	repeatedPaths = []string{"*,WIDE2-1", "*,WIDE2-1", ",WIDE1*,WIDE2-1", ",WIDE1*,WIDE2-2", ",WIDE2*", "*", ",N9FAR,WIDE2*", "*,SP3-1"}
	dests         = []string{"APRS", "APDW16", "APMI06", "APOT30", "APDR16", "APLRG1"}
	comments      = []string{"", " on the way home", " 145.500MHz", "/A=001234 13.8V", " club station, net on Mondays at 20:00"}
	questions     = []string{"?aprsp", "?ping?", "?time", "?whois N0ABC", "?mheard", "?dx", "?info", "?wx", "?tlm", "mail N1AAB see you at 8"}
)

// sender is a station on the channel. Most of the near ones are heard direct.
type sender struct {
	call, dest, path    string
	latitude, longitude float64
	near                bool
}

type channel struct {
	*rand.Rand
	text    strings.Builder
	seconds float64
	frames  int
}

// traffic makes up a transcript of a busy channel: a frame every three seconds, of which a third are
// another digipeater's copy of the one before. With internet, one packet in five comes from APRS-IS instead.
func traffic(seed uint64, frames int, internet bool) string {
	c := &channel{Rand: rand.New(rand.NewPCG(seed, 0))}
	all := make([]sender, senders)
	for i := range all {
		all[i] = c.newSender(i)
	}
	for c.frames < frames {
		s := all[c.IntN(1+c.IntN(senders))] // some send far more than others
		dest, info := c.content(s, all[c.IntN(senders)])
		if internet && c.IntN(5) == 0 {
			c.hear("net", s.call, dest, ",TCPIP*,qAC,T2TEST", info)
			continue
		}
		path := s.path
		if !s.near || c.IntN(5) == 0 {
			path = c.repeatedPath()
		}
		c.hear("vhf", s.call, dest, path, info)
		for c.frames < frames && c.IntN(3) == 0 {
			c.hear("vhf", s.call, dest, c.repeatedPath(), info)
		}
	}
	return c.text.String()
}

func (c *channel) pick(list []string) string { return list[c.IntN(len(list))] }

func (c *channel) newSender(n int) sender {
	s := sender{call: fmt.Sprintf("N%dA%c%c", n%10, 'A'+n/26%26, 'A'+n%26), dest: c.pick(dests), path: c.pick(paths), near: c.IntN(2) == 0}
	s.call += c.pick([]string{"", "-1", "-7", "-9", "-9", "-13"})
	spread := 1.5 // degrees
	if s.near {
		spread = 0.5
	}
	s.latitude, s.longitude = 49+spread*c.NormFloat64(), 72+spread*c.NormFloat64()
	return s
}

func (c *channel) repeatedPath() string {
	return fmt.Sprintf(",N%dRPT%s", c.IntN(10), c.pick(repeatedPaths))
}

func (c *channel) hear(port, source, dest, path, info string) {
	c.seconds += 0.5 + 2.5*c.ExpFloat64()
	c.frames++
	fmt.Fprintf(&c.text, "%.3f rx %s %s>%s%s:%s\n", c.seconds, port, source, dest, path, info)
}

func (c *channel) content(s, other sender) (dest, info string) {
	moved := s
	moved.latitude += 0.05 * c.NormFloat64()
	moved.longitude += 0.05 * c.NormFloat64()
	switch n := c.IntN(200); {
	case n < 40:
		info = "!" + s.plain('#') + "PHG5360" + c.pick(comments)
	case n < 80:
		info = fmt.Sprintf("=%s%03d/%03d%s", moved.plain('>'), 1+c.IntN(360), c.IntN(60), c.pick(comments))
	case n < 95:
		info = "!/" + base91(380926*(90-moved.latitude)) + base91(190463*(180-moved.longitude)) + ">7P[" + c.pick(comments)
	case n < 120: // Mic-E at 49° north and 72° west
		return fmt.Sprintf("TY%dP%dR", c.IntN(6), c.IntN(10)), fmt.Sprintf("`d%c%cl!k>/]\"4)}=<0x0d>", '&'+c.IntN(50), '&'+c.IntN(50))
	case n < 145:
		info = fmt.Sprintf("@011200z%s%03d/%03dg010t%03dr000p000h%02db10132", s.plain('_'), c.IntN(360), c.IntN(20), c.IntN(90), c.IntN(100))
	case n < 160:
		info = ";145.500-R*111111z" + other.plain('r') + "145.500MHz T088 -060"
	case n < 175:
		info = fmt.Sprintf("T#%03d,%03d,%03d,000,000,000,00000000", c.IntN(1000), c.IntN(256), c.IntN(256))
	case n < 186:
		info = fmt.Sprintf(">Up for %d hours", c.IntN(1000))
	case n < 193:
		info = fmt.Sprintf(":%-9s:Are you there?{%d", other.call, c.IntN(100))
	case n < 196:
		info = fmt.Sprintf(":%-9s:ack%d", other.call, c.IntN(100))
	case n < 199:
		info = fmt.Sprintf("}%s>APRS,TCPIP,%s*:!%s", other.call, s.call, other.plain('-'))
	default:
		info = fmt.Sprintf(":N0DIG-1  :%s{%d", c.pick(questions), c.IntN(100))
	}
	return s.dest, info
}

// plain is the sender's position, north and west, with a symbol.
func (s sender) plain(symbol byte) string {
	minutes := func(degrees float64) float64 { return math.Floor(math.Mod(degrees, 1)*6000) / 100 }
	return fmt.Sprintf("%02d%05.2fN/%03d%05.2fW%c", int(s.latitude), minutes(s.latitude), int(s.longitude), minutes(s.longitude), symbol)
}

func base91(value float64) string {
	n := int(value)
	return string([]byte{byte(33 + n/(91*91*91)), byte(33 + n/(91*91)%91), byte(33 + n/91%91), byte(33 + n%91)})
}
