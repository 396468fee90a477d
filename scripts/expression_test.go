package scripts_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"digid/internal/importer/draft"
	"digid/internal/station"
	"digid/internal/test/stationtest"
)

// randomExpression returns a filter text and the same in Lua, where a, b and c say whether each term holds.
func randomExpression(r *rand.Rand, depth int) (text, lua string) {
	if depth == 0 {
		term := r.IntN(3)
		return "d/" + "ABC"[term:term+1], "abc"[term : term+1]
	}
	text, lua = randomExpression(r, r.IntN(depth))
	kind := r.IntN(4)
	word, sign := []string{"and", "or", "not", ""}[kind], []string{"&", "|", "!", ""}[kind]
	spelt := []string{word + " ", sign}[r.IntN(2)]
	if kind >= 2 {
		return spelt + "(" + text + ")", word + " (" + lua + ")"
	}
	blank := " "
	if spelt == sign && r.IntN(2) == 0 {
		blank = ""
	}
	otherText, otherLua := randomExpression(r, depth-1)
	return text + blank + spelt + otherText, lua + " " + word + " " + otherLua
}

func TestExpressionsAgreeWithLua(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var cases strings.Builder
	for range 200 {
		text, lua := randomExpression(r, 5)
		fmt.Fprintf(&cases, "agree(%q, function(a, b, c) return %s end)\n", text, lua)
	}
	stationtest.Expect(t, withRules(t, libraries+`
local function agree(text, want)
  local matches = filter.new(text)
  for n = 0, 7 do
    local a, b, c = n % 2 == 1, n % 4 >= 2, n >= 4
    local p = digi.packet("N0ABC>APRS," .. (a and "A," or "") .. (b and "B," or "") .. (c and "C," or "") .. "Z*:>")
    assert(matches(p) == want(a, b, c), text)
  end
end
`+cases.String()), "0 end")
}

func TestSignsThatJoinNothingAreWarnedOf(t *testing.T) {
	for text, want := range map[string]string{
		"b/N0A&N0B":          `no callsign holds "&"`,
		"f/N0A,N0B/5":        `no callsign holds ","`,
		"b/N0A!b/N0B":        `"!" stands for a digit`,
		"o/EVENT*|t/m":       `after o/, "|" is part of a name`,
		"b/N0A|m/30km":       `it needs one number with no unit, as in m/30; so "b/N0A|m/30km" is read with`,
		"b/N!A,N0B|o/A|B":    "",
		"s/&| or !b/A&!b/B*": "",
	} {
		_, warnings, err := station.Check(withRules(t, libraries+fmt.Sprintf("digi.route(filter.only(%q, wide.standard()))", text)))
		if all := strings.Join(warnings, "\n"); err != nil || !strings.Contains(all, want) || want == "" && all != "" {
			t.Errorf("%s: got %q, %v; want %q", text, warnings, err, want)
		}
	}
}

// FuzzFilterText checks that a text is a filter or is refused in words, and never by a slip of the parser.
func FuzzFilterText(f *testing.F) {
	f.Add("t/m or (m/30 and not t/wt -b/N0BAD*)")
	f.Add("!( s/) ) &|")
	f.Add("!(b/A,B|p/C)&&t/x,o/A|b/C")
	f.Fuzz(func(t *testing.T, text string) {
		stationtest.Expect(t, withRules(t, libraries+"local ok, result = pcall(filter.new, "+draft.LuaString(text)+`)
assert(ok and type(result) == "function" or result:find("^filter ") or result:find("^the filter "), result)`), "0 end")
	})
}
