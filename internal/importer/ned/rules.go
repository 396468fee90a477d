package ned

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"digid/internal/importer/draft"
)

const maxSSID = 15

var (
	operationName = regexp.MustCompile(`^(add|replace|new|swap|hijack|shift|erase|keep)([0-8]?)$`)
	commentMark   = regexp.MustCompile(`;|#|//`)
)

// rule is a line of digipeat, digifirst, diginext, digiend, digito or digissid.
type rule struct {
	from, to string
	patterns []string
	// ssid is empty but for digito and digissid.
	ssid string
	// operation and mark are "swap" and "2" for swap2. Each may be empty.
	operation, mark string
	calls           []string
}

func convertRules(f *file) {
	lines := f.all("digipeat", "digifirst", "diginext", "digiend", "digito", "digissid")
	for _, l := range lines {
		r, err := f.readRule(l)
		if err != nil {
			l.refuse(err)
			continue
		}
		l.lua = r.lua(l.keyword) + l.lua
		f.warnOfRule(l, r)
	}
	if len(lines) == 0 {
		f.Warn("The file has no digipeat rule, so the station repeats nothing, not even through its own call.")
	}
}

func (f *file) readRule(l *line) (r rule, err error) {
	fixed := 3
	if l.keyword == "digito" || l.keyword == "digissid" {
		fixed = 4
	}
	if len(l.words) < fixed {
		return r, errMissing
	}
	if r.from, err = f.portArgument(l.words[0]); err != nil {
		return r, err
	}
	if r.patterns, err = patterns(l, l.words[1]); err != nil {
		return r, err
	}
	if r.to, err = f.outputArgument(l, l.words[2]); err != nil {
		return r, err
	}
	if fixed == 4 {
		ssid := atoi(l.words[3])
		if ssid < 0 || ssid > maxSSID {
			return r, fmt.Errorf("the SSID %s is not 0 to %d", l.words[3], maxSSID)
		}
		r.ssid = strconv.Itoa(ssid)
	}
	if len(l.words) > fixed {
		err = f.readOperation(l, &r, l.words[fixed], l.words[fixed+1:])
	}
	return r, err
}

// portArgument keeps "all" as a word, so that the line also covers a port that is added later.
func (f *file) portArgument(word string) (string, error) {
	names, err := f.ports(word)
	if strings.EqualFold(word, "all") {
		return "all", nil
	}
	return strings.Join(names, ","), err
}

func (f *file) outputArgument(l *line, word string) (string, error) {
	if !strings.EqualFold(word, "allbut") {
		return f.portArgument(word)
	}
	f.highestPort = max(f.highestPort, 2)
	if word != "allbut" {
		l.Change("the rule now counts; DIGI_NED refuses %s in upper case, which is a bug", word)
	}
	if f.PortCount == 1 {
		l.Warn("with one port, allbut sends nothing")
	}
	return "allbut", nil
}

func (f *file) readOperation(l *line, r *rule, name string, words []string) (err error) {
	m := operationName.FindStringSubmatch(strings.ToLower(name))
	switch {
	case m == nil && commentMark.MatchString(name):
		return fmt.Errorf("a comment needs a line of its own, and here %q is read as the operation", name)
	case m == nil:
		return fmt.Errorf("there is no operation %q", name)
	}
	r.operation, r.mark = m[1], m[2]
	calls := items(cutComment(l, words))
	if r.operation == "erase" || r.operation == "keep" {
		if len(calls) > 0 {
			l.Note("%s takes no calls, so they are left out", r.operation)
		}
		return nil
	}
	if f.version == 1 && (r.operation == "replace" || r.operation == "new") {
		if len(calls) > 0 && (calls[0] == ownCall || calls[0] == f.call.String()) {
			l.Warn("the own call is now there twice; if this file is not version 1, add \"version: 2\" and import again")
		}
		calls = slices.Insert(calls, 0, ownCall)
		l.Note("version 1: DIGI_CALL is put in front of the calls")
	}
	if len(calls) == 0 {
		return fmt.Errorf("%s needs calls", r.operation)
	}
	r.calls, err = f.ruleCalls(calls)
	return err
}

// cutComment moves a comment behind a rule's calls to the end of its line in rules.lua.
func cutComment(l *line, words []string) string {
	text := strings.Join(words, " ")
	if at := commentMark.FindStringIndex(text); at != nil {
		l.lua = " " + draft.LuaComment(text[at[1]:])
		l.Change("the comment stays a comment; DIGI_NED reads it as calls")
		text = text[:at[0]]
	}
	return strings.ReplaceAll(text, " ", ",")
}

// ruleCalls checks calls, and keeps DIGI_CALL and DIGI_DEST so that the rule follows digid.toml.
func (f *file) ruleCalls(calls []string) ([]string, error) {
	for i, call := range calls {
		a, err := f.address(call)
		if err != nil {
			return nil, err
		}
		if call != ownCall && call != ownDest {
			calls[i] = a.String()
		}
	}
	return calls, nil
}

func (r rule) lua(keyword string) string {
	args := []string{draft.LuaList(r.from), draft.LuaList(r.patterns...), draft.LuaList(r.to)}
	if r.ssid != "" {
		args = append(args, r.ssid)
	}
	if r.operation != "" {
		args = append(args, draft.LuaList(r.operation+r.mark))
	}
	if len(r.calls) > 0 {
		args = append(args, draft.LuaList(r.calls...))
	}
	return luaCall(keyword, args...)
}

func (f *file) warnOfRule(l *line, r rule) {
	l.WarnObsolete(r.patterns...)
	l.WarnPath(r.calls...)
	if len(r.calls) > 1 && slices.Contains(r.patterns, "WIDE7-7") && strings.HasPrefix(r.calls[1], "WIDE7") {
		l.Warn("to give WIDE7-7 one last hop instead, leave out the operation and its calls")
	}
	if !f.leavesTrace(l.keyword, r) {
		l.Warn("the rule leaves no trace: the own call is not marked used in what it sends, so only the duplicate check stops a loop")
	}
}

// leavesTrace reports whether the own call is a used address of what the rule sends.
func (f *file) leavesTrace(keyword string, r rule) bool {
	marked := 1
	if r.mark != "" {
		marked = atoi(r.mark)
	}
	own := func(call string) bool { return call == ownCall || call == f.call.String() }
	switch {
	case r.operation == "":
		return keyword != "digito"
	case r.operation == "add" && r.ssid == "":
		return marked > 0
	case r.operation == "add" && keyword == "digissid":
		marked-- // the path's first address takes a mark
	case r.operation == "keep":
		return marked > 0 && (keyword == "digiend" || r.ssid == "" && len(r.patterns) == 1 && own(r.patterns[0]))
	}
	return slices.ContainsFunc(r.calls[:min(max(marked, 0), len(r.calls))], own)
}
