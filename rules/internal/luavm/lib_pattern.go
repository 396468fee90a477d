package luavm

import (
	"strings"

	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm/pattern"
)

// The cache of compiled patterns.
const (
	cachedPatterns = 128
	cachedLength   = 200
)

// search is a pattern at work on a subject.
type search struct {
	pattern.Matcher
	vm       *VM
	anchored bool
}

// prepare sets s to look for text, in which a leading ^ is an anchor if that is allowed.
func (s *search) prepare(vm *VM, subject, text string, anchorAllowed bool) {
	if anchorAllowed {
		text, s.anchored = strings.CutPrefix(text, "^")
	}
	compiled, cached := vm.patterns[text]
	if !cached {
		vm.Spend(min(len(text), pattern.MaxLength))
		compiled = pattern.Compile(text)
		if len(vm.patterns) == cachedPatterns {
			clear(vm.patterns)
		}
		if len(text) <= cachedLength {
			vm.patterns[strings.Clone(text)] = compiled
		}
	}
	s.vm, s.Pattern, s.Subject, s.Tick = vm, compiled, subject, vm.patternTick
}

func (s *search) find(from int) bool {
	found, err := s.Find(from, s.anchored)
	if err != nil {
		s.vm.raise("%v", err)
	}
	return found
}

// resumeAt returns where to look after the last match. An empty one must not be found again.
func (s *search) resumeAt() int { return max(s.Whole.End, s.Whole.Start+1) }

func (s *search) value(part pattern.Span) lua.LValue {
	if part.IsPosition() {
		return integer(part.Start + 1)
	}
	s.vm.SpendOnBytes(part.End - part.Start)
	return substring(s.Subject, part.Start, part.End)
}

// capture returns capture i, counted from 0. The whole match is used if the pattern has none.
func (s *search) capture(i int) lua.LValue {
	if i < len(s.Captures()) {
		return s.value(s.Captures()[i])
	}
	if i > 0 {
		s.vm.raise("invalid capture index")
	}
	return s.value(s.Whole)
}

// giveCaptures pushes all captures, and at least the given number.
func (s *search) giveCaptures(least int) int {
	count := max(len(s.Captures()), least)
	for i := range count {
		s.vm.L.Push(s.capture(i))
	}
	return count
}

// searchArguments returns the subject, the pattern and the start of find and match.
func (vm *VM) searchArguments() (subject, text string, from int) {
	subject, text = vm.stringArg(1), vm.stringArg(2)
	from, _ = bounds(subject, vm.intArgOr(3, 1), -1)
	return subject, text, from
}

func stringFind(vm *VM) int {
	subject, text, from := vm.searchArguments()
	if lua.LVAsBool(vm.L.Get(4)) || !strings.ContainsAny(text, "^$*+?.([%-") {
		at := strings.Index(subject[from:], text)
		if at < 0 {
			vm.SpendOnBytes(len(subject) - from)
			return vm.give(lua.LNil)
		}
		vm.SpendOnBytes(at + len(text))
		return vm.give(integer(from+at+1), integer(from+at+len(text)))
	}
	var s search
	if s.prepare(vm, subject, text, true); !s.find(from) {
		return vm.give(lua.LNil)
	}
	return vm.give(integer(s.Whole.Start+1), integer(s.Whole.End)) + s.giveCaptures(0)
}

func stringMatch(vm *VM) int {
	subject, text, from := vm.searchArguments()
	var s search
	if s.prepare(vm, subject, text, true); !s.find(from) {
		return vm.give(lua.LNil)
	}
	return s.giveCaptures(1)
}

func stringGMatch(vm *VM) int {
	subject, text, from := vm.stringArg(1), vm.stringArg(2), 0
	return vm.give(vm.L.NewClosure(func(*lua.LState) int {
		var s search
		if s.prepare(vm, subject, text, false); !s.find(from) {
			return 0
		}
		from = s.resumeAt()
		return s.giveCaptures(1)
	}, vm.L.Get(1))) // the upvalue lets a census count the subject
}

func stringGSub(vm *VM) int {
	subject, text := vm.stringArg(1), vm.stringArg(2)
	most, replacement := vm.intArgOr(4, maxInt), vm.L.Get(3)
	if template, ok := replacement.(lua.LNumber); ok {
		replacement = lua.LString(Text(template))
	}
	if kind := replacement.Type(); kind != lua.LTString && kind != lua.LTTable && kind != lua.LTFunction {
		vm.badArgument(3, "string/function/table expected")
	}
	var s search
	s.prepare(vm, subject, text, true)
	if s.anchored {
		most = min(most, 1)
	}
	result := builder{vm: vm}
	count, copied := 0, 0
	for from := 0; count < most && s.find(from); from = s.resumeAt() {
		result.add(subject[copied:s.Whole.Start])
		s.replace(&result, replacement)
		count, copied = count+1, s.Whole.End
	}
	if count == 0 {
		return vm.give(vm.unchanged(subject), integer(0))
	}
	result.add(subject[copied:])
	return vm.give(result.value(), integer(count))
}

// replace adds what takes the place of the last match.
func (s *search) replace(result *builder, replacement lua.LValue) {
	var value lua.LValue
	switch r := replacement.(type) {
	case lua.LString:
		s.expand(result, string(r))
		return
	case *lua.LTable:
		value = s.vm.L.GetTable(r, s.capture(0))
	default:
		var room [pattern.MaxCaptures]lua.LValue
		args := room[:max(len(s.Captures()), 1)]
		for i := range args {
			args[i] = s.capture(i)
		}
		value = s.vm.apply(r, args...)
	}
	if text, ok := asText(value); ok {
		result.add(text)
	} else if lua.LVIsFalse(value) {
		result.add(s.Subject[s.Whole.Start:s.Whole.End])
	} else {
		s.vm.raise("invalid replacement value (a %s)", value.Type())
	}
}

func (s *search) expand(result *builder, template string) {
	for {
		plain, rest, escaped := strings.Cut(template, "%")
		result.add(plain)
		switch {
		case !escaped:
			return
		case rest == "":
			s.vm.raise("invalid use of '%%' in replacement string; write '%%%%' for a percent sign")
		case rest[0] == '0':
			result.add(s.Subject[s.Whole.Start:s.Whole.End])
		case '1' <= rest[0] && rest[0] <= '9':
			result.add(Text(s.capture(int(rest[0] - '1'))))
		default:
			result.add(rest[:1])
		}
		template = rest[1:]
	}
}
