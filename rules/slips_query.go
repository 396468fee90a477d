package rules

import (
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"digid/internal/text/wildcard"
	"digid/rules/internal/luavm"
)

// maxCompared bounds the handlers that are compared with one another.
const maxCompared = 300

// checkQueries warns of a handler that never gets one of its queries, because another handler of the same priority was
// loaded first and takes it. The warning goes to the one of the two that the sysop has written.
func (s *Set) checkQueries() {
	handlers := s.queries[:min(len(s.queries), maxCompared)]
	for i, later := range handlers {
		for _, first := range handlers[:i] {
			if first.priority != later.priority || first.builtin() && later.builtin() {
				continue
			}
			taken := slices.IndexFunc(later.patterns, first.covers)
			if taken < 0 || mayPass(first.fn.Proto) || first.builtin() && slices.Contains(first.patterns, "*") {
				continue
			}
			own := later
			if later.builtin() {
				own = first
			}
			own.script.slipped(luavm.Place{File: own.rule.File, Line: own.rule.Line}, func() string {
				return fmt.Sprintf("the query %q is answered by %s and never reaches %s; rename one, or give the one that is meant { priority = %g }",
					later.patterns[taken], first.owner(), later.owner(), first.priority+1)
			})
		}
	}
}

func (h queryHandler) builtin() bool { return strings.HasPrefix(h.rule.File, builtinPrefix) }

func (h queryHandler) owner() string {
	if h.builtin() {
		return "the add-on " + h.script.name
	}
	return fmt.Sprintf("%s:%d", h.rule.File, h.rule.Line)
}

// covers reports whether the handler takes every query that pattern matches. A * in pattern is covered only by
// a * in the handler's own pattern.
func (h queryHandler) covers(pattern string) bool {
	return slices.ContainsFunc(h.patterns, func(own string) bool { return wildcard.Text(own, pattern) })
}

// mayPass reports whether a function names q:pass, or has a function within it that does.
func mayPass(f *lua.FunctionProto) bool {
	return f == nil || slices.Contains(f.Constants, lua.LValue(lua.LString("pass"))) || slices.ContainsFunc(f.FunctionPrototypes, mayPass)
}
