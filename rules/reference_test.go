package rules

import (
	"regexp"
	"slices"
	"strings"
	"testing"
)

func readReference(t *testing.T) string {
	return readAll(t, "../docs/reference/lua*.md") + readAll(t, "../docs/reference/json-http-mqtt.md") +
		readAll(t, "../docs/moving-over/lua-for-imports.md")
}

// signatures returns what the reference has headings for, such as "digi.after(seconds, fn)".
func signatures(reference string) []string {
	return matches("`([^`]+)`", strings.Join(matches(`(?m)^### (.*)`, reference), "\n"))
}

func expectSame(t *testing.T, what, where string, actual, written []string) {
	t.Helper()
	for _, name := range actual {
		if !slices.Contains(written, name) {
			t.Errorf("%s %s is missing from %s", what, name, where)
		}
	}
	for _, name := range written {
		if !slices.Contains(actual, name) {
			t.Errorf("%s %s is in %s, and does not exist", what, name, where)
		}
	}
}

// Each function of the API has a heading in the reference, and each field a heading or a row. The reference has no others.
func TestReferenceIsWhole(t *testing.T) {
	reference := readReference(t)
	var fields []string
	actual := append(matches(`(?m)^function (wide\.\w+)`, readAll(t, "../scripts/digi/wide.lua")), "require")
	for _, part := range apiParts(t) {
		for _, name := range part.members {
			_, isTable := digiMembers()[name].(map[string]function)
			switch {
			case part.class == nil && isTable && part.variable == "digi": // it is a part of its own
			case part.class == nil:
				actual = append(actual, part.variable+"."+name)
			case part.class.fields[name] == nil:
				actual = append(actual, part.variable+":"+name)
			default:
				fields = append(fields, part.variable+"."+name)
			}
		}
	}
	headings := matches(`(?m)^([\w.:]+)`, strings.Join(signatures(reference), "\n"))
	firstCells := strings.Join(matches("(?m)^\\| (`[^|]+)", reference), "\n")
	rows := append(matches("`(\\w+\\.\\w+)`", firstCells), slices.DeleteFunc(slices.Clone(headings), func(name string) bool {
		return !slices.Contains(fields, name)
	})...)
	expectSame(t, "the field", "the reference", fields, rows)
	expectSame(t, "the function", "the reference", actual, slices.DeleteFunc(headings, func(name string) bool { return slices.Contains(fields, name) }))
}

func TestEventsAreDescribedAndDefined(t *testing.T) {
	expectSame(t, "the event", "the reference", stationEvents, matches("(?m)^### `digi\\.on\\(\"(\\w+)\"", readReference(t)))
	alias := matches(`---@alias digi\.Event (.*(?:\n---\|.*)*)`, readAll(t, "../scripts/types/*.lua"))
	expectSame(t, "the event", "the definitions", stationEvents, matches(`"(\w+)"`, strings.Join(alias, "")))
}

// The options in a signature are those that the function accepts, and the definitions have them too.
func TestOptionsAreDescribedAndDefined(t *testing.T) {
	all, definitions, count := signatures(readReference(t)), readAll(t, "../scripts/types/*.lua"), 0
	calls := regexp.MustCompile(`readFields\(L, "([\w.]+)", [^"]*((?:"\w+",? ?)+)\)`)
	for _, call := range calls.FindAllStringSubmatch(readAll(t, "*.go"), -1) {
		name, actual := call[1], matches(`"(\w+)"`, call[2])
		own := regexp.MustCompile(`^(\w+:)?` + regexp.QuoteMeta(name) + `[( ]`)
		its := slices.DeleteFunc(slices.Clone(all), func(signature string) bool { return !own.MatchString(signature) })
		if len(its) == 0 && !strings.HasPrefix(name, "digi.") {
			continue // a table inside the options, such as "will"
		}
		count++
		// A program and its arguments are the list in digi.run's table.
		braces := strings.ReplaceAll(strings.Join(matches(`\{(.*)\}`, strings.Join(its, "\n")), ","), "program, argument,", "")
		expectSame(t, "the option", "the signature of "+name, actual, matches(`(\w+)`, braces))

		definition := withItsTypes(definitionOf(name[strings.LastIndex(name, ".")+1:], definitions), definitions)
		for _, option := range actual {
			if !regexp.MustCompile(`(@field |[{,] )` + option + `[? :]`).MatchString(definition) {
				t.Errorf("the option %s is missing from the definition of %s", option, name)
			}
		}
	}
	if count < 20 {
		t.Errorf("only %d functions with options were found", count)
	}
}

// definitionOf returns the parameters of the functions that have this name.
func definitionOf(name, definitions string) string {
	return strings.Join(append(matches(`---@field `+name+` fun\((?:self: [\w.]+)?(.*)`, definitions),
		matches(`((?:---.*\n)+)function digi\.`+name+`\(`, definitions)...), "\n")
}

// withItsTypes adds to a definition the classes that it names, and their parents.
func withItsTypes(text, definitions string) string {
	for _, name := range matches(`: (digi\.[A-Z]\w+)`, text) {
		for _, class := range regexp.MustCompile(`---@class `+name+`(: .*)?\n((?:---.*\n)*)`).FindAllStringSubmatch(definitions, -1) {
			text += "\n" + class[2] + withItsTypes(class[1], definitions)
		}
	}
	return text
}
