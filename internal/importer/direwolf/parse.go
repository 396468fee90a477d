package direwolf

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"digid/internal/importer/draft"
)

// maxLine is the length in bytes of the longest line that is read.
const maxLine = 2000

var (
	// placeholder is what installers' templates leave to be filled in.
	placeholder = regexp.MustCompile(`%[A-Z_]{2,}%|\$\{\w+\}|\{\{ *\w+ *\}\}`)
	// afterLogin is the passcode and whatever else follows the call. A call has a letter.
	afterLogin = regexp.MustCompile(`(?i)(IGLOGIN\s+(?:\d*[A-Z][A-Z0-9-]*\s+)?)\S.*`)
	minutes    = regexp.MustCompile(`^(\d{1,5})(?::(\d{1,4}))?$`)
)

// statement is a line that is not a comment.
type statement struct {
	*draft.Line
	// keyword is in upper case.
	keyword string
	// remark is what follows a # at the start of a word.
	remark string
	// device and channel are those that the lines above it have selected.
	device, channel int
}

// split parts a line at blanks. Quotes keep blanks, and within them two quotes stand for one.
func split(line string) (words []string, remark string, unclosed bool) {
	var word []byte
	quoted, started := false, false
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case c == '"' && quoted && strings.HasPrefix(line[i+1:], `"`):
			word = append(word, c)
			i++
		case c == '"':
			quoted, started = !quoted, true
		case c == '#' && !started:
			return words, line[i:], false
		case c != ' ' && c != '\t':
			word, started = append(word, c), true
		case quoted:
			word = append(word, ' ')
		case started:
			words, word, started = append(words, string(word)), nil, false
		}
	}
	if started {
		words = append(words, string(word))
	}
	return words, "", quoted
}

func hidePasscode(text string) string { return afterLogin.ReplaceAllString(text, "${1}"+draft.Hidden) }

// parse enters each line in the report. It also returns the comments below the last one.
func parse(station *draft.Station, source draft.Source) (statements []*statement, comments []string, err error) {
	passcodes := draft.FindPasscodes(source)
	for i, text := range source.Lines {
		text = strings.TrimSpace(text)
		if text == "" || text[0] == '#' || text[0] == '*' {
			comments = append(comments, passcodes.Hide(hidePasscode(strings.TrimPrefix(text, "#"))))
			continue
		}
		s := &statement{Line: station.Line(source.Name(), i+1, hidePasscode(text))}
		if len(text) > maxLine {
			return nil, nil, s.Errorf("the line is over %d bytes long", maxLine)
		}
		words, remark, unclosed := split(text)
		s.keyword, s.Args, s.remark = strings.ToUpper(words[0]), words[1:], remark
		if unclosed {
			s.Warn("a quote is left open, so all the rest of the line is taken for its text, and no option in it counts")
		}
		if remark != "" {
			s.Text = hidePasscode(passcodes.HideInRemark(text, remark))
			comments = append(comments, passcodes.Hide(remark[1:]))
		}
		if strings.Join(comments, "") != "" {
			s.Comments = comments
		}
		comments = nil
		statements = append(statements, s)
	}
	return statements, comments, nil
}

func whole(text string, least, most int) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil || n < least || n > most {
		return 0, fmt.Errorf("%.20q must be a whole number from %d to %d", text, least, most)
	}
	return n, nil
}

func number(text string, least, most float64) (float64, error) {
	if v, err := strconv.ParseFloat(text, 64); err == nil && v >= least && v <= most {
		return v, nil
	}
	return 0, fmt.Errorf("%.20q must be a number from %g to %g", text, least, most)
}

// interval reads minutes, or minutes and seconds.
func interval(text string) (time.Duration, error) {
	parts := minutes.FindStringSubmatch(text)
	if parts == nil {
		return 0, fmt.Errorf("%.20q must be minutes, or minutes:seconds", text)
	}
	m, _ := strconv.Atoi(parts[1])
	s, _ := strconv.Atoi(parts[2])
	if d := time.Duration(60*m+s) * time.Second; d <= 30*24*time.Hour {
		return d, nil
	}
	return 0, fmt.Errorf("%q is over 30 days", text)
}

// duration writes a time as the configuration has it.
func duration(d time.Duration) string {
	if d%time.Minute == 0 && d > 0 {
		return fmt.Sprintf("%dm", d/time.Minute)
	}
	return fmt.Sprintf("%ds", d/time.Second)
}
