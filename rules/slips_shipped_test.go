package rules

import (
	"io/fs"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"

	"digid/addons"
	"digid/core"
	"digid/core/ax25"
	"digid/scripts"
)

func bareScript() *script {
	settings := core.Settings{Call: ax25.Address{Call: "N0DIG"}}
	for _, name := range []string{"vhf", "uhf", "sat", "is"} {
		settings.Ports = append(settings.Ports, core.Port{Name: name})
	}
	s := &Set{host: NewHost(nil, HostOptions{}), sources: Sources{Settings: settings}}
	return s.newScript(origin{name: "rules"})
}

func slipsIn(source string) (texts []string) {
	sc := bareScript()
	sc.slips.Add("copy.lua", source)
	for _, slip := range sc.findSlips() {
		texts = append(texts, slip.String())
	}
	return texts
}

// A sysop may copy any of these to the station, where it is checked like a script of their own.
func TestShippedScriptsHaveNoSlips(t *testing.T) {
	count := 0
	for _, files := range []fs.FS{scripts.Files, addons.Files, os.DirFS("../examples"), os.DirFS("../internal/test/released"), os.DirFS("../internal/tool")} {
		err := fs.WalkDir(files, ".", func(name string, _ fs.DirEntry, err error) error {
			if err != nil || path.Ext(name) != ".lua" || strings.Contains(name, "types/") {
				return err
			}
			source, err := fs.ReadFile(files, name)
			if count++; slipsIn(string(source)) != nil {
				t.Errorf("%s:\n%s", name, strings.Join(slipsIn(string(source)), "\n"))
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if count < 80 {
		t.Errorf("only %d scripts were found", count)
	}
}

func keysOf(value lua.LValue) (names []string) {
	if table, ok := value.(*lua.LTable); ok {
		table.ForEach(func(key, _ lua.LValue) { names = append(names, key.String()) })
	}
	slices.Sort(names)
	return names
}

// What the definitions lack would be a false alarm.
func TestWhatIsThereDrawsNoWarning(t *testing.T) {
	sc := bareScript()
	values := map[string]lua.LValue{
		"digi.port('vhf')": sc.describePort(sc.settings().Ports[0]), "digi.heard.get('N0ABC')": sc.describeHeard(core.Heard{}),
	}
	for file := range scripts.Types() {
		if name, ok := strings.CutSuffix(file, ".lua"); ok && strings.HasPrefix(file, "digi/") {
			results, err := sc.vm.Call(sc.requireFunction, lua.LString(strings.ReplaceAll(name, "/", ".")))
			if err != nil {
				t.Fatal(err)
			}
			values["require('"+name+"')"] = results[0]
		}
	}
	for expression, value := range values {
		for _, name := range keysOf(value) {
			if found := slipsIn("return " + expression + "." + name); found != nil {
				t.Error(found)
			}
		}
	}
	for _, name := range regexp.MustCompile("`(digi\\.[\\w.]+)`").FindAllStringSubmatch(moduleTable(t), -1) {
		if found := slipsIn("return require('" + name[1] + "').nonesuch"); len(found) != 1 {
			t.Errorf("%s: a name that it lacks draws %q", name[1], found)
		}
	}
}

// moduleTable is the manual's list of the modules that are API.
func moduleTable(t *testing.T) string {
	_, table, _ := strings.Cut(readAll(t, "../docs/reference/compatibility.md"), "| API | Described in |")
	if table, _, _ = strings.Cut(table, "\n\n"); table == "" {
		t.Fatal("the manual lists no modules")
	}
	return table
}

// For the parts of Lua whose definitions an editor is told to leave out, it gets exactly what digid has.
func TestEditorsKnowTheLanguage(t *testing.T) {
	language, globals := scripts.Types()["language.lua"], bareScript().vm.L.G.Global
	_, bit, _ := strings.Cut(language, "---@class digi.Bit")
	defined := map[string][]string{
		"_G":  append(matches(`(?m)^(?:function )?(\w+)(?:\(| =)`, language), "digi", "math", "string", "table"),
		"os":  matches(`(?m)^function os\.(\w+)`, language),
		"bit": matches(`---@field (\w+)`, bit),
	}
	for _, name := range slices.Sorted(maps.Keys(defined)) {
		if got, want := slices.Sorted(slices.Values(defined[name])), keysOf(globals.RawGetString(name)); !slices.Equal(got, want) {
			t.Errorf("%s is defined with\n%v\nand has\n%v", name, got, want)
		}
	}
	off := matches(`"(\w+)": "disable"`, readAll(t, "../internal/tool/scaffold/station/.luarc.json"))
	if !slices.Equal(off, []string{"basic", "coroutine", "debug", "io", "os", "package"}) {
		t.Errorf("the editor leaves out %v", off)
	}
}
