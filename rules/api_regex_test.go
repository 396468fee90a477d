package rules_test

import (
	"testing"

	"digid/internal/test/stationtest"
)

func TestRegex(t *testing.T) {
	stationtest.Expect(t, stationtest.Folder(t, map[string]string{"digid.toml": "rules = 'rules.lua'\n" + stationtest.OnePort, "rules.lua": `
local matches = digi.regex("^(WIDE|SP)[1-2]-[[:digit:]]$")
assert(matches("SP2-1") and not matches("XSP2-1") and not matches("\255"))
local function fails(want, ...)
  local ok, reason = pcall(...)
  assert(not ok and reason:find(want), reason)
end
fails("too large", digi.regex, "(a?){900}")
fails("missing closing", digi.regex, "(a")
fails("at most 256 bytes", digi.regex, ("a"):rep(257))
fails("at most 4096 bytes", matches, ("a"):rep(4097))`}), "0 end")
}
