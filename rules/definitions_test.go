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

// apiPart is a table or a class of the API.
type apiPart struct {
	// definition is its class in scripts/types, and variable is what the reference calls a value of it.
	definition, variable string
	class                *class
	members              []string
}

// apiParts lists the real API, against which the definitions and the reference are checked.
func apiParts(t *testing.T) []apiPart {
	parts := []apiPart{
		{"digi", "digi", nil, slices.Collect(maps.Keys(digiMembers()))},
		{"digi.Packet", "p", packetClass, matches(`(?m)^function path\.(\w+)`, readAll(t, "../scripts/digi/path.lua"))},
		{"digi.Query", "q", queryClass, nil},
		{"digi.Drop", "drop", dropClass, nil},
		{"digi.Rule", "rule", ruleClass, nil},
		{"digi.Note", "fate", fateClass, nil},
		{"digi.Patterns", "patterns", patternsClass, nil},
		{"digi.Connection", "c", connectionClass, nil},
		{"digi.Timer", "timer", timerClass, nil},
		{"digi.Feed", "feed", feedClass, nil},
		{"digi.GPIO", "line", gpioClass, nil},
		{"digi.Catalog", "catalog", catalogClass, nil},
		{"digi.Satellite", "satellite", satelliteClass, nil},
		{"digi.Broker", "broker", brokerClass, nil},
	}
	for i, part := range parts {
		if c := part.class; c != nil {
			parts[i].members = slices.AppendSeq(slices.AppendSeq(part.members, maps.Keys(c.fields)), maps.Keys(c.methods))
		}
	}
	for _, name := range matches(`&class\{\s*name: +"([^"]+)"`, readAll(t, "*.go")) {
		if !slices.ContainsFunc(parts, func(part apiPart) bool { return part.class != nil && part.class.name == name }) {
			t.Errorf("the class %q is missing from apiParts", name)
		}
	}
	definitions := readAll(t, "../scripts/types/api.lua")
	for name, member := range digiMembers() {
		if functions, ok := member.(map[string]function); ok {
			definition := strings.Join(matches(`---@field `+name+` (digi\.\w+)`, definitions), "")
			parts = append(parts, apiPart{definition, "digi." + name, nil, slices.Collect(maps.Keys(functions))})
		}
	}
	return parts
}

// The definitions that "digid init" writes for editors have exactly the names that the API has.
func TestDefinitionsAreWhole(t *testing.T) {
	definitions := readAll(t, "../scripts/types/*.lua")
	for _, part := range apiParts(t) {
		class, want := part.definition, part.members
		_, block, _ := strings.Cut(definitions, "---@class "+class+"\n")
		block, _, _ = strings.Cut("\n"+block, "\n\n")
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
