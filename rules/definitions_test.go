package rules

import (
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"digid/core/aprs"
)

func readAll(t *testing.T, pattern string) (text string) {
	paths, _ := filepath.Glob(pattern)
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		text += string(data)
	}
	return text
}

func matches(expression, text string) (names []string) {
	for _, found := range regexp.MustCompile(expression).FindAllStringSubmatch(text, -1) {
		names = append(names, found[1])
	}
	return names
}

// The definitions that "digid init" writes for editors have exactly the names that the API has.
func TestDefinitionsAreWhole(t *testing.T) {
	definitions := readAll(t, "../scripts/types/*.lua")
	members := func(c *class) []string {
		return slices.AppendSeq(slices.Collect(maps.Keys(c.fields)), maps.Keys(c.methods))
	}
	functions := func(name string) []string {
		return slices.Collect(maps.Keys(digiMembers()[name].(map[string]function)))
	}
	for class, want := range map[string][]string{
		"digi":            slices.Collect(maps.Keys(digiMembers())),
		"digi.Packet":     append(members(packetClass), matches(`(?m)^function path\.(\w+)`, readAll(t, "../scripts/digi/path.lua"))...),
		"digi.Query":      members(queryClass),
		"digi.Drop":       members(dropClass),
		"digi.Patterns":   members(patternsClass),
		"digi.Connection": members(connectionClass),
		"digi.Duplicates": functions("duplicates"),
		"digi.Timer":      members(timerClass),
		"digi.Feed":       members(feedClass),
		"digi.GPIO":       members(gpioClass),
		"digi.Catalog":    members(catalogClass),
		"digi.Satellite":  members(satelliteClass),
		"digi.HeardList":  functions("heard"),
		"digi.Store":      functions("store"),
		"digi.JSON":       functions("json"),
		"digi.Broker":     members(brokerClass),
		"digi.Orbit":      functions("orbit"),
	} {
		_, block, _ := strings.Cut(definitions, "---@class "+class+"\n")
		block, _, _ = strings.Cut(block, "\n\n")
		block, _, _ = strings.Cut(block, "---@meta")
		got := append(matches(`---@field (\w+)`, block), matches(`(?m)^function `+class+`\.(\w+)`, definitions)...)
		if slices.Sort(got); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
			t.Errorf("%s is defined with\n%v\nand has\n%v", class, got, slices.Sorted(slices.Values(want)))
		}
	}
	for name := range jsonNames(reflect.TypeFor[aprs.Content](), map[string]bool{}) {
		if !regexp.MustCompile(`(@field |[{,] )` + name + `[ :]`).MatchString(definitions) {
			t.Errorf("%s of p.aprs is not defined", name)
		}
	}
	libraries := readAll(t, "../scripts/digi/*.lua") + readAll(t, "../scripts/digi/*/*.lua")
	known := matches(`@(?:class|alias) (digi\.[\w.]+)`, definitions+libraries)
	for _, name := range matches(`\b(digi\.[A-Z]\w+)`, definitions+libraries) {
		if !slices.Contains(known, name) {
			t.Errorf("the type %s is used and not defined", name)
		}
	}
}

func jsonNames(t reflect.Type, names map[string]bool) map[string]bool {
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	for i := 0; t.Kind() == reflect.Struct && i < t.NumField(); i++ {
		name, _, _ := strings.Cut(t.Field(i).Tag.Get("json"), ",")
		if name != "-" && !names[name] {
			if name != "" {
				names[name] = true
			}
			jsonNames(t.Field(i).Type, names)
		}
	}
	return names
}

func TestTheManualNamesEveryFunction(t *testing.T) {
	manual := readAll(t, "../docs/reference/lua.md")
	for name := range digiMembers() {
		if !strings.Contains(manual, "digi."+name) {
			t.Errorf("digi.%s is not in the manual", name)
		}
	}
}
