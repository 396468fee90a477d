package syntax

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"digid/rules/internal/luavm/numeral"
)

// The kinds of token that are not spelled out. A keyword or a sign is its own kind.
const (
	nameToken   = "<name>"
	numberToken = "<number>"
	stringToken = "<string>"
	endToken    = "<eof>"
)

var keywords = map[string]bool{
	"and": true, "break": true, "do": true, "else": true, "elseif": true, "end": true, "false": true,
	"for": true, "function": true, "if": true, "in": true, "local": true, "nil": true, "not": true,
	"or": true, "repeat": true, "return": true, "then": true, "true": true, "until": true, "while": true,
}

// longSigns includes those of other languages, so that each can get its hint.
var longSigns = []string{
	"...", "..", "==", "~=", "<=", ">=",
	"!=", "//", "/*", "&&", "||", "<<", ">>", "::", "+=", "-=", "*=", "/=", "++", "**", "<>",
}

type token struct {
	kind  string
	text  string // as written
	value any    // of a number or a string
	line  int
}

// String quotes the token for a message, shortened and without control bytes.
func (t token) String() string {
	if t.kind == endToken {
		return "the end of the file"
	}
	text := t.text
	if len(text) > 40 {
		text = text[:40] + "..."
	}
	quoted := strconv.Quote(text)
	return "'" + strings.NewReplacer(`\"`, `"`, `\\`, `\`).Replace(quoted[1:len(quoted)-1]) + "'"
}

type lexer struct {
	rest string
	line int
}

func isDigit(c byte) bool   { return '0' <= c && c <= '9' }
func isLetter(c byte) bool  { return c == '_' || 'a' <= c|0x20 && c|0x20 <= 'z' }
func isWord(c byte) bool    { return isLetter(c) || isDigit(c) }
func isNewline(c byte) bool { return c == '\n' || c == '\r' }

// peek returns the byte i places ahead, or 0 beyond the end.
func (l *lexer) peek(i int) byte {
	if i < len(l.rest) {
		return l.rest[i]
	}
	return 0
}

func (l *lexer) take(n int) string {
	taken := l.rest[:n]
	l.rest = l.rest[n:]
	return taken
}

func (l *lexer) takeWhile(test func(byte) bool) string {
	n := 0
	for n < len(l.rest) && test(l.rest[n]) {
		n++
	}
	return l.take(n)
}

// newline passes LF, CR, CR LF or LF CR.
func (l *lexer) newline() {
	if first := l.take(1)[0]; isNewline(l.peek(0)) && l.peek(0) != first {
		l.take(1)
	}
	l.line++
}

func (l *lexer) skipLine() { l.takeWhile(func(c byte) bool { return !isNewline(c) }) }

func (l *lexer) skipBlanks() {
	for {
		switch c := l.peek(0); {
		case isNewline(c):
			l.newline()
		case strings.IndexByte(numeral.Blanks, c) >= 0:
			l.take(1)
		case c == '-' && l.peek(1) == '-':
			l.take(2)
			if _, long := l.longBracket("comment"); !long {
				l.skipLine()
			}
		default:
			return
		}
	}
}

func (l *lexer) next() token {
	lastLine := l.line
	l.skipBlanks()
	if l.rest == "" {
		return token{kind: endToken, line: lastLine}
	}
	start, t := l.rest, token{line: l.line}
	switch c := l.peek(0); {
	case isLetter(c):
		if t.kind = l.takeWhile(isWord); !keywords[t.kind] {
			t.kind = nameToken
		}
	case isDigit(c) || c == '.' && isDigit(l.peek(1)):
		t.kind, t.value = numberToken, l.number()
	case c == '"' || c == '\'':
		t.kind, t.value = stringToken, l.quoted()
	default:
		if text, long := l.longBracket("string"); long {
			t.kind, t.value = stringToken, text
		} else {
			t.kind = l.sign()
		}
	}
	t.text = start[:len(start)-len(l.rest)]
	return t
}

func (l *lexer) sign() string {
	for _, sign := range longSigns {
		if strings.HasPrefix(l.rest, sign) {
			return l.take(len(sign))
		}
	}
	_, size := utf8.DecodeRuneInString(l.rest)
	return l.take(size)
}

func (l *lexer) number() float64 {
	text := l.takeWhile(func(c byte) bool { return isDigit(c) || c == '.' })
	if l.peek(0)|0x20 == 'e' && (l.peek(1) == '+' || l.peek(1) == '-') {
		text += l.take(2)
	}
	text += l.takeWhile(isWord)
	n, ok := numeral.Parse(text)
	if !ok {
		Fail(l.line, "malformed number near %v", token{text: text})
	}
	return n
}

func (l *lexer) quoted() string {
	start := l.rest
	quote := l.take(1)[0]
	var text []byte
	for {
		switch c := l.peek(0); {
		case l.rest == "" || isNewline(c):
			Fail(l.line, "unfinished string near %v", token{text: start[:len(start)-len(l.rest)]})
		case c == quote:
			l.take(1)
			return string(text)
		case c == '\\' && len(l.rest) > 1:
			l.take(1)
			text = append(text, l.escape())
		default:
			text = append(text, l.take(1)...)
		}
	}
}

// escape reads what follows a backslash.
func (l *lexer) escape() byte {
	c := l.peek(0)
	switch {
	case isNewline(c):
		l.newline()
		return '\n'
	case isDigit(c):
		n := 0
		for i := 0; i < 3 && isDigit(l.peek(0)); i++ {
			n = n*10 + int(l.take(1)[0]-'0')
		}
		if n > 255 {
			Fail(l.line, `escape sequence \%d is too large; a byte ends at \255`, n)
		}
		return byte(n)
	}
	l.refuseLaterEscape()
	l.take(1)
	if i := strings.IndexByte("abfnrtv", c); i >= 0 {
		return "\a\b\f\n\r\t\v"[i]
	}
	return c
}

// refuseLaterEscape stops at escapes of later versions. Lua 5.1 reads "\x1c" as "x1c", which no author means.
func (l *lexer) refuseLaterEscape() {
	if l.peek(0) == 'x' && len(l.rest) >= 3 {
		if n, err := strconv.ParseUint(l.rest[1:3], 16, 8); err == nil {
			Fail(l.line, `Lua 5.1 has no escape \%s; write it in decimal, \%03d`, l.rest[:3], n)
		}
	}
	if strings.HasPrefix(l.rest, "u{") {
		Fail(l.line, `Lua 5.1 has no escape \u{...}; write the character itself, or its bytes in decimal`)
	}
}

// longBracket reads [[text]] or [==[text]==], if one starts here.
func (l *lexer) longBracket(what string) (string, bool) {
	if l.peek(0) != '[' {
		return "", false
	}
	level := 0
	for l.peek(level+1) == '=' {
		level++
	}
	if l.peek(level+1) != '[' {
		return "", false
	}
	closer, firstLine := "]"+l.take(level + 2)[1:level+1]+"]", l.line
	if isNewline(l.peek(0)) {
		l.newline()
	}
	var text []byte
	for !strings.HasPrefix(l.rest, closer) {
		switch {
		case l.rest == "":
			Fail(firstLine, "unfinished long %s: no %v follows", what, token{text: closer})
		case isNewline(l.peek(0)):
			l.newline()
			text = append(text, '\n')
		default:
			text = append(text, l.take(1)...)
		}
	}
	l.take(len(closer))
	return string(text), true
}
