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

func (r *Result) differs(packet int) bool {
	return !slices.Equal(r.sides[0].outcomes[packet].sent, r.sides[1].outcomes[packet].sent)
}

// WritePackets lists each packet that the stations treat differently, with "-" for the old one and "+" for the new.
func (r *Result) WritePackets(w io.Writer) error {
	out := bufio.NewWriter(w)
	printf := func(format string, args ...any) { _, _ = fmt.Fprintf(out, format, args...) } // Flush reports the error
	for i, h := range r.traffic.heard {
		if !r.differs(i) {
			continue
		}
		printf("line %d: %s\n", h.Number, h.Packet)
		for n, s := range r.sides {
			o := s.outcomes[i]
			if len(o.sent) == 0 {
				printf("%s not sent: %s\n", signs[n], display.Step(o.why))
			}
			for _, sent := range o.sent {
				printf("%s tx %s  [%s]\n", signs[n], sent, display.Safe(o.why.By()))
			}
		}
		printf("\n")
	}
	for _, packet := range keys(r.sides[0].own, r.sides[1].own) {
		if before, after := r.sides[0].own[packet], r.sides[1].own[packet]; before != after {
			printf("own packet: tx %s\n- %d times\n+ %d times\n\n", packet, before, after)
		}
	}
	return out.Flush()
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

	differing := 0
	for i := range r.traffic.heard {
		if r.differs(i) {
			differing++
		}
	}
	fmt.Fprintf(&text, "\ntotal\told\tnew\tchange\nsent\t%d\t%d\t%+d\nairtime\t%.1f s\t%.1f s\t%+.1f s\n",
		before.sent, after.sent, after.sent-before.sent,
		before.airtime.Seconds(), after.airtime.Seconds(), (after.airtime - before.airtime).Seconds())
	fmt.Fprintf(&text, "\n%d of %d packets differ\n", differing, len(r.traffic.heard))
	return display.WriteColumns(w, text.String())
}

// keys returns the keys of both maps, sorted.
func keys[V any](a, b map[string]V) []string {
	all := slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b))
	slices.Sort(all)
	return slices.Compact(all)
}
