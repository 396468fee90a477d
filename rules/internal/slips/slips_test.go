package slips

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"digid/core/aprs"
	"digid/rules/internal/luavm/syntax"
	"digid/scripts"
)

// The kinds of slips are tested on whole stations, in package rules.

var shipped = ReadAPI(scripts.Types())

func check(source string) []Slip {
	var s Script
	s.Add("rules.lua", source)
	return s.Check(World{
		API: shipped, Absent: func(string) string { return "" }, Ports: []string{"vhf"},
		Globals: map[string][]string{"digi": nil, "require": nil, "ipairs": nil, "string": {"find", "upper"}},
	})
}

// checkTwice fails unless a script gets the same warnings each time, within the bounds.
func checkTwice(t interface{ Fatalf(string, ...any) }, source string) {
	found := check(source)
	if again := check(source); !slices.Equal(found, again) || len(found) > MaxSlips {
		t.Fatalf("got %v and then %v", found, again)
	}
	for i, slip := range found {
		if slip.Line < 1 || i > 0 && slip.Line <= found[i-1].Line {
			t.Fatalf("the lines of %v", found)
		}
	}
}

func FuzzCheck(f *testing.F) {
	for _, source := range scripts.Types() {
		f.Add(source)
	}
	f.Add(`local a, self = {} function a:b(p) self.x = a.b(p, a) return a.b(p) end digi.route(a.b) digi.route() digi.on() return a`)
	f.Fuzz(func(t *testing.T, source string) { checkTwice(t, source) })
}

// grammar has what each capital may become. The first choice of each ends it.
var grammar = map[byte][]string{
	'B': {"", "S\nB", "S\nB", "return E"},
	'S': {"p:due()", "P = E", "local N, N = E", "local N = {}", "P.K = E", "P[E] = E", "P(A)", "P:K(A)", "digi.route(A)", "digi.on(A)",
		"if E then B\nelse B\nend", "for _, N in E do B\nend", "for _, N in ipairs(E) do B\nend", "local function N(N) B\nend",
		"function N:K(N) B\nend", "repeat B\nuntil E", "digi.route(function(p) B\nend)"},
	'A': {"", "E", "E, E", "'heard', E"},
	'E': {"p", "P", "P(A)", "P:K(A)", "nil", "false", "0", "'a-1*'", "{ E }", "{ K = E }", "(E O E)", "E O E", "not E", "#P",
		"function(N) B\nend", "digi.drop()", "require 'digi.wide'", "require 'rules'"},
	'P': {"p", "N", "P.K", "P[E]", "digi.K", "string.K"},
	'N': {"p", "a", "b", "self"},
	'K': {"aprs", "due", "swap", "path", "source", "standard", "find", "x"},
	'O': {"==", "~=", "<", "and", "or", "..", "+"},
}

func expand(t *rapid.T, form string, depth int) string {
	var out strings.Builder
	for _, symbol := range []byte(form) {
		switch choices := grammar[symbol]; {
		case choices == nil:
			out.WriteByte(symbol)
		case depth == 0:
			out.WriteString(expand(t, choices[0], 0))
		default:
			out.WriteString(expand(t, rapid.SampledFrom(choices).Draw(t, string(symbol)), depth-1))
		}
	}
	return out.String()
}

func TestAnyScriptCanBeChecked(t *testing.T) {
	for seed := range 3000 {
		source := rapid.Custom(func(t *rapid.T) string { return expand(t, "S\nS\nS\nB", 6) }).Example(seed)
		if _, err := syntax.Parse(source); err != nil {
			t.Fatalf("%v in\n%s", err, source)
		}
		checkTwice(t, source)
		if found := check(strings.ReplaceAll(source+"\n", "\n", " "+asMeant+"\n")); found != nil {
			t.Fatalf("%v in spite of %q in\n%s", found, asMeant, source)
		}
	}
}

func FuzzReadAPI(f *testing.F) {
	f.Add("---@class a: a\n---@field b fun(x?: b[], ...: { c: 'd'|e<f, g> }): h?, i\n---@alias b b|b\na = {}\nfunction a:c(d) end\nreturn a")
	f.Fuzz(func(t *testing.T, source string) {
		for _, s := range ReadAPI(map[string]string{"a.lua": source}).types {
			if len(s.choices()) > maxChoices+1 || len(s.family()) > maxChoices {
				t.Errorf("%s has no bound", s.name)
			}
		}
	})
}

func TestNotation(t *testing.T) {
	api := ReadAPI(nil)
	for seed := range 200 {
		depth := rapid.IntRange(0, 2*maxDepth).Example(seed)
		s := api.parseType(strings.Repeat("fun(a?: table<string, any>, ...): (", depth) + `"x"|"y"` + strings.Repeat(")?", depth) + " and prose")
		for range depth {
			s = s.result()
		}
		if got, fits := s.list(), 2*depth < maxDepth; fits != slices.Equal(got, []string{"x", "y"}) {
			t.Errorf("at depth %d: %q", depth, got)
		}
	}
	for _, bad := range []string{"", "fun(", "{ a: ", "(string", "string|", "string " + strings.Repeat("x", maxNotation)} {
		if s := api.parseType(bad); s != nil {
			t.Errorf("%.20q gives %v", bad, s)
		}
	}
}

func TestEveryKindOfPacketIsListed(t *testing.T) {
	for _, kind := range []aprs.Kind{
		aprs.KindUnknown, aprs.KindPosition, aprs.KindObject, aprs.KindItem, aprs.KindStatus, aprs.KindMessage, aprs.KindAck,
		aprs.KindReject, aprs.KindBulletin, aprs.KindQuery, aprs.KindCapabilities, aprs.KindTelemetry, aprs.KindTelemetryDefinition,
		aprs.KindWeather, aprs.KindThirdParty, aprs.KindUserDefined, aprs.KindTest,
	} {
		if found := check(`digi.on("heard", function(p) return p.aprs.kind == "` + string(kind) + `" end)`); found != nil {
			t.Error(found)
		}
	}
}
