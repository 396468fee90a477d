package tomldoc

import (
	"bytes"
	"errors"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// maxMended is the size of the longest statement that repairs are tried on.
const maxMended = 16 << 10

// fault is a statement that does not parse, explained.
type fault struct {
	line    int // within the statement, from 0
	message string
	meant   string // a valid statement in its place, or ""
	header  bool
	key     string // the first word, if it looks like a key
}

var (
	firstWord    = regexp.MustCompile(`^\s*([\w-]+)\s*[=:]`)
	headerLine   = regexp.MustCompile(`^\s*\[\[?\s*[A-Za-z_][^,=\n]*\]\s*$`)
	assignedKey  = regexp.MustCompile(`([\w-]+)\s*=`)
	keyLine      = regexp.MustCompile(`^\s*[\w."'-]+\s*=`)
	quotedOrNote = regexp.MustCompile(`"""(?s:.*?)"""|'''(?s:.*?)'''|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*`)
)

// diagnose applies one repair after another until the statement parses. Those
// that changed something name the causes, and the outcome is the likely fix.
func diagnose(text string) fault {
	text = strings.TrimRight(text, " \t\n")
	line, complaint := check(text)
	f := fault{line: line, header: strings.HasPrefix(strings.TrimSpace(text), "[")}
	if m := firstWord.FindStringSubmatch(text); m != nil {
		f.key = m[1]
	}
	var causes []string
	mended := text
	for _, r := range repairs {
		if len(text) > maxMended {
			break
		}
		next := r.apply(mended)
		if next == mended {
			continue
		}
		mended, causes = next, append(causes, r.cause)
		if _, complaint := check(mended); complaint == "" {
			f.meant, f.line = mended, changedLine(text, mended)
			f.message = strings.Join(causes, ", and ") + "; " + advice(mended, f.line)
			return f
		}
	}
	f.message = unmendable(text, f, complaint)
	return f
}

// check returns the line and words of the parser's complaint about text, if any.
func check(text string) (line int, complaint string) {
	var p unstable.Parser
	p.Reset([]byte(text))
	for p.NextExpression() {
		continue
	}
	var err *unstable.ParserError
	if !errors.As(p.Error(), &err) {
		return 0, ""
	}
	if strings.Contains(err.Message, "not terminated") {
		return 0, err.Message // where it starts says more than where the file ends
	}
	offset := min(max(cap(p.Data())-cap(err.Highlight), 0), len(text))
	return strings.Count(text[:offset], "\n"), err.Message
}

func changedLine(text, mended string) int {
	same := 0
	for same < min(len(text), len(mended)) && text[same] == mended[same] {
		same++
	}
	return strings.Count(text[:same], "\n")
}

func advice(mended string, line int) string {
	fixed := strings.Split(mended, "\n")[line]
	for _, m := range assignedKey.FindAllStringSubmatchIndex(mask(fixed), -1) {
		if secret(fixed[m[2]:m[3]]) {
			return "write " + excerpt(fixed[:m[1]]) + ` "..."`
		}
	}
	return "write " + excerpt(fixed)
}

func unmendable(text string, f fault, complaint string) string {
	_, value, assigns := strings.Cut(mask(text), "=")
	switch {
	case f.header:
		return "this is not a table's name; write it like [ports.vhf], alone on its line"
	case !assigns:
		return "this line is neither key = value nor a [table]; if it is a comment, start it with #"
	case strings.TrimSpace(value) == "":
		return "there is no value after the =; add one on the same line, or remove the line"
	case strings.Contains(complaint, "not terminated"):
		return "the text that starts here never ends; close it with three quotes"
	}
	return complaint + `; a line looks like key = "text", key = 12 or key = ["a", "b"]`
}

// mask returns text, at the same length, with x for all that is inside quotes
// and blanks for comments, so that patterns see only its structure.
func mask(text string) string {
	return quotedOrNote.ReplaceAllStringFunc(text, func(s string) string {
		if s[0] == '#' {
			return strings.Repeat(" ", len(s))
		}
		return s[:1] + strings.Repeat("x", len(s)-2) + s[:1]
	})
}

var opensValue = regexp.MustCompile(`^[^=:#\n]*[=:]\s*(\[|\{|"""|''')`)

// extent returns the length of the faulty statement that starts src: one line,
// or those of a list, inline table or long text. One that is never closed ends
// before the next line that looks like a statement.
func extent(src []byte) int {
	end := lineEnd(src, 0)
	m := opensValue.FindSubmatch(src[:end])
	if m == nil {
		return end
	}
	if quotes := m[1]; len(quotes) == 3 {
		if i := bytes.Index(src[len(m[0]):], quotes); i >= 0 {
			return lineEnd(src, len(m[0])+i)
		}
	}
	first := mask(string(src[:end]))
	lists, tables := balance(first, "[", "]"), balance(first, "{", "}")
	for next := end; next < len(src) && (lists > 0 || tables > 0 || len(m[1]) == 3); {
		start := next
		next = lineEnd(src, start)
		line := mask(string(src[start:next]))
		if headerLine.MatchString(line) || keyLine.MatchString(line) && (tables <= 0 || !closesTable(src[start:])) {
			break
		}
		lists, tables = lists+balance(line, "[", "]"), tables+balance(line, "{", "}")
		if strings.TrimSpace(line) != "" {
			end = next
		}
	}
	return end
}

// closesTable reports whether the next brace, within a screenful, is a closing one.
func closesTable(src []byte) bool {
	i := bytes.IndexAny(src[:min(len(src), 2048)], "{}")
	return i >= 0 && src[i] == '}'
}

func balance(masked, open, shut string) int {
	return strings.Count(masked, open) - strings.Count(masked, shut)
}
