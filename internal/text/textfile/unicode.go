package textfile

import (
	"bytes"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// sampleSize is how many bytes at the start of a file decide its Unicode form.
const sampleSize = 1024

// form is the way a file stores its characters.
type form struct {
	name string
	wide encoding.Encoding // nil for UTF-8 and code pages
	mark int               // bytes of byte-order mark
}

func (f form) cleaner() transform.Transformer {
	lines := &lineCleaner{last: '\n'}
	if f.wide == nil {
		return lines
	}
	return transform.Chain(f.wide.NewDecoder(), lines)
}

// UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
var wideForms = []struct {
	name       string
	encoding   encoding.Encoding
	mark       string
	width, low int // bytes in a unit, and which is the least significant
}{
	{"utf-32le", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "\xff\xfe\x00\x00", 4, 0},
	{"utf-32be", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "\x00\x00\xfe\xff", 4, 3},
	{"utf-16le", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "\xff\xfe", 2, 0},
	{"utf-16be", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "\xfe\xff", 2, 1},
}

func sniff(sample []byte) form {
	if n := markLength(sample, "\xef\xbb\xbf"); n > 0 {
		return form{name: "utf-8", mark: n}
	}
	for _, w := range wideForms {
		if n := markLength(sample, w.mark); n > 0 {
			return form{w.name, w.encoding, n}
		}
	}
	for _, w := range wideForms {
		if looksWide(sample, w.width, w.low) {
			return form{w.name, w.encoding, 0}
		}
	}
	return form{name: "utf-8"}
}

// markLength measures the marks at the start; a careless conversion leaves two.
func markLength(sample []byte, mark string) int {
	n := 0
	for bytes.HasPrefix(sample[n:], []byte(mark)) {
		n += len(mark)
	}
	return n
}

// looksWide reports whether a good part of sample is ASCII text padded with
// zeros to the given width. Digits, blanks and line ends see to that in any
// language, while an 8-bit file has a stray zero at most.
func looksWide(sample []byte, width, low int) bool {
	ascii, units := 0, len(sample)/width
	for i := range units {
		unit := sample[i*width : (i+1)*width]
		b := unit[low]
		text := b >= ' ' && b < 0x7f || b == '\t' || b == '\n' || b == '\r'
		if text && bytes.Count(unit, []byte{0}) == width-1 {
			ascii++
		}
	}
	return ascii > 0 && 4*ascii > units && (ascii >= 2 || len(sample) == width)
}
