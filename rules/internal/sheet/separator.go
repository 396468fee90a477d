package sheet

import (
	"slices"
	"strings"
)

const (
	// separators are in order of preference for a tie. The comma is last, because it is the most
	// likely to be part of a cell.
	separators = "\t;|,"
	// sample is how many bytes the guess looks at.
	sample = 64 << 10
)

func guessSeparator(text string) rune {
	text = text[:min(len(text), sample)]
	best, bestScore := ',', []int{0, 0}
	for _, separator := range separators {
		if score := fit(text, separator); slices.Compare(score, bestScore) > 0 {
			best, bestScore = separator, score
		}
	}
	return best
}

// fit rates a separator. The true one splits most rows, into the same number of cells, and unlike the comma in
// "Hill, north side" it has no space after it. In a tie, the one that gives more cells is better.
func fit(text string, separator rune) []int {
	points, width, widths := 0, 0, map[int]int{0: 0}
	for _, cells := range records(text, separator) {
		if len(cells) > 1 {
			points += 2
			if widths[len(cells)]++; widths[len(cells)] > widths[width] {
				width = len(cells)
			}
		}
	}
	if points == 0 {
		return []int{0, 0}
	}
	for line := range strings.Lines(text) {
		if strings.Count(line, string(separator)) > strings.Count(line, string(separator)+" ") {
			points += 2
		}
	}
	return []int{points + widths[width], width}
}
