package draft

import (
	"fmt"
	"strings"

	"digid/internal/text/textfile"
)

// maxShown keeps a stray line of binary data from filling the report.
const maxShown = 160

// Report says what became of every line that is not a comment.
func (s *Station) Report() string {
	var b strings.Builder
	fmt.Fprintf(&b, "Import of %s (%s, read as %s)\n\n", printable(s.source.Name()), s.program, s.source.Encoding)
	if n, text := textfile.Sample(strings.Join(s.source.Lines, "\n"), s.source.Encoding); n > 0 {
		fmt.Fprintf(&b, "The code page is a guess. Check that line %d reads right, and if not, save the file as UTF-8 and import again:\n    %s\n\n",
			n, printable(text))
	}
	var fates [Skipped + 1]int
	warned := map[string][]*Line{}
	for _, l := range s.lines {
		for _, warning := range l.warnings {
			warned[warning] = append(warned[warning], l)
		}
	}
	for _, l := range s.lines {
		text := []rune(l.Text)
		if len(text) > maxShown {
			text = append(text[:maxShown], '…')
		}
		fmt.Fprintf(&b, "%s:%d: %s: %s", printable(l.File), l.Number, l.Fate, printable(string(text)))
		for _, n := range l.ruleLines {
			fmt.Fprintf(&b, "  -> %s:%d", RulesName, n)
		}
		b.WriteString("\n")
		l.writeRemarks(&b, "    ", warned)
		fates[l.Fate]++
	}
	b.WriteString("\n")
	s.general.writeRemarks(&b, "", nil)
	fmt.Fprintf(&b, "\nLines: %d converted, %d changed, %d not supported, %d skipped. Warnings: %d. The other lines are blank, or comments, which are kept.\n",
		fates[Converted], fates[Changed], fates[Unsupported], fates[Skipped], len(warned)+len(s.general.warnings))
	return b.String()
}

// writeRemarks gives a warning that several lines have under the first of them.
func (l *Line) writeRemarks(b *strings.Builder, indent string, warned map[string][]*Line) {
	for _, note := range l.notes {
		fmt.Fprintf(b, "%s%s\n", indent, printable(note))
	}
	for _, warning := range l.warnings {
		switch lines := warned[warning]; {
		case len(lines) < 2:
			fmt.Fprintf(b, "%swarning: %s\n", indent, printable(warning))
		case lines[0] == l:
			fmt.Fprintf(b, "%swarning: %s (lines %s)\n", indent, printable(warning), printable(places(lines)))
		}
	}
}

// places names the file only of a line that is not in that of the first.
func places(lines []*Line) string {
	var all []string
	for _, l := range lines {
		all = append(all, strings.TrimPrefix(fmt.Sprintf("%s:%d", l.File, l.Number), lines[0].File+":"))
	}
	return strings.Join(all, ", ")
}
