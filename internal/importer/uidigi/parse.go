package uidigi

import (
	"regexp"
	"strings"

	"digid/internal/importer/draft"
	"digid/internal/text/suggest"
)

// keys are all that UIDIGI 1.9 knows.
var keys = strings.Fields(`
	DigipeaterCallsign DigipeaterAlias UIDigiCall UIDIGICallSubstitution UIFloodCall UITraceCall UIFLOODOptions UITRACEOptions
	BudList DuplicateSuppression LoopSuppression UIOnly UIPID HandleUISSID NorthPath SouthPath EastPath WestPath UIMessage
	PreemptedDigipeat PreemptCalls PreemptAdd
	Beacon1Text Beacon2Text Beacon3Text Beacon1Interval Beacon2Interval Beacon3Interval
	Beacon1Offset Beacon2Offset Beacon3Offset Beacon1Path Beacon2Path Beacon3Path BeaconDestination ReplyToQuery
	AuxDestination AuxPath AuxRate InfoText SysopPassword
	TxDelay PPersistence SlotTime FullDuplex Frack Maxframe Retry RespTime LinkCheck`)

// stockSpellings are those of the file that comes with the firmware.
var stockSpellings = map[string]string{"preeempteddigipeat": "PreemptedDigipeat", "ppersistance": "PPersistence"}

const (
	passwordKey = "SysopPassword"
	hidden      = "(not shown)"
)

var (
	commentStart = regexp.MustCompile(`//|/\*`)
	// passwordLike also finds the key misspelt, commented out or without its "=".
	passwordLike = regexp.MustCompile(`(?i)^(.*?(?:sysop\w*\s*[=:]|sysop_?p\w+\b|pass?wo?r?[dt]\w*\s*[=:])[\s=:]*)[^\s=:].*$`)
)

// line is a line of the file that is not a comment.
type line struct {
	*draft.Line
	// key is as in keys, or empty if the line is no setting.
	key, value string
}

func properKey(name string) string {
	for _, key := range keys {
		if strings.EqualFold(key, name) {
			return key
		}
	}
	return stockSpellings[strings.ToLower(name)]
}

// parser holds what carries over from one line to the next.
type parser struct {
	*file
	comments []string
	// block is the line that opened the comment block that is still open, or 0.
	block int
	// afterPassword is set while the lines may be the wrapped end of the password.
	afterPassword bool
}

func (f *file) parse(source draft.Source) {
	p := parser{file: f}
	for i, text := range source.Lines {
		if text == "" {
			p.comments = append(p.comments, "")
		}
		if text = p.skipComments(text, i+1); text != "" {
			p.readLine(source.Name(), i+1, text)
		}
	}
	f.lastComments, f.openBlock = p.comments, p.block
	f.hidePasswords()
}

// skipComments collects the comments at the start of a line, and returns the rest.
func (p *parser) skipComments(text string, number int) string {
	for text = strings.TrimLeft(text, " \t"); text != ""; text = strings.TrimLeft(text, " \t") {
		var comment string
		switch {
		case p.block > 0:
			var closed bool
			if comment, text, closed = strings.Cut(text, "*/"); closed {
				p.block = 0
			}
		case strings.HasPrefix(text, "/*"):
			p.block, text = number, text[2:]
		case strings.HasPrefix(text, "//"):
			comment, text, p.afterPassword = text[2:]+" ", "", false
		default:
			return text
		}
		if comment != "" {
			p.comments = append(p.comments, hidePassword(comment))
		}
	}
	return ""
}

func (p *parser) readLine(file string, number int, text string) {
	name, value, isSetting := strings.Cut(text, "=")
	l := &line{Line: p.Line(file, number, hidePassword(text))}
	if isSetting {
		l.key = properKey(strings.TrimSpace(name))
	}
	if l.key == "" && p.afterPassword {
		l.Text = hidden
		l.Skip("this is no setting, and may be the end of the password")
		return
	}
	p.afterPassword = l.key == passwordKey
	switch {
	case l.key == "":
		p.comments = append(p.comments, l.Text)
		l.Skip("kept as a comment")
		l.Warn("%s", whyNoSetting(name, isSetting))
		return
	case l.key != passwordKey && !strings.HasSuffix(l.key, "Text"):
		if at := commentStart.FindStringIndex(value); at != nil {
			p.skipComments(value[at[0]:], number)
			value = value[:at[0]]
		}
	case l.key != passwordKey:
		l.Text = text
	}
	l.value = strings.Trim(value, " \t")
	if n := len(l.value); n >= 2 && l.value[0] == '"' && l.value[n-1] == '"' {
		l.value = l.value[1 : n-1]
		l.Note("the quotes are left out")
	}
	l.Comments, p.comments = p.comments, nil
	p.lines = append(p.lines, l)
}

func whyNoSetting(name string, isSetting bool) string {
	if !isSetting {
		return `the line has no "="; it may be the wrapped end of a comment`
	}
	if near, ok := suggest.Closest(strings.TrimSpace(name), keys); ok {
		return "UIDIGI has no such key; did you mean " + near + "?"
	}
	return "UIDIGI has no such key"
}

func hidePassword(text string) string { return passwordLike.ReplaceAllString(text, "${1}"+hidden) }

// hidePasswords takes the password out of comments that repeat it.
func (f *file) hidePasswords() {
	const shortest = 4 // less would be found inside ordinary words
	for _, secret := range f.lines {
		if secret.key != passwordKey || len(secret.value) < shortest {
			continue
		}
		hide := func(comments []string) {
			for i := range comments {
				comments[i] = strings.ReplaceAll(comments[i], secret.value, hidden)
			}
		}
		hide(f.lastComments)
		for _, l := range f.lines {
			hide(l.Comments)
		}
	}
}
