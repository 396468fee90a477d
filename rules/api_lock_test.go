package rules_test

import (
	"testing"

	"digid/internal/test/stationtest"
)

func TestLockIsHeldInTurn(t *testing.T) {
	expectLog(t, station(t, `local function got(who) print(who, math.floor(digi.uptime())) end
digi.on("start", function()
  digi.lock("a", function(release) got("first") digi.after(5, function() release() release() end) end)
  digi.lock("a", function() got("forgetful") end, { timeout = 20 })
  digi.lock("a", function() error("broken", 0) end)
  digi.lock("a", function() got("last") end)
  digi.lock("b", function() got("other") end)
  local taken = 0
  while digi.lock("c", function(release) release() end) do taken = taken + 1 end
  print("taken", taken)
end)`), "30 end", "taken 17", "first 0", "other 0", "forgetful 5", "rules.lua:5: broken", "last 25")
}

func TestReplyInAGivenTurn(t *testing.T) {
	stationtest.Expect(t, station(t, `digi.query("go", function()
  return { { text = "third", id = false, turn = 3 }, { text = "first", id = false } }
end)`), `
0 rx 1 N0ABC>APRS::N0DIG-1  :go
0 tx 1 N0DIG-1>APZDGD::N0ABC    :first
4 tx 1 N0DIG-1>APZDGD::N0ABC    :third
10 end`)
}

func TestLooseMessages(t *testing.T) {
	stationtest.Expect(t, station(t, `digi.query("*", function(q) return { text = q.text, id = false, path = "WIDE1-1" } end)`,
		"digid.toml", "message_paths = []\n[messages]\nloose = true"), `
0 rx 1 N0ABC>APRS::N0DIG-1  :one{1<0x0d>junk
0 tx 1 N0DIG-1>APZDGD::N0ABC    :ack1
0 tx 1 N0DIG-1>APZDGD,WIDE1-1::N0ABC    :one
1 rx 1 N0ABC>APRS::N0DIG-1  :two{#-2
1 tx 1 N0DIG-1>APZDGD::N0ABC    :ack#-2
1 tx 1 N0DIG-1>APZDGD,WIDE1-1::N0ABC    :two
2 rx 2 N0ABC>APRS::N0DIG-1  :this port sends no messages{3
10 end`)
}
