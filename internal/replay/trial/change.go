package trial

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"digid/core"
)

const (
	// A rules file repeats far more if that is over twice as many packets, and at least so many more.
	farMore = 10
	// longestGap between two packets counts toward the airtime's span. In a longer one the station was probably off.
	longestGap   = time.Hour
	shortestSpan = 10 * time.Second
)

// Change is what other scripts do to the same traffic.
type Change struct {
	// Packets is how many were compared, of the Kept ones. It is fewer if time ran out.
	Packets, Kept int
	// More and Fewer are repeated by only one of the two, and Otherwise by both with another path or port.
	More, Fewer, Otherwise int
	// Airtime is the share that repeats take on the busiest port, before and after.
	Airtime [2]float64
	// ByRulesFile counts the packets that the rules file repeats, before and after.
	ByRulesFile [2]int
	Differences []Difference
}

// Difference is a packet that the two treat differently.
type Difference struct {
	At            time.Time
	Before, After *core.Decision
}

// FarMore reports whether the rules file now repeats so much more that a mistake is likely.
func (c *Change) FarMore() bool {
	before, after := c.ByRulesFile[0], c.ByRulesFile[1]
	return after > 2*before && after >= before+farMore
}

func (c *Change) String() string {
	text := fmt.Sprintf("of the last %d packets, ", c.Kept)
	if c.Packets < c.Kept {
		text += fmt.Sprintf("there was time to try %d; of those, ", c.Packets)
	}
	text += fmt.Sprintf("%d more are repeated and %d fewer", c.More, c.Fewer)
	if c.Otherwise > 0 {
		text += fmt.Sprintf(", and %d in another way", c.Otherwise)
	}
	return text + fmt.Sprintf("; airtime %.1f%% to %.1f%%", 100*c.Airtime[0], 100*c.Airtime[1])
}

func compare(before, after *run, traffic []Heard) *Change {
	n := min(len(before.traffic), len(after.traffic))
	if n == 0 {
		return nil
	}
	c, span := &Change{Packets: n, Kept: len(traffic)}, time.Duration(0)
	for i := range n {
		if i > 0 {
			span += max(0, min(longestGap, traffic[i].At.Sub(traffic[i-1].At)))
		}
		switch old, next := Repeats(before.traffic[i]), Repeats(after.traffic[i]); {
		case old == next:
			continue
		case old == "":
			c.More++
		case next == "":
			c.Fewer++
		default:
			c.Otherwise++
		}
		c.Differences = append(c.Differences, Difference{traffic[i].At, before.traffic[i], after.traffic[i]})
	}
	for side, r := range []*run{before, after} {
		c.ByRulesFile[side] = r.repeats(r.traffic[:n])
		c.Airtime[side] = float64(r.airtime(n)) / float64(max(span, shortestSpan))
	}
	return c
}

func onAir(s core.Step) bool { return s.Result == core.ResultSent && s.Medium == core.Radio }

// Repeats lists the copies of a packet that went on the air, as in "N0ABC>APRS,N0DIG-1* on vhf".
func Repeats(d *core.Decision) string {
	var copies []string
	for _, s := range d.Steps {
		if onAir(s) {
			copies = append(copies, s.Frame.Header()+" on "+s.Port)
		}
	}
	slices.Sort(copies)
	return strings.Join(copies, ", ")
}

// airtime is that of the repeats of the first n packets, on the port that has most.
func (r *run) airtime(n int) (most time.Duration) {
	for _, port := range r.Config.Settings.Ports {
		var sum time.Duration
		for _, d := range r.traffic[:n] {
			for _, s := range d.Steps {
				if onAir(s) && s.Port == port.Name {
					sum += port.AirtimeOf(*s.Frame)
				}
			}
		}
		most = max(most, sum)
	}
	return most
}
