// Package inspect explains packets to people: it finds them in other programs' logs,
// describes them in words or as JSON, and names their mistakes.
package inspect

import (
	"fmt"
	"slices"

	"digid/core/aprs"
	"digid/core/ax25"
)

// Problem is a mistake, with a code that does not change, an explanation and the fix.
type Problem = aprs.Problem

// Problems returns the mistakes in a frame's header and content, and in a packet that it carries.
// The frame is judged as one on the air, unless its path has a q construct of APRS-IS.
func Problems(f ax25.Frame) []Problem {
	return problems(f, aprs.Decode(f), slices.ContainsFunc(f.Path, isQConstruct))
}

// ProblemsOnInternet is [Problems] for a packet that is known to come from APRS-IS.
func ProblemsOnInternet(f ax25.Frame) []Problem { return problems(f, aprs.Decode(f), true) }

func problems(f ax25.Frame, c aprs.Content, internet bool) []Problem {
	var found findings
	if !internet {
		found.addresses(f)
	}
	if !f.IsAPRS() {
		return found
	}
	found.destination(f, c)
	found.path(f, internet)
	found.content(c)
	found.bytes(f.Info(), c, internet)
	for inner := c.Inner; inner != nil; inner = inner.Inner {
		var inside findings
		inside.gatewayPath(inner.Frame)
		inside.destination(inner.Frame, inner.Content)
		inside.content(inner.Content)
		for _, p := range inside {
			found.add(p.Code, p.Fix, "In the packet from %s: %s", inner.Source, p.Text)
		}
	}
	return found
}

type findings []Problem

// add makes the strings printable, since they quote the packet.
func (l *findings) add(code, fix, format string, args ...any) {
	*l = append(*l, Problem{Code: code, Text: printable(fmt.Sprintf(format, args...), false), Fix: printable(fix, false)})
}
