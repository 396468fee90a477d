package tomldoc

import (
	"regexp"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"
)

// problems parses text, takes every key as known and returns the messages.
func problems(text string) string {
	doc := Parse("f", text)
	for _, key := range doc.Root().Keys() {
		doc.Root().Value(key)
	}
	return messages(doc)
}

func messages(doc *Document) string {
	if err := doc.Err(); err != nil {
		return err.Error()
	}
	return ""
}

var mistakes = [][2]string{
	{`call = N0ABC-1`, `1: text needs quotes; write call = "N0ABC-1"`},
	{`type = tcp # the TNC`, `1: text needs quotes; write type = "tcp" # the TNC`},
	{`address = 127.0.0.1:8001`, `1: text needs quotes; write address = "127.0.0.1:8001"`},
	{`every = 10m`, `1: text needs quotes; write every = "10m"`},
	{`symbol = /#`, `1: text needs quotes; write symbol = "/#"`},
	{`url = http://localhost/a`, `1: text needs quotes; write url = "http://localhost/a"`},
	{`path = WIDE1-1,WIDE2-1`, `1: text needs quotes; write path = "WIDE1-1,WIDE2-1"`},
	{`path = [WIDE1-1, "A", 2]`, `1: text needs quotes; write path = ["WIDE1-1", "A", 2]`},
	{`p = { type = sound, n = 1 }`, `1: text needs quotes; write p = { type = "sound", n = 1 }`},
	{`secret = JBSWY3DP`, `1: text needs quotes; write secret = "..."`},
	{`text = “it’s up”`, `1: curly quotes are not quotes in TOML; write text = "it’s up"`},
	{"a\u00a0= 1", `1: the line holds a non-breaking space; write a = 1`},
	{"a = 1\u200b", `1: the line holds an invisible character; write a = 1`},
	{`a = −3`, `1: a minus is a plain hyphen; write a = -3`},
	{`f = "C:\Users\me"`, `1: ` + backslashCause + `; write f = 'C:\Users\me'`},
	{`f = "C:\temp\new"`, `1: ` + backslashCause + `; write f = 'C:\temp\new'`},
	{`f = "logs\"`, `1: ` + backslashCause + `; write f = 'logs\'`},
	{`a = 48,15`, `1: ` + commaCause + `; write a = 48.15`},
	{`a = [48,15; 16,35]`, `1: ` + commaCause + `; write a = [48.15, 16.35]`},
	{`a = .5`, `1: a number needs a digit before its point; write a = 0.5`},
	{`a = [48.1, 016.3]`, `1: a number has no leading zeros (and text needs quotes); write a = [48.1, 16.3]`},
	{`a: "b"`, `1: a key and its value are joined by =; write a = "b"`},
	{`a: b`, `1: a key and its value are joined by =, and text needs quotes; write a = "b"`},
	{`a "b"`, `1: the = is missing; write a = "b"`},
	{`tx delay = 3`, `1: a key has no spaces; write tx_delay = 3`},
	{`; note`, `1: a comment starts with #; write # note`},
	{`a = 1 // note`, `1: a comment starts with #; write a = 1 # note`},
	{`a = "b";`, `1: a line does not end with a comma or semicolon; write a = "b"`},
	{`a = True`, `1: a switch is true or false, in lower case (and text needs quotes); write a = true`},
	{`a = no`, `1: a switch is true or false, in lower case (and text needs quotes); write a = false`},
	{`a = "b`, `1: the closing quote is missing; write a = "b"`},
	{`a = "say "hi" now"`, `1: text goes between one pair of quotes; write a = 'say "hi" now'`},
	{`a = 48.1, 16.3`, `1: a list goes between brackets; write a = [48.1, 16.3]`},
	{"a = [1, 2\n\nb = 3", `1: the closing bracket is missing; write a = [1, 2]`},
	{"a = {x = 1\nb = 3", `1: the closing bracket is missing; write a = {x = 1}`},
	{"a = [\n \"x\",\n \"y\"\n \"z\",\n]\nb = 1", `3: a comma is missing; write "y",`},
	{"a = \"\"\"one\ntwo\nb = 1", `1: the text that starts here never ends; close it with three quotes`},
	{`[ports vhf]`, `1: a table's name is words joined by dots, between brackets; write [ports.vhf]`},
	{`[[beacon]`, `1: a table's name is words joined by dots, between brackets; write [[beacon]]`},
	{"a = 1\n[]\na = 2", `2: this is not a table's name; write it like [ports.vhf], alone on its line`},
	{`a =`, `1: there is no value after the =; add one on the same line, or remove the line`},
	{`rest of a comment`, `1: this line is neither key = value nor a [table]; if it is a comment, start it with #`},
	{"a = 1\na = 2", `2: a is already set on line 1; remove one of the two`},
	{"[a]\nx = 1\n[a]\nx = 2", `3: [a] is already on line 1; merge the two, rename one, or write [[a]] where several are allowed`},
	{"[a]\n[[a]]", `2: a is also on line 1; to have several, write [[a]] each time`},
	{"a = 1\n[a]", `2: a already has a value from line 1; remove one of the two`},
	{"a = 1\na.b = 2", `2: a already has a value from line 1, so it cannot hold keys; remove one of the two`},
	{"a = " + strings.Repeat("[", 40) + strings.Repeat("]", 40), `1: tables and lists nest more than 32 deep`},
	{"[" + strings.Repeat("a.", 40) + "a]", `1: tables and lists nest more than 32 deep`},
}

func TestEachMistakeGetsOneMessage(t *testing.T) {
	for _, m := range mistakes {
		if got := problems(m[0] + "\n"); got != "f:"+m[1] {
			t.Errorf("%s\n got %s\nwant f:%s", m[0], got, m[1])
		}
	}
}

func TestLimits(t *testing.T) {
	if got := problems(strings.Repeat("#", MaxSize+1)); !strings.Contains(got, "limit of 1 MiB") {
		t.Errorf("got %s", got)
	}
	lines := strings.Split(problems(strings.Repeat("<p>\x1b\n", 5000)), "\n")
	if len(lines) != maxProblems+1 || !strings.Contains(lines[maxProblems], "is this a TOML file?") {
		t.Errorf("got %d lines, ending in %s", len(lines), lines[len(lines)-1])
	}
}

// FuzzParse checks the messages' form, and that valid TOML is never refused.
func FuzzParse(f *testing.F) {
	f.Add(station)
	for _, m := range mistakes {
		f.Add(m[0])
	}
	message := regexp.MustCompile(`^f:[1-9]\d*: \PC+$`)
	f.Fuzz(func(t *testing.T, text string) {
		read(Parse("f", text))
		got := problems(text)
		for line := range strings.Lines(got) {
			if !message.MatchString(strings.TrimSuffix(line, "\n")) {
				t.Errorf("malformed message %q", line)
			}
		}
		var reference map[string]any
		ours := regexp.MustCompile(`deep|backslash|\x00`).MatchString(got + text)
		if got != "" && !ours && toml.Unmarshal([]byte(text), &reference) == nil {
			t.Errorf("valid TOML was refused: %s", got)
		}
	})
}
