package rules

import (
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"digid/internal/orbit"
	"digid/internal/text/textfile"
	"digid/rules/internal/fetch"
)

func orbitFunctions() map[string]function {
	return map[string]function{"read": orbitRead, "fetch": orbitFetch, "passes": orbitPasses}
}

// The memory that each of these takes, in bytes, with its texts.
const satelliteSize, warningSize, modelSize = 320, 128, 1024

// catalog is the satellites of a file. It never changes, so any goroutine may use it.
type catalog struct {
	orbit.Catalog
	path     string
	warnings []string
}

// Holds reports the memory that the value takes. See [luavm.Holder].
func (c *catalog) Holds() (int, lua.LValue) {
	return len(c.Catalog)*satelliteSize + len(c.warnings)*warningSize, nil
}

var catalogClass = &class{
	name: "a catalog",
	fields: map[string]func(*script, *lua.LState, any) lua.LValue{
		"count":    getter(func(_ *script, c *catalog) any { return len(c.Catalog) }),
		"warnings": getter(func(_ *script, c *catalog) any { return c.warnings }),
	},
}

// Some methods make catalogs and so refer to the class. Setting them here avoids an initialization
// cycle.
func init() {
	catalogClass.methods = map[string]function{
		"get": catalogGet, "find": catalogFind, "merge": catalogMerge, "save": catalogSave,
	}
}

// slowly implements a slow function of the API. While the script loads, the work is done at once. Later it runs
// on another goroutine, and the script must pass a callback as the argument at index. In both cases the script
// gets the results, or nil and the reason.
func slowly[T any](sc *script, L *lua.LState, index int, work func() (T, error), results func(T) []any) int {
	outcome := func(result T, err error) []any {
		if err != nil {
			return []any{nil, err}
		}
		return results(result)
	}
	done := L.OptFunction(index, nil)
	if done == nil && !sc.loading() {
		L.RaiseError("this is slow, so once the script has loaded it needs a function to call with the result")
	}
	if done == nil {
		return sc.results(L, outcome(work())...)
	}
	slowWork(sc, done, work, outcome)
	return 0
}

func orbitRead(sc *script, L *lua.LState) int {
	name, readFile := L.CheckString(1), textfile.Read
	if L.Get(2) == lua.LNil {
		readFile = sc.readFile
	}
	return slowly(sc, L, 2, func() (*catalog, error) {
		var path string
		data, err := sc.readNamed(name, func(found string) ([]byte, error) {
			path = found
			return readFile(path)
		})
		if err != nil {
			return nil, err
		}
		satellites, warnings, err := orbit.Parse(name, data)
		c := &catalog{Catalog: satellites, path: path}
		for _, w := range warnings {
			c.warnings = append(c.warnings, w.String())
		}
		return c, err
	}, func(c *catalog) []any { return []any{sc.wrap(catalogClass, c)} })
}

func catalogGet(sc *script, L *lua.LState) int {
	c, i := receiver[*catalog](L), L.CheckInt(2)
	if i < 1 || i > len(c.Catalog) {
		return sc.results(L, nil)
	}
	return sc.results(L, sc.newSatellite(c, i-1))
}

func catalogFind(sc *script, L *lua.LState) int {
	c, name := receiver[*catalog](L), L.CheckString(2)
	return slowly(sc, L, 3, func() (int, error) {
		s, err := c.Find(name)
		return slices.Index(c.Catalog, s), err
	}, func(index int) []any { return []any{sc.newSatellite(c, index)} })
}

func catalogMerge(sc *script, L *lua.LState) int {
	merged, updated := *receiver[*catalog](L), 0
	other, ok := unwrap[*catalog](L.Get(2))
	if !ok {
		L.RaiseError("merge wants a catalog from digi.orbit.read, not a %s", L.Get(2).Type())
	}
	return slowly(sc, L, 3, func() (*catalog, error) {
		merged.Catalog, updated = merged.Merge(other.Catalog)
		return &merged, nil
	}, func(c *catalog) []any { return []any{sc.wrap(catalogClass, c), updated} })
}

func catalogSave(sc *script, L *lua.LState) int {
	c := receiver[*catalog](L)
	L.CheckFunction(2) // scripts are loaded for checks too, which must change nothing
	return slowly(sc, L, 2, func() (int, error) {
		if !sc.set.host.live() {
			return 0, nil
		}
		return orbit.UpdateFile(c.path, c.Catalog)
	}, func(int) []any { return []any{true} })
}

func orbitFetch(sc *script, L *lua.LState) int {
	args := readFields(L, "digi.orbit.fetch", L.CheckTable(1), "url", "file", "interval")
	done := sc.keep(L.OptFunction(2, nil))
	path, err := sc.locate(args.text("file", ""))
	if err != nil {
		L.RaiseError("%v", err)
	}
	file, err := fetch.New(fetch.Options{
		URL: args.text("url", ""), Path: path, Interval: args.seconds("interval", 0),
		Check: func(data []byte) error { return checkDownload(path, data) },
	})
	if err != nil {
		L.RaiseError("%v", err)
	}
	return sc.openFeed(L, path, func(f *feed) {
		file.Run(f.ctx, func(r fetch.Result) { f.call(done, r.Outcome, r.Err) })
	})
}

// checkDownload refuses a download that has no elements, or that seems to be incomplete. One
// damaged satellite in a list that is otherwise whole must not keep the others from being
// refreshed.
func checkDownload(path string, data []byte) error {
	fresh, warnings, err := orbit.Parse("the download", data)
	if err != nil {
		return err
	}
	flaw := "the download ends in the middle of a line"
	if len(warnings) > 0 {
		flaw = warnings[0].String()
	} else if strings.IndexByte("\r\n]}", data[len(data)-1]) >= 0 {
		return nil
	}
	old, _, _ := orbit.ReadFile(path) // if there is no old file, nothing can be lost
	if 10*len(fresh) < 9*len(old) {
		return fmt.Errorf("%s, and it has %d satellites in place of %d (remove the file if that is right)", flaw, len(fresh), len(old))
	}
	return nil
}
