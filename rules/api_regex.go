package rules

import (
	"regexp"

	lua "github.com/yuin/gopher-lua"
)

// A search takes at most the product of these two, so a script cannot hold up the engine with one.
const (
	maxRegex   = 256
	maxSubject = 4096
)

func digiRegex(sc *script, L *lua.LState) int {
	sc.mustBeLoading(L, "digi.regex")
	text := L.CheckString(1)
	if len(text) > maxRegex {
		L.RaiseError("a regular expression has at most %d bytes, not %d", maxRegex, len(text))
	}
	regex, err := regexp.Compile(text)
	if err != nil {
		L.RaiseError("%v", err)
	}
	L.Push(L.NewFunction(func(L *lua.LState) int {
		subject := L.CheckString(1)
		if len(subject) > maxSubject {
			L.RaiseError("a regular expression searches at most %d bytes, not %d", maxSubject, len(subject))
		}
		sc.vm.SpendOnBytes(len(subject))
		L.Push(lua.LBool(regex.MatchString(subject)))
		return 1
	}))
	return 1
}
