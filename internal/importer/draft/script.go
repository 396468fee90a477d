package draft

import (
	"fmt"
	"strings"

	"digid/internal/inspect/display"
)

// Script is the text of a generated file.
type Script struct{ lines []string }

// Add appends lines as they are.
func (s *Script) Add(lines ...string) { s.lines = append(s.lines, lines...) }

// Blank appends a blank line, unless the last one is blank.
func (s *Script) Blank() {
	if n := len(s.lines); n > 0 && s.lines[n-1] != "" {
		s.Add("")
	}
}

// Comment appends Lua comments; "" is a blank line.
func (s *Script) Comment(lines ...string) { s.comments("--", lines) }

func (s *Script) comments(mark string, lines []string) {
	for _, line := range lines {
		if line == "" {
			s.Blank()
		} else {
			s.Add(comment(mark, line))
		}
	}
}

// The blank after the mark keeps a comment that starts with "[[" from opening a block in Lua.
func comment(mark, text string) string {
	return strings.TrimRight(mark+" "+strings.TrimPrefix(printable(text), " "), " ")
}

// LuaComment makes a Lua comment of one line.
func LuaComment(text string) string { return comment("--", text) }

func (s *Script) String() string { return strings.TrimRight(strings.Join(s.lines, "\n"), "\n") + "\n" }

func printable(text string) string { return display.Safe(strings.ReplaceAll(text, "\t", " ")) }

// LuaString quotes text for Lua.
func LuaString(text string) string {
	var b strings.Builder
	for _, c := range []byte(text) {
		switch {
		case c == '"' || c == '\\':
			b.WriteString(`\` + string(c))
		case c < ' ' || c > '~':
			fmt.Fprintf(&b, `\%03d`, c)
		default:
			b.WriteByte(c)
		}
	}
	return `"` + b.String() + `"`
}

// LuaList returns the items as one Lua string, with commas between them.
func LuaList(items ...string) string { return LuaString(strings.Join(items, ",")) }
