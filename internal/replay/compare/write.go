package compare

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"digid/internal/inspect/display"
)

var signs = [2]string{"-", "+"}

// maxOwn is how many different packets of the stations' own are counted at a time.
const maxOwn = 4096

// listing writes each packet that the stations treat differently, with "-" for the old one and "+" for the new.
type listing struct {
	out *bufio.Writer
	// own counts each station's own transmissions by port and packet.
	own map[string][2]int
}

func (l *listing) printf(format string, args ...any) {
	_, _ = fmt.Fprintf(l.out, format, args...) // the writer keeps its first error
}

func (l *listing) packet(p *packet) {
	l.printf("line %d: %s\n", p.Number, p.Packet)
	for n, o := range p.outcomes {
		if o.noPort {
			l.printf("%s not heard: the station has no %s port\n", signs[n], p.kind())
		} else if len(o.sent) == 0 {
			l.printf("%s not sent: %s\n", signs[n], display.Step(o.why))
		}
		for _, sent := range o.sent {
			l.printf("%s tx %s  [%s]\n", signs[n], sent, display.Safe(o.why.By()))
		}
	}
	l.printf("\n")
}

func (l *listing) countOwn(side int, sent string) {
	counts := l.own[sent]
	counts[side]++
	l.own[sent] = counts
}

// step is called when both stations have reached the same time. It returns the first error of the output.
func (l *listing) step() error {
	if len(l.own) > maxOwn {
		l.ownPackets()
	}
	_, err := l.out.Write(nil)
	return err
}

func (l *listing) ownPackets() {
	for _, packet := range slices.Sorted(maps.Keys(l.own)) {
		if counts := l.own[packet]; counts[0] != counts[1] {
			l.printf("own packet: tx %s\n- %d times\n+ %d times\n\n", packet, counts[0], counts[1])
		}
	}
	clear(l.own)
}

func (l *listing) finish() error {
	l.ownPackets()
	return l.out.Flush()
}

// WriteTotals sums up by rule, by the sources that are affected, and for the whole station.
func (r *Result) WriteTotals(w io.Writer) error {
	before, after := r.sides[0], r.sides[1]
	var text strings.Builder
	text.WriteString("rule or guard\tresult\told\tnew\n")
	for _, rule := range keys(before.byRule, after.byRule) {
		fmt.Fprintf(&text, "%s\t%d\t%d\n", rule, before.byRule[rule], after.byRule[rule])
	}

	change := func(source string) float64 {
		return (after.bySource[source].airtime - before.bySource[source].airtime).Seconds()
	}
	sources := slices.DeleteFunc(keys(before.bySource, after.bySource), func(s string) bool { return before.bySource[s] == after.bySource[s] })
	slices.SortStableFunc(sources, func(a, b string) int { return cmp.Compare(math.Abs(change(b)), math.Abs(change(a))) })
	if len(sources) > 0 {
		text.WriteString("\nsource\told repeats\tnew repeats\tairtime\n")
	}
	for _, source := range sources {
		fmt.Fprintf(&text, "%s\t%d\t%d\t%+.1f s\n", source, before.bySource[source].repeats, after.bySource[source].repeats, change(source))
	}

	fmt.Fprintf(&text, "\ntotal\told\tnew\tchange\nsent\t%d\t%d\t%+d\nairtime\t%.1f s\t%.1f s\t%+.1f s\n",
		before.sent, after.sent, after.sent-before.sent,
		before.airtime.Seconds(), after.airtime.Seconds(), (after.airtime - before.airtime).Seconds())
	text.WriteString("\n")
	for _, kind := range keys(r.leftOut, nil) {
		fmt.Fprintf(&text, "%d packets were left out, as neither station has a port for %s packets\n", r.leftOut[kind], kind)
	}
	fmt.Fprintf(&text, "%d of %d packets differ\n", r.differing, r.compared)
	return display.WriteColumns(w, text.String())
}

// keys returns the keys of both maps, sorted.
func keys[V any](a, b map[string]V) []string {
	all := slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b))
	slices.Sort(all)
	return slices.Compact(all)
}
