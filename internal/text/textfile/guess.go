package textfile

import (
	"iter"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxEvidence is how many 8-bit bytes a guess looks at.
const maxEvidence = 4096

// alphabets holds each language's letters beyond ASCII, the common ones and
// then the rare. The right code page yields the letters of one language; a
// wrong one yields a medley.
var alphabets = [][2]string{
	{"äöüß", "é"},             // German
	{"éèàçê", "âîôûëïùœ"},     // French
	{"áéíóñ", "úü"},           // Spanish
	{"ãçáéí", "õâêóôúà"},      // Portuguese
	{"àèéòù", "ì"},            // Italian
	{"ëé", "ïèöü"},            // Dutch
	{"åäö", "é"},              // Swedish, Finnish
	{"æøå", "é"},              // Danish, Norwegian
	{"áéíóöőü", "úű"},         // Hungarian
	{"áéíýčěřšž", "ůúňťďó"},   // Czech
	{"áéíýčšžľú", "ťňôäďóĺŕ"}, // Slovak
	{"ąćęłóśż", "ńź"},         // Polish
	{"čćšž", "đ"},             // Croatian, Slovene
	{"ăîşţ", "â"},             // Romanian
	{"оеаинтсрвлкмдпу", "яыьгзбчйхжшюцщэфъё"}, // Russian, Bulgarian
	{"оаниівтерсклудмп", "язьбгчхйжшюцщфєїґ"}, // Ukrainian
	{"аиоенрстујвдкмпл", "згбчшцћхжњљђфџ"},    // Serbian
}

// guess returns the code page in which the pieces of a text read most like a language.
func guess(pieces iter.Seq[string]) codePage {
	evidence := evidence(pieces)
	best, bestScore := guessed[0], math.MinInt
	for _, page := range guessed {
		if score := page.score(evidence); score > bestScore {
			best, bestScore = page, score
		}
	}
	return best
}

// evidence returns the 8-bit bytes that are not UTF-8, each between its neighbours.
func evidence(pieces iter.Seq[string]) [][3]byte {
	var found [][3]byte
	for piece := range pieces {
		if utf8.ValidString(piece) {
			continue
		}
		piece = " " + piece + " "
		for i := range len(piece) {
			if piece[i] < utf8.RuneSelf {
				continue
			}
			found = append(found, [3]byte{piece[i-1], piece[i], piece[i+1]})
			if len(found) == maxEvidence {
				return found
			}
		}
	}
	return found
}

func (p codePage) score(evidence [][3]byte) int {
	total := 0
	letters := map[rune]int{}
	for _, e := range evidence {
		before, r, after := p.table.DecodeByte(e[0]), p.table.DecodeByte(e[1]), p.table.DecodeByte(e[2])
		if unicode.IsLetter(r) && !strings.ContainsRune("µºª", r) {
			letters[unicode.ToLower(r)]++
			total += letterScore(before, r, after) + cyrillicScore(before, r)
		} else {
			total += signScore(before, r, after)
		}
	}
	return total + languageScore(letters)
}

func languageScore(letters map[rune]int) int {
	best := math.MinInt
	for _, alphabet := range alphabets {
		score := 0
		for r, count := range letters {
			if strings.ContainsRune(alphabet[0], r) {
				score += 4 * count
			} else if strings.ContainsRune(alphabet[1], r) {
				score += 3 * count
			}
		}
		best = max(best, score)
	}
	return best
}

// letterScore marks down a letter that sits oddly between its neighbours.
func letterScore(before, r, after rune) int {
	switch {
	case isCyrillic(r) && (isASCIILetter(before) || isASCIILetter(after)):
		return -8
	case isCyrillic(r) && !isCyrillic(before) && !isCyrillic(after):
		return -6
	case r == before && r == after, unicode.IsDigit(before):
		return -6
	case unicode.IsLower(before) && unicode.IsUpper(r):
		return -6
	case unicode.IsLower(r) && unicode.IsUpper(after) && r != 'ß':
		return -4
	case unicode.IsUpper(before) && unicode.IsUpper(r) && unicode.IsLower(after):
		return -3
	case !unicode.IsLetter(before) && !unicode.IsLetter(after):
		return -2
	case !unicode.IsLetter(before) && strings.ContainsRune("ßěůőűąęńý", r):
		return -3
	}
	return 0
}

func signScore(before, r, after rune) int {
	touches := unicode.IsLetter(before) || unicode.IsLetter(after)
	inWord := unicode.IsLetter(before) && unicode.IsLetter(after)
	switch {
	case r == utf8.RuneError || unicode.IsControl(r):
		return -10
	case r == '°' && unicode.IsDigit(before):
		return 5
	case r == '’' && unicode.IsLetter(before):
		return 3
	case inWord:
		return -4
	case isBox(r) && (isBox(before) || isBox(after)):
		return 4
	case strings.ContainsRune("“„‘«¿¡µ", r) && !unicode.IsLetter(before),
		strings.ContainsRune("”“»…", r) && !unicode.IsLetter(after):
		return 2
	case strings.ContainsRune("°–—€£©§±²½·•│║\u00a0", r) && !touches:
		return 3
	case touches:
		return -2
	}
	return 0
}

func isBox(r rune) bool { return r >= 0x2500 && r <= 0x25a0 }

// cyrillicScore tells the Cyrillic code pages apart, which all give letters of one alphabet, by how usual those are.
func cyrillicScore(before, r rune) int {
	switch r = unicode.ToLower(r); {
	case !isCyrillic(r):
		return 0
	case strings.ContainsRune("ьъы", r) && !isCyrillic(before):
		return -6
	case strings.ContainsRune("оеаиінт", r):
		return 2
	case strings.ContainsRune("фщэъюцжшхй", r):
		return -2
	}
	return 0
}

func isCyrillic(r rune) bool { return unicode.Is(unicode.Cyrillic, r) }

func isASCIILetter(r rune) bool { return r < utf8.RuneSelf && unicode.IsLetter(r) }
