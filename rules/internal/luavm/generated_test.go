package luavm

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

var rounds = flag.Int("rounds", 1, "how many batches of generated scripts to compare with lua5.1")

type dice struct{ *rand.Rand }

func (d dice) pick(choices ...string) string { return choices[d.IntN(len(choices))] }

// some joins from least to most results of part.
func (d dice) some(least, most int, separator string, part func() string) string {
	parts := make([]string, least+d.IntN(most-least+1))
	for i := range parts {
		parts[i] = part()
	}
	return strings.Join(parts, separator)
}

func (d dice) word(most int, pieces ...string) string {
	return d.some(0, most, "", func() string { return d.pick(pieces...) })
}

// compareGenerated compares batches of scripts, and makes sure that they are not all refused.
func compareGenerated(t *testing.T, count int, script func(dice) string) {
	for round := range *rounds {
		d := dice{rand.New(rand.NewPCG(uint64(round), 0))}
		scripts := make([]string, count)
		for i := range scripts {
			scripts[i] = script(d)
		}
		outputs := compareWithLua(t, time.UTC, scripts)
		if lines := strings.Count(strings.ReplaceAll(strings.Join(outputs, ""), "syntax error\n", ""), "\n"); lines < count/50 {
			t.Fatalf("%d scripts printed only %d lines", count, lines)
		}
	}
}

func TestGeneratedPatterns(t *testing.T) {
	compareGenerated(t, 1500, func(d dice) string {
		subject := d.word(10, "a", "a", "b", "1", " ", "(", ")", "-", "]", "\\200")
		pattern := d.pick("", "", "^") + d.word(6, "a", "b", ".", ".", "%a", "%D", "%s", "[ab]", "[^a]", "[a-c1]", "[%w-]",
			"*", "*", "+", "-", "?", "(.)", "(a*)", "(.-)", "()", "(", ")", "%1", "%b()", "%f[%w]", "%f[^a]", "$", "[", "]", "%", "^")
		return fmt.Sprintf(`local s, p = "%s", "%s"; %s`, subject, pattern, d.pick(
			`try(string.find, s, p, `+d.pick("1", "2", "-3")+`)`,
			`try(string.match, s, p)`,
			`if not p:find("(", 1, true) then try(string.gsub, s, p, "<%0|%1>") end`,
			`try(string.gsub, s, p, function(a, b) return b and a .. b or "<" .. a end, 3)`,
			`try(function() for a, b in s:gmatch(p) do print(a, b) end end)`))
	})
}

func TestGeneratedFormats(t *testing.T) {
	compareGenerated(t, 1500, func(d dice) string {
		verb := d.pick("d", "i", "u", "o", "x", "X", "e", "E", "f", "g", "G", "s")
		format := "%" + d.word(3, "-", "+", " ", "#", "0") + d.pick("", "", "1", "8", "25") + d.pick("", "", ".", ".0", ".1", ".5", ".17") + verb
		value := math.Round(d.NormFloat64()*math.Pow10(d.IntN(10))) * math.Pow10(d.IntN(18)-10)
		if value == 0 {
			value = 0 // lua5.1 confuses the constants 0 and -0
		}
		return fmt.Sprintf(`print("%s", %v, ("%[1]s"):format(%[2]v))`, format, value)
	})
}

func TestGeneratedNumerals(t *testing.T) {
	compareGenerated(t, 1500, func(d dice) string {
		text := d.word(5, "0", "1", "9", "17", ".", "e", "E", "-", "+", " ", "0x", "f", "p", "_", "b")
		return fmt.Sprintf(`print("%s", tonumber("%[1]s"), %v)`, text, math.Float64frombits(d.Uint64()>>2))
	})
}

// TestGeneratedSyntax checks that the same sequences of tokens are accepted.
func TestGeneratedSyntax(t *testing.T) {
	compareGenerated(t, 1000, func(d dice) string {
		return "print(1) if false then " + d.some(1, 7, " ", func() string {
			return d.pick("a = 1", "a = a", "a()", "a()", "a", "a", "=", "1", "'s'", "(", ")", "()", "{", "}", "[", "]", ".", ":", ",", ";", "-", "..", "...", "\n",
				"local", "function", "return", "break", "do", "end", "else", "for a", "in", "not", "repeat", "until", "1e", "1..", "[=")
		}) + " end"
	})
}

func TestGeneratedPrograms(t *testing.T) {
	compareGenerated(t, 200, func(d dice) string {
		p := program{dice: d, variables: []string{"g1", "g2"}, variadic: true}
		depth := d.IntN(2 * realTailCalls) // to meet both kinds of tail call, and the stacks as they grow
		return programStart + p.block(4, 12) + fmt.Sprintf(`end atDepth(%d, main)
			for i = 1, math.min(#later, 50) do try(later[i], i, 2) end print(g1, g2, t.x, t[1])`, depth)
	})
}
