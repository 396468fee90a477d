package ax25

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"
)

const (
	hexPrefix = "hex:"
	escapeLen = len("<0x00>")

	// APRS-IS lines are at most 512 bytes, and name stations in up to 9 characters.
	// A q construct can add a login or an IPv6 address in hexadecimal.
	maxInternetLine    = 512
	maxInternetAddress = 32
)

// Format returns the text form of a frame's bytes, which need not be valid AX.25.
// The result is printable ASCII.
func Format(data []byte) string {
	if f, err := Parse(data); err == nil && f.Validate() == nil {
		return f.String()
	}
	return hexPrefix + hex.EncodeToString(data)
}

// String returns TNC-2 monitor text, escaped as by [Escape], for a UI frame with PID 0xF0,
// and "hex:" with the frame's bytes for any other. The result is printable ASCII.
func (f Frame) String() string {
	if !strings.HasPrefix(f.Body, aprsPrefix) {
		return hexPrefix + hex.EncodeToString(f.Bytes())
	}
	return Escape(f.Header()) + ":" + Escape(f.Info())
}

// Header returns SOURCE>DEST,PATH with a star after the last used digipeater.
func (f Frame) Header() string {
	var room [(2 + MaxPath) * len("N0CALL-15*,")]byte
	text := f.Dest.appendText(append(f.Source.appendText(room[:0]), '>'))
	used := f.Used()
	for i, a := range f.Path {
		if text = a.appendText(append(text, ',')); i+1 == used {
			text = append(text, '*')
		}
	}
	return string(text)
}

// ParseText is the reverse of [Format]: it returns the bytes for TNC-2 monitor text or for "hex:".
// The bytes after "hex:" are checked for length only.
func ParseText(text string) ([]byte, error) {
	if digits, ok := strings.CutPrefix(text, hexPrefix); ok {
		data, err := hex.DecodeString(strings.TrimSpace(digits))
		if err != nil || len(data) == 0 || len(data) > MaxFrame {
			return nil, fmt.Errorf("%q must be followed by 1 to %d pairs of hexadecimal digits", hexPrefix, MaxFrame)
		}
		return data, nil
	}
	f, err := parseMonitor(text, ParseAddress, Unescape)
	if err == nil {
		err = f.Validate()
	}
	if err != nil {
		return nil, err
	}
	return f.Bytes(), nil
}

// ParseInternet reads a packet as APRS-IS and third-party headers carry it: raw bytes with no
// escapes, a path of any length, and names such as "qAR" or "N0ABC-AB" that AX.25 cannot hold.
// Such a name is kept whole in [Address.Call], and [Frame.Validate] refuses the frame.
func ParseInternet(line string) (Frame, error) {
	if len(line) > maxInternetLine {
		return Frame{}, fmt.Errorf("line has %d bytes; the most is %d", len(line), maxInternetLine)
	}
	return parseMonitor(line, parseInternetAddress, func(info string) string { return info })
}

func parseInternetAddress(text string) (Address, error) {
	if a, err := ParseAddress(text); err == nil && a.String() == text {
		return a, nil
	}
	odd := strings.ContainsFunc(text, func(r rune) bool { return r <= ' ' || r > '~' || r == '>' || r == '*' })
	if odd || text == "" || len(text) > maxInternetAddress {
		return Address{}, fmt.Errorf("address %q: not a station's name", text)
	}
	return Address{Call: text}, nil
}

func parseMonitor(text string, address func(string) (Address, error), decode func(string) string) (Frame, error) {
	header, info, hasInfo := strings.Cut(text, ":")
	from, route, hasDest := strings.Cut(header, ">")
	if !hasInfo || !hasDest {
		return Frame{}, errors.New("not a packet: expected SOURCE>DEST,PATH:INFORMATION")
	}
	source, err := address(from)
	if err != nil {
		return Frame{}, err
	}
	names := strings.Split(route, ",")
	dest, err := address(names[0])
	if err != nil {
		return Frame{}, err
	}
	path, err := parsePath(names[1:], address)
	if err != nil {
		return Frame{}, err
	}
	return NewUI(source, dest, path, decode(info)), nil
}

// ParsePath reads up to 8 addresses separated by commas, with or without spaces around them. A star
// marks an address as used, and all before it. Empty text is an empty path.
func ParsePath(text string) ([]Address, error) {
	names := strings.FieldsFunc(text, func(r rune) bool { return r == ',' || r == ' ' })
	if len(names) > MaxPath {
		return nil, fmt.Errorf("path has %d addresses; the most is %d", len(names), MaxPath)
	}
	return parsePath(names, ParseAddress)
}

func parsePath(names []string, address func(string) (Address, error)) (path []Address, err error) {
	path = slices.Grow(path, len(names))
	for _, name := range names {
		name, star := strings.CutSuffix(name, "*")
		a, err := address(name)
		if err != nil {
			return nil, err
		}
		path = append(path, a)
		for i := 0; star && i < len(path); i++ {
			path[i].Marked = true
		}
	}
	return path, nil
}

// Escape makes bytes safe to show and to read back. Bytes below 0x20 and from 0x7f up, a trailing
// space, and a "<" that would read as an escape are written as <0xNN>.
func Escape(raw string) string {
	var escaped []byte
	copied := 0
	for i := range len(raw) {
		c, ambiguous := raw[i], false
		if c == '<' {
			_, ambiguous = escapeAt(raw[i:])
		}
		if c < ' ' || c > '~' || ambiguous || c == ' ' && i == len(raw)-1 {
			escaped = append(append(escaped, raw[copied:i]...), "<0x"...)
			escaped, copied = append(hex.AppendEncode(escaped, []byte{c}), '>'), i+1
		}
	}
	return string(escaped) + raw[copied:]
}

// Unescape is the reverse of [Escape]. All other bytes stand for themselves.
func Unescape(text string) string {
	if !strings.Contains(text, "<0x") {
		return text
	}
	var b strings.Builder
	b.Grow(len(text))
	for i := 0; i < len(text); i++ {
		if c, ok := escapeAt(text[i:]); ok {
			b.WriteByte(c)
			i += escapeLen - 1
		} else {
			b.WriteByte(text[i])
		}
	}
	return b.String()
}

func escapeAt(s string) (byte, bool) {
	if len(s) < escapeLen || s[:3] != "<0x" || s[5] != '>' {
		return 0, false
	}
	var c [1]byte
	_, err := hex.Decode(c[:], []byte(s[3:5]))
	return c[0], err == nil
}
