package scripts_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"digid/internal/importer/draft"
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
	otherText, otherLua := randomExpression(r, depth-1)
	return text + " " + spelt + otherText, lua + " " + word + " " + otherLua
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

// FuzzFilterText checks that a text is a filter or is refused in words, and never by a slip of the parser.
func FuzzFilterText(f *testing.F) {
	f.Add("t/m or (m/30 and not t/wt -b/N0BAD*)")
	f.Add("!( s/) ) &|")
	f.Fuzz(func(t *testing.T, text string) {
		stationtest.Expect(t, withRules(t, libraries+"local ok, result = pcall(filter.new, "+draft.LuaString(text)+`)
assert(ok and type(result) == "function" or result:find("^filter ") or result:find("^the filter "), result)`), "0 end")
	})
}
