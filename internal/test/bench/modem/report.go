package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
)

// score is how one decoder did.
type score struct {
	right, unsent, repeated int
	cpu                     time.Duration
}

func mark(sent, heard []string, cpu time.Duration) score {
	due := map[string]bool{}
	for _, packet := range sent {
		due[packet] = true
	}
	s := score{cpu: cpu}
	for _, packet := range heard {
		switch fresh, known := due[packet]; {
		case fresh:
			s.right++
			due[packet] = false
		case known:
			s.repeated++
		default:
			s.unsent++
		}
	}
	return s
}

// row is one condition, or the total of several, with a score for each decoder.
type row struct {
	name       string
	baud, sent int
	seconds    float64
	scores     []score
}

func (r *row) include(other row) {
	r.sent, r.seconds = r.sent+other.sent, r.seconds+other.seconds
	for i, s := range other.scores {
		t := &r.scores[i]
		*t = score{t.right + s.right, t.unsent + s.unsent, t.repeated + s.repeated, t.cpu + s.cpu}
	}
}

// report prints Markdown tables, each row as soon as it is known.
type report struct {
	out      io.Writer
	decoders []decoder
	rows     []row
	err      error
}

func (r *report) printf(format string, args ...any) {
	if r.err == nil {
		_, r.err = fmt.Fprintf(r.out, format, args...)
	}
}

func (r *report) add(result row) {
	if len(r.rows) == 0 {
		r.printf("Frames heard, and in brackets the CPU time in ms for a second of audio.\n\n| %-26s | Sent |", "Condition")
		for _, d := range r.decoders {
			r.printf(" %12s |", d.name)
		}
		r.printf("\n|---|--:|%s\n", strings.Repeat("--:|", len(r.decoders)))
	}
	r.rows = append(r.rows, result)
	r.printRow(result)
}

func (r *report) printRow(result row) {
	r.printf("| %-26s | %4d |", result.name, result.sent)
	for _, s := range result.scores {
		r.printf(" %12s |", fmt.Sprintf("%d (%.2f)", s.right, 1000*s.cpu.Seconds()/result.seconds))
	}
	r.printf("\n")
}

// finish prints the totals for each baud rate, and their ratios.
func (r *report) finish() error {
	var totals []row
	all := row{scores: make([]score, len(r.decoders))}
	for _, result := range r.rows {
		if len(totals) == 0 || totals[len(totals)-1].baud != result.baud {
			name := fmt.Sprintf("**all %d**", result.baud)
			totals = append(totals, row{name: name, baud: result.baud, scores: make([]score, len(r.decoders))})
		}
		totals[len(totals)-1].include(result)
		all.include(result)
	}
	for _, total := range totals {
		r.printRow(total)
	}
	r.printRatios(totals)
	r.printf("\n")
	for i, s := range all.scores {
		r.printf("- %s: %d false frames, %d duplicates\n", r.decoders[i].name, s.unsent, s.repeated)
	}
	return r.err
}

func (r *report) printRatios(totals []row) {
	column := func(name string) int {
		return slices.IndexFunc(r.decoders, func(d decoder) bool { return d.name == name })
	}
	ours, plain, best := column(digidName), column(atestName), column(bestAtestName)
	if plain < 0 {
		return
	}
	r.printf("\n| Baud | Frames, against the best atest | CPU, against the default atest |\n|--:|--:|--:|\n")
	for _, t := range totals {
		frames := float64(t.scores[ours].right) / float64(max(t.scores[plain].right, t.scores[best].right))
		r.printf("| %d | %.2f | %.2f |\n", t.baud, frames, t.scores[ours].cpu.Seconds()/t.scores[plain].cpu.Seconds())
	}
}
