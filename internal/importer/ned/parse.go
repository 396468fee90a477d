package ned

import (
	"regexp"
	"slices"
	"strings"

	"digid/internal/importer/draft"
	"digid/internal/text/suggest"
	"digid/internal/text/textfile"
)

// line is a line of the file that is not a comment.
type line struct {
	*draft.Line
	// keyword is in lower case, and empty if the line was refused for its form.
	keyword string
	// rest is all after the colon, with its leading blank, and words is the same split at blanks.
	rest  string
	words []string
	// data is the next line, for the keywords that take one.
	data string
	// lua is what the line becomes in rules.lua.
	lua     string
	claimed bool
	// disabled is the text of a comment that looks like a rule. Such a line has no keyword, and is not in the report.
	disabled string
}

// word returns an argument, or "" if there are fewer.
func (l *line) word(i int) string {
	if i < len(l.words) {
		return l.words[i]
	}
	return ""
}

func (l *line) setRest(rest string) { l.rest, l.words = rest, strings.Fields(rest) }

// refuse skips a line that is not valid.
func (l *line) refuse(err error) {
	l.Skip("%v; if the line should count, correct it and import again", err)
}

var (
	keywordLine = regexp.MustCompile(`^(\s*)(\w+)(\s*:|\s|$)(.*)$`)
	spacedPorts = regexp.MustCompile(`(^|\s)[1-8](,[1-8])*(,\s+[1-8](,[1-8])*)+(\s|$)`)
	afterComma  = regexp.MustCompile(`,\s+`)
	addressList = regexp.MustCompile(`^(?i)(,?(digi_call|digi_dest|[a-z0-9]{1,6}(-\d\d?)?)\b)*,?$`)
	oneWord     = regexp.MustCompile(`\S+`)
)

// lostInManual says why a manual's spelling is not taken in a file that DIGI_NED loads.
const lostInManual = "taking it now would change what the station sends"

func (f *file) parse(source draft.Source) {
	var comments []string
	var refused *line // the line above, if this one would have been its data
	for i := 0; i < len(source.Lines); i++ {
		text, above := source.Lines[i], refused
		refused = nil
		if comment, ok := commentText(text); ok {
			if routingLine.MatchString(comment) {
				f.lines = append(f.lines, &line{Line: &draft.Line{Comments: comments}, disabled: comment})
				comments = nil
			} else {
				comments = append(comments, comment)
			}
			continue
		}
		l := &line{Line: f.Line(source.Name(), i+1, text)}
		l.Comments, comments = comments, nil
		f.lines = append(f.lines, l)
		if problem := f.readKeyword(l); problem != "" {
			if above != nil {
				problem = "it belongs to the line above"
			}
			l.Skip("%s", problem)
			continue
		}
		f.mendPorts(l)
		f.mendValue(l)
		shape, ok := takesData[l.keyword]
		switch {
		case !ok:
		case !f.readTimed(l, shape):
			l.keyword, refused = "", l
		case l.data == "" && i+1 < len(source.Lines):
			i++
			f.readData(l, f.Line(source.Name(), i+1, source.Lines[i]))
		}
	}
	f.lastComments = comments
}

// commentText also takes the indented and "#" comments that DIGI_NED passed over with an error.
func commentText(text string) (string, bool) {
	text = strings.TrimLeft(text, " \t")
	switch {
	case text == "":
		return "", true
	case text[0] != ';' && text[0] != '#':
		return "", false
	case len(text) == 1:
		return " ", true
	}
	return text[1:], true
}

// readKeyword splits a line, or says why it is no setting.
func (f *file) readKeyword(l *line) (problem string) {
	const stray = "this is no setting; if it is the end of a comment, start it with \";\""
	m := keywordLine.FindStringSubmatch(l.Text)
	if m == nil {
		return stray
	}
	indent, keyword, colon := m[1], strings.ToLower(m[2]), m[3]
	proper, misprinted := misprints[keyword]
	if !misprinted {
		proper = keyword
	}
	known, hasColon := slices.Contains(keywords, proper), strings.HasSuffix(colon, ":")
	switch {
	case !known && !hasColon:
		return stray
	case !known:
		if near, ok := suggest.Closest(keyword, keywords); ok {
			return "DIGI_NED has no keyword " + keyword + "; did you mean " + near + "?"
		}
		return "DIGI_NED has no keyword " + keyword
	case indent != "":
		return "DIGI_NED ignores an indented line; if it should count, remove the spaces and import again"
	case hasColon && colon != ":":
		return "DIGI_NED ignores a line with a space before the colon; if it should count, remove that and import again"
	case !hasColon && proper != "dx_path" && proper != "sat_obj_format": // the two that a manual prints so
		return stray
	case !hasColon || misprinted:
		if !f.lenient {
			return "DIGI_NED ignores this spelling, and " + lostInManual + "; if it should count, write \"" + proper + ":\" and import again"
		}
		l.Change("read as \"%s:\"; DIGI_NED refuses this spelling of its manual", proper)
	}
	l.keyword = proper
	l.setRest(m[4])
	return ""
}

// mendPorts deals with a port list such as "1, 3".
func (f *file) mendPorts(l *line) {
	switch {
	case !slices.Contains(withPorts, l.keyword) || !spacedPorts.MatchString(l.rest):
	case f.lenient:
		l.setRest(spacedPorts.ReplaceAllStringFunc(l.rest, func(list string) string { return afterComma.ReplaceAllString(list, ",") }))
		l.Change("the spaces in the port list are left out; DIGI_NED ends the list at the first one")
	default:
		l.Warn("DIGI_NED ends a port list at the first space, and %s; if all the ports should count, remove the spaces and import again", lostInManual)
	}
}

// mendValue deals with blanks in what should be one word.
func (f *file) mendValue(l *line) {
	isFile := slices.Contains(withFile, l.keyword)
	if len(l.words) < 2 || !isFile && !slices.Contains(withWord, l.keyword) || startsRemark(l.words[1]) || strings.Contains(l.words[0], ";") {
		return
	}
	whole, _, _ := strings.Cut(l.rest, ";")
	whole = strings.Trim(whole, " \t\"")
	if _, found := textfile.Find(f.Dir(), whole); found && isFile {
		l.words = []string{whole}
		l.Change("the name is taken with its spaces, as there is such a file")
	} else {
		l.Change("only the first word counts, so %q is left out", strings.Join(l.words[1:], " "))
	}
}

func startsRemark(text string) bool {
	at := commentMark.FindStringIndex(text)
	return at != nil && at[0] == 0
}

// readTimed checks the first line of a keyword that takes data, and splits off what follows its arguments.
func (f *file) readTimed(l *line, shape dataShape) bool {
	if len(l.words) < shape.words {
		l.refuse(errMissing)
		return false
	}
	if _, err := f.ports(l.words[1]); err != nil {
		l.refuse(err)
		return false
	}
	n := shape.words
	for shape.path && n < len(l.words) && addressList.MatchString(l.words[n]) {
		n++
	}
	if n == len(l.words) {
		return true
	}
	at := oneWord.FindAllStringIndex(l.rest, -1)
	if n >= len(at) {
		return true
	}
	extra := l.rest[at[n][0]:]
	switch {
	case strings.HasPrefix(extra, ";") && !strings.Contains(extra, "*"): // an object has a star
		l.Change("the comment at the end of the line is left out")
	case f.lenient:
		l.data = extra
		l.Change("%q is taken as the data; DIGI_NED wants that on the next line", extra)
	case shape.path && n == shape.words:
		return true // a bad path, which is for the keyword's group to judge
	default:
		l.Warn("%q is left out: DIGI_NED takes the next line as the data, and %s; if it should count, move it there and import again", extra, lostInManual)
	}
	l.setRest(l.rest[:at[n-1][1]])
	return true
}

func (f *file) readData(l *line, data *draft.Line) {
	l.data = data.Text
	data.Note("the data of line %d", l.Number)
	if m := keywordLine.FindStringSubmatch(l.data); m != nil && m[3] == ":" && slices.Contains(keywords, strings.ToLower(m[2])) {
		data.Warn("this looks like a setting, but %s takes the very next line as its data", l.keyword)
	}
	f.dataLines[l] = data
}
