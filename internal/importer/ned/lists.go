package ned

import (
	"regexp"
	"slices"
	"strings"

	"digid/internal/importer/draft"
)

var (
	couldMatch = regexp.MustCompile(`^([A-Z0-9]{1,6}(-\d\d?)?|[A-Z0-9-]*[*?@!][A-Z0-9*?@!-]*)$`)
	anyLetter  = regexp.MustCompile(`[A-Z]`)
)

// convertLists converts the keywords that filter packets or prepare them for the rules.
func convertLists(f *file) {
	for keyword, convert := range map[string]func(*line) error{
		"block": f.convertBlock, "via_block": f.convertBlock, "allow_to": f.convertAllow, "allow_from": f.convertAllow,
		"preempt": f.convertPreempt, "preempt_keep": convertKeep, "preempt_never_keep": convertKeep, "local": f.convertLocal,
	} {
		for _, l := range f.all(keyword) {
			if err := convert(l); err != nil {
				l.refuse(err)
			}
		}
	}
}

func (f *file) convertBlock(l *line) error {
	names, list, err := f.blockList(l)
	if err != nil {
		return err
	}
	ports := "all"
	if len(l.words) > 1 && portList.MatchString(l.words[0]) && !strings.EqualFold(l.words[0], "all") {
		ports = strings.Join(names, ",")
	}
	writeFilter(l, ports, list)
	return nil
}

func (f *file) convertAllow(l *line) error {
	if len(l.words) < 2 {
		return errMissing
	}
	ports, err := f.portArgument(f.listPorts(l, l.words[0]))
	if err != nil {
		return err
	}
	list, err := filterPatterns(l, l.words[1:])
	if err == nil {
		writeFilter(l, ports, list)
	}
	return err
}

// filterPatterns reads patterns up to the end of the line, where DIGI_NED knows no comment.
func filterPatterns(l *line, words []string) ([]string, error) {
	list, err := listPatterns(l, words)
	if err != nil {
		return nil, err
	}
	_, comment, _ := strings.Cut(strings.Join(words, ","), ";")
	for _, word := range strings.Split(strings.ToUpper(comment), ",") {
		if len(word) <= maxPattern && couldMatch.MatchString(word) {
			list = append(list, word)
			l.Warn("DIGI_NED has no comments at the end of a line, so the words after \";\" count as patterns")
		}
	}
	return list, nil
}

func writeFilter(l *line, ports string, list []string) {
	// digi.ned would fill them in. An allow list that is left empty must still allow nothing.
	for i, pattern := range list {
		if pattern == ownCall || pattern == ownDest {
			list[i] = strings.ReplaceAll(pattern, "_", "")
			l.Warn("%s means nothing in %s and matched no call, nor does %s; in rules.lua it may be written %[1]s", pattern, l.keyword, list[i])
		}
	}
	l.lua = luaCall(l.keyword, draft.LuaList(ports), draft.LuaList(list...))
}

func (f *file) convertPreempt(l *line) error {
	if len(l.words) < 2 {
		return errMissing
	}
	ports, err := f.portArgument(l.words[0])
	if err != nil {
		return err
	}
	list, err := patterns(l, l.words[1])
	if err != nil {
		return err
	}
	args := []string{draft.LuaList(ports), draft.LuaList(list...)}
	if calls := items(cutComment(l, l.words[2:])); len(calls) > 0 {
		if calls, err = f.ruleCalls(calls[:1]); err != nil {
			return err
		}
		args = append(args, draft.LuaList(calls...))
	}
	l.lua = luaCall("preempt", args...) + l.lua
	return nil
}

func convertKeep(l *line) error {
	list, err := patterns(l, l.word(0))
	if err != nil {
		return err
	}
	if slices.ContainsFunc(list, anyLetter.MatchString) {
		l.Change("patterns with letters now match, so preempted paths can differ; in DIGI_NED they never did, which is a bug")
	}
	noteUnread(l)
	l.lua = luaCall(l.keyword, draft.LuaList(list...))
	return nil
}

func (f *file) convertLocal(l *line) error {
	ports, err := f.portArgument(l.word(0))
	if err == nil {
		noteUnread(l)
		l.lua = luaCall("local_ports", draft.LuaList(ports))
	}
	return err
}

func noteUnread(l *line) {
	if len(l.words) > 1 {
		l.Note("%q is left out: DIGI_NED reads only the first word", strings.Join(l.words[1:], " "))
	}
}
