package display

import (
	"io"
	"strings"
	"text/tabwriter"
)

// WriteColumns writes text with its tab-separated cells lined up.
func WriteColumns(w io.Writer, text string) error {
	var aligned strings.Builder
	columns := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	_, _ = io.WriteString(columns, text) // a Builder does not fail
	_ = columns.Flush()
	var trimmed strings.Builder
	for line := range strings.Lines(aligned.String()) {
		trimmed.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	_, err := io.WriteString(w, trimmed.String())
	return err
}
