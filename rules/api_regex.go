package rules

import (
	"errors"
	"regexp"
	"regexp/syntax"

	lua "github.com/yuin/gopher-lua"
)

// A search takes at most maxSteps steps for each byte of its subject, so a script cannot hold up the engine with one.
const (
	maxRegex   = 256
	maxSteps   = 1024
	maxSubject = 4096
)

// compileRegex also returns the size of the program, which can be far larger than the text because of repeat
// counts such as {1000}.
func compileRegex(text string) (*regexp.Regexp, int, error) {
	tree, err := syntax.Parse(text, syntax.Perl)
	if err != nil {
		return nil, 0, err
	}
	program, err := syntax.Compile(tree.Simplify())
	if err != nil {
		return nil, 0, err
	}
	if len(program.Inst) > maxSteps {
		return nil, 0, errors.New("the counts in this regular expression are too large")
	}
	regex, err := regexp.Compile(text)
	return regex, len(program.Inst), err
}

func digiRegex(sc *script, L *lua.LState) int {
	sc.mustBeLoading(L, "digi.regex")
	text := L.CheckString(1)
	if len(text) > maxRegex {
		L.RaiseError("a regular expression has at most %d bytes, not %d", maxRegex, len(text))
	}
	regex, steps, err := compileRegex(text)
	if err != nil {
		L.RaiseError("%v", err)
	}
	L.Push(L.NewFunction(func(L *lua.LState) int {
		subject := L.CheckString(1)
		if len(subject) > maxSubject {
			L.RaiseError("a regular expression searches at most %d bytes, not %d", maxSubject, len(subject))
		}
		sc.vm.SpendOnBytes(steps * len(subject))
		L.Push(lua.LBool(regex.MatchString(subject)))
		return 1
	}))
	return 1
}
