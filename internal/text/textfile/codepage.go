package textfile

import (
	"fmt"
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"digid/internal/text/suggest"
)

type codePage struct {
	name    string
	aliases string // as squeeze leaves them
	table   *charmap.Charmap
}

// guessed lists the code pages that Text chooses from. The first wins a tie.
var guessed = []codePage{
	{"windows-1252", "1252 cp1252 win1252 ansi", charmap.Windows1252},
	{"cp437", "437 ibm437 dos oem", charmap.CodePage437},
	{"windows-1250", "1250 cp1250 win1250", charmap.Windows1250},
	{"cp850", "850 ibm850", charmap.CodePage850},
	{"cp852", "852 ibm852", charmap.CodePage852},
	{"latin-2", "iso88592", charmap.ISO8859_2},
	{"windows-1251", "1251 cp1251 win1251", charmap.Windows1251},
	{"cp866", "866 ibm866", charmap.CodePage866},
	{"koi8-r", "koi8", charmap.KOI8R},
	{"koi8-u", "", charmap.KOI8U},
	{"iso-8859-5", "cyrillic", charmap.ISO8859_5},
}

var codePages = append([]codePage{
	{"latin-1", "iso88591", charmap.ISO8859_1},
	{"latin-9", "iso885915", charmap.ISO8859_15},
	{"mac-roman", "mac macintosh", charmap.Macintosh},
}, guessed...)

// Text returns data normalized and as valid UTF-8, with the name of the encoding
// that it was in. What is UTF-8, UTF-16 or UTF-32 is taken as that, so a file
// saved anew by a modern editor stays right. Anything else is read in the named
// code page or, with "", in the likeliest of those for Latin and Cyrillic
// letters. The errors are an unknown name, and a file that is not in
// the Unicode encoding named.
func Text(data []byte, encoding string) (text, detected string, err error) {
	name := squeeze(encoding)
	page, named := lookup(name)
	wantUnicode := hasWord("utf8 utf16 utf16le utf16be utf32 utf32le utf32be", name)
	if !named && !wantUnicode && name != "" {
		names := []string{"utf-8"}
		for _, page := range codePages {
			names = append(names, page.name)
		}
		return "", "", fmt.Errorf("unknown encoding %q%s", encoding, suggest.Hint(encoding, names))
	}
	text, form := normalize(data)
	if utf8.ValidString(text) {
		return text, form.name, nil
	}
	if wantUnicode {
		return "", "", fmt.Errorf("line %d is not valid %s; the file looks like %s",
			firstInvalidLine(text), encoding, guess(pieces(text)).name)
	}
	if !named {
		text, page = decodeGuessing(text)
		return text, page.name, nil
	}
	return page.decode(text), page.name, nil
}

// Sample returns the line of a result of [Text] by which a person can best check the code page, and its number.
// That is 0 for a text that was in Unicode, or is all ASCII.
func Sample(text, detected string) (number int, line string) {
	const longest = 160
	if strings.HasPrefix(detected, "utf") {
		return 0, ""
	}
	most := 0
	for i, candidate := range strings.Split(text, "\n") {
		shown, weight := []rune(strings.TrimSpace(candidate)), 0
		shown = shown[:min(len(shown), longest)]
		for _, r := range shown {
			if r >= utf8.RuneSelf && unicode.IsLetter(r) {
				weight += longest
			} else if r >= utf8.RuneSelf {
				weight++
			}
		}
		if weight > most {
			most, number, line = weight, i+1, string(shown)
		}
	}
	return number, line
}

func (p codePage) decode(text string) string {
	var out strings.Builder
	for i := range len(text) {
		out.WriteRune(p.table.DecodeByte(text[i]))
	}
	return out.String()
}

// decodeGuessing allows for a file that two editors have worked on: what is
// UTF-8 already stays, and has no say in the guess.
func decodeGuessing(text string) (string, codePage) {
	page := guess(pieces(text))
	var out strings.Builder
	for piece := range pieces(text) {
		if !utf8.ValidString(piece) {
			piece = page.decode(piece)
		}
		out.WriteString(piece)
	}
	return out.String(), page
}

// pieces cuts text into the parts that are each in one encoding. These are lines,
// as two letters of a code page can pass for UTF-8 by chance. But where most 8-bit
// runs are UTF-8 the rest are strays, and each run is judged alone.
func pieces(text string) iter.Seq[string] {
	lead := 0
	for run := range runs(text) {
		if !utf8.ValidString(run) {
			lead--
		} else if run[0] >= utf8.RuneSelf {
			lead++
		}
	}
	if lead > 0 {
		return runs(text)
	}
	return strings.Lines(text)
}

// runs cuts text wherever it changes between ASCII and 8-bit bytes.
func runs(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		start := 0
		for i := 1; i <= len(text); i++ {
			if i == len(text) || (text[i] < utf8.RuneSelf) != (text[start] < utf8.RuneSelf) {
				if !yield(text[start:i]) {
					return
				}
				start = i
			}
		}
	}
}

func lookup(name string) (codePage, bool) {
	for _, page := range codePages {
		if name == squeeze(page.name) || name != "" && hasWord(page.aliases, name) {
			return page, true
		}
	}
	return codePage{}, false
}

var separators = strings.NewReplacer("-", "", "_", "", " ", "")

func squeeze(name string) string { return separators.Replace(strings.ToLower(name)) }

func hasWord(words, word string) bool {
	return strings.Contains(" "+words+" ", " "+word+" ")
}

func firstInvalidLine(text string) int {
	n := 0
	for line := range strings.Lines(text) {
		if n++; !utf8.ValidString(line) {
			break
		}
	}
	return n
}
