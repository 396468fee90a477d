package wildcard

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestCallsAgreeWithRegularExpressions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	word := func(alphabet string) string {
		b := make([]byte, random.IntN(7))
		for i := range b {
			b[i] = alphabet[random.IntN(len(alphabet))]
		}
		return string(b)
	}
	translate := strings.NewReplacer("*", ".*", "?", ".", "@", "[A-Z]", "!", "[0-9]")
	var patterns []string
	var expressions []*regexp.Regexp
	for range 300 {
		pattern := word("AB1-**?@!")
		patterns = append(patterns, pattern)
		expressions = append(expressions, regexp.MustCompile("^"+translate.Replace(pattern)+"$"))
	}
	calls := NewCalls(patterns)
	for range 500 {
		call := word("AABB11-*?!")
		var want []int
		for i, expression := range expressions {
			if expression.MatchString(call) {
				want = append(want, i)
			}
		}
		if got := calls.Match(call); !slices.Equal(got, want) {
			t.Fatalf("%q: got %v, want %v", call, got, want)
		}
	}
}
