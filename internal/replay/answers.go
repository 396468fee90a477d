package replay

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"digid/core/ax25"
	"digid/core/transcript"
	"digid/internal/text/wildcard"
	"digid/rules"
)

// maxAnswers bounds what is kept of a long transcript. The oldest makes room.
const maxAnswers = 1000

// answers are the lines of a transcript that stand in for programs and HTTP servers.
type answers struct {
	lines []*answer
	now   func() time.Duration
	// missing is the first request of each kind that had no answer.
	missing map[transcript.Kind]string
}

type answer struct {
	transcript.Line
	used bool
}

func (a *answers) add(line transcript.Line) {
	if line.Kind == transcript.Program || line.Kind == transcript.HTTP {
		a.lines = append(a.lines[max(0, len(a.lines)+1-maxAnswers):], &answer{Line: line})
	}
}

// find gives the first fitting answer that has not been used and whose time has come, or else the latest that has been.
func (a *answers) find(call rules.OutsideCall) (reply rules.OutsideReply, found bool) {
	kind, whole := transcript.Kind(call.Kind), strings.TrimSuffix(call.What+" "+call.Body, " ")
	var chosen *answer
	for _, line := range a.lines {
		pattern := strings.Split(ax25.Unescape(line.Packet), anyText)
		if line.Kind == kind && line.At <= a.now()+tolerance && (wildcard.Parts(pattern, call.What) || wildcard.Parts(pattern, whole)) {
			if chosen = line; !line.used {
				break
			}
		}
	}
	if chosen == nil {
		if a.missing == nil {
			a.missing = map[transcript.Kind]string{}
		}
		a.missing[kind] = cmp.Or(a.missing[kind], whole)
		return reply, false
	}
	chosen.used = true
	if chosen.Status == transcript.Failed {
		return rules.OutsideReply{Err: errors.New(string(chosen.Data))}, true
	}
	return rules.OutsideReply{Status: chosen.Status, Body: chosen.Data}, true
}

func (a *answers) unused() []*answer {
	return slices.DeleteFunc(slices.Clone(a.lines), func(line *answer) bool { return line.used })
}
