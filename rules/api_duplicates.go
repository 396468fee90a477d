package rules

import lua "github.com/yuin/gopher-lua"

// maxDuplicatesListed bounds the work of listing a table that a flood has filled.
const maxDuplicatesListed = 1000

func duplicateFunctions() map[string]function {
	return map[string]function{
		"list": func(sc *script, L *lua.LState) int {
			sc.mustBeRunning(L, "the duplicate table")
			all, list := sc.engine().Duplicates(), []record{}
			sc.vm.Spend(len(all))
			for _, d := range all[:min(len(all), maxDuplicatesListed)] {
				sc.vm.Spend(entrySteps)
				list = append(list, record{"source": d.Source, "dest": d.Dest, "port": orNil(d.Port), "age": d.Age})
			}
			return sc.results(L, list)
		},
		"clear": func(sc *script, L *lua.LState) int {
			sc.mustBeRunning(L, "the duplicate table")
			sc.change(sc.engine().ForgetDuplicates)
			return sc.results(L, sc.engine().MayForgetDuplicates())
		},
		"window": func(sc *script, L *lua.LState) int { return sc.results(L, sc.settings().Duplicates.Window) },
	}
}
