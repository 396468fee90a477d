package demo

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

// call is the demo's own station, a digipeater on a hill.
const call = "N0DIG-1"

// round is how often the traffic starts again. It is longer than the duplicate window.
const round = 60 * time.Second

// sending is one transmission of an invented station.
type sending struct {
	// at is its earliest start, in seconds into the round; it also waits for a clear channel.
	at float64
	// level is its peak in dB below full scale. The noise is at noiseLevel.
	level float64
	// packet is TNC-2 text. See [sendingAt] for what stands in braces.
	packet string
}

var traffic = []sending{
	// A car, then the same packet again from another digipeater: a duplicate.
	{0, -10, "N0ABC-9>APRS,WIDE1-1,WIDE2-1:{CAR}"},
	{1.7, -16, "N0ABC-9>APRS,N0FAR-2*,WIDE2-1:{CAR}"},
	// Far too many hops: trapped. This is the station that the rules file offers to silence.
	{2.6, -8, "N0BAD>APRS,WIDE7-7:>Hear me everywhere"},
	// Questions to the station.
	{4.0, -12, "N0ASK>APRS::" + call + "  :?time{ID}"},
	{6.0, -12, "N0ASK>APRS::" + call + "  :?whois N0ABC{ID}"},
	// A message for the sysop. Its number stays the same, so it is kept once.
	{7.5, -15, "N0HIK-7>APRS::" + call + "  :At the summit with 1 W. Do you hear me?{41"},
	// No path, so nothing to do.
	{9, -14, "N0HOM>APRS:=4805.60N/01619.90E-Listening on 145.500"},
	// A weak weather station.
	{10.5, -21, "N0WX-13>APRS,WIDE2-2:!4803.10N/01611.40E_220/004g009t054h71b10182"},
	// The far hill repeats this station's repeat, which shows that the transmitter works.
	{12.4, -18, "N0WX-13>APRS," + call + ",N0FAR-2*:!4803.10N/01611.40E_220/004g009t054h71b10182"},
	// Through this station by name, and through another by name.
	{14, -15, "N0HIK-7>APRS," + call + ":!4812.75N/01615.30E[At the summit"},
	{15.5, -17, "{NEIGHBOUR}"},
	{17, -13, "N0HOM>APRS,N0FAR-2,WIDE2-1:>By way of the far hill"},
	{18.5, -11, "N0CLB>APRS::BLN1     :Club night on Tuesday at 19:00. Visitors are welcome"},
	// An alias that only the rules file can teach.
	{20, -11, "N0CLB>APRS,CLUB:>Club night on Tuesday"},
	{23, -8, "N0BAD>APRS,WIDE2-2:>Here I am again"},
	// Two others in conversation.
	{26, -12, "N0HOM>APRS,WIDE2-1::N0ABC-9  :Dinner is at seven{ID}"},
	{28, -14, "N0HOM>APRS::" + call + "  :Good signal since the new antenna. Thank you!{7"},
	// A path that is used up, and an obsolete one.
	{30, -19, "N0DX>APRS,N0OLD,N0FAR-2*:!4755.00N/01538.00E#Two hills away"},
	{33, -14, "N0OLD>APRS,RELAY,WIDE:>Set up in 1999"},
	{36, -9, "N0ABC-9>APRS,WIDE1-1,WIDE2-1:{CAR}"},
	{40, -17, "{BALLOON}"},
	{42, -15, "{NEIGHBOUR}"},
	{44, -8, "N0BAD>APRS,WIDE2-2:>And again"},
	{46, -18, "{NEIGHBOUR}"},
	{48, -13, "N0CLB>APRS,WIDE2-1:;FIELDDAY *111111z4806.00N/01628.00E;Visitors welcome"},
	{50.5, -14, "{NEIGHBOUR}"},
	{53, -11, "N0CLB>APRS,CLUB:>Bring a soldering iron"},
	{56, -17, "N0WX-13>APRS::BLN2WX   :Strong wind on the hills after 16:00"},
}

// answers are what invented stations write back to the first message that they get.
var answers = map[string]string{
	"N0HIK-7": "Got it. Going down now, 73{42",
	"N0HOM":   "See you at the club on Tuesday{8",
	"N0ABC-9": "Driving now. I will answer later{3",
}

// sendingAt returns the nth transmission since the start, with its time counted from there. {ID} becomes a message number that is new
// each time, {CAR} and {BALLOON} their reports, and {NEIGHBOUR} the packet of the one whose turn it is.
func sendingAt(n int) sending {
	rounds, place := n/len(traffic), n%len(traffic)
	s := traffic[place]
	s.at += float64(rounds) * round.Seconds()
	at := time.Duration(s.at * float64(time.Second)).Truncate(round / 2) // so that a copy is the same packet
	turns := func(list []sending) int {
		return len(slices.DeleteFunc(slices.Clone(list), func(s sending) bool { return s.packet != "{NEIGHBOUR}" }))
	}
	next := neighbours[(rounds*turns(traffic)+turns(traffic[:place]))%len(neighbours)]
	s.packet = strings.NewReplacer("{ID}", "{"+strconv.Itoa((n+1)%100000),
		"{CAR}", car.report(at), "{BALLOON}", balloon.packet(at), "{NEIGHBOUR}", next.packet(at)).Replace(s.packet)
	return s
}

func isInvented(station string) bool {
	return slices.ContainsFunc(traffic, func(s sending) bool { return strings.HasPrefix(s.packet, station+">") }) ||
		slices.ContainsFunc(append(neighbours, balloon), func(n neighbour) bool { return strings.HasPrefix(n.header, station+">") })
}
