package pattern

// set has one bit for each byte.
type set [8]uint32

// The classes are those of the C locale: no byte above 127 is a letter.
var (
	digits  = span('0', '9')
	letters = span('a', 'z').with(span('A', 'Z'))
	classes = map[byte]set{
		'a': letters,
		'c': span(0, 31).with(span(127, 127)),
		'd': digits,
		'l': span('a', 'z'),
		'p': span('!', '/').with(span(':', '@')).with(span('[', '`')).with(span('{', '~')),
		's': span('\t', '\r').with(span(' ', ' ')),
		'u': span('A', 'Z'),
		'w': letters.with(digits),
		'x': digits.with(span('a', 'f')).with(span('A', 'F')),
		'z': span(0, 0),
	}
)

func span(first, last byte) (s set) {
	for c := int(first); c <= int(last); c++ {
		s[c>>5] |= 1 << (c & 31)
	}
	return s
}

// escaped returns what %c stands for.
func escaped(c byte) set {
	if class, ok := classes[c]; ok {
		return class
	}
	if class, ok := classes[c|0x20]; ok {
		return class.complement()
	}
	return span(c, c)
}

func (s *set) has(c byte) bool { return s[c>>5]&(1<<(c&31)) != 0 }

func (s set) with(other set) set {
	for i := range s {
		s[i] |= other[i]
	}
	return s
}

func (s set) complement() set {
	for i := range s {
		s[i] = ^s[i]
	}
	return s
}
