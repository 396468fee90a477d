local club = require "lib.club"
local filter = require "digi.filter"
local wide = require "digi.wide"

digi.route("barred", filter.deny({ calls = "N0BAD*" }, "beacons every 5 s"))
digi.route("far away", filter.deny({ beyond = 300, direct = false }, "over 300 km away"))
digi.route("long paths", require("digi.limit").hops(5))
digi.route("trackers", require("digi.limit").rate { packets = 2, seconds = 60, match = { calls = "N0CAR*" } })

-- The due address names a path operation.
local operations = {
  ADD = function(p) return p:add("C") end,
  SWAP = function(p) return p:swap(digi.call, "C") end,
  REPL = function(p) return p:replace(digi.call, "C") end,
  NEW = function(p) return p:new(digi.call, "C", { mark = 2 }) end,
  HIJACK = function(p) return p:hijack(digi.call, "C") end,
  SHIFT = function(p) return p:shift(digi.call, "C") end,
  KEEP = function(p) return p:keep() end,
  ERASE = function(p) return p:erase() end,
  CUT = function(p) return p:swap(digi.call):cut(4):with { dest = "APRS-1" } end,
  LATE = function(p) return p:swap(digi.call):delay(3, { viscous = true }):because("a second chance") end,
  BOTH = function(p) return { p:swap(digi.call), p:to("uhf"):add() } end,
}
digi.route("operations", function(p)
  local operation = operations[p:due()]
  if not operation then return end
  if not club.members:match(p.source) then return digi.drop("members only", { remember = true }) end
  return operation(p)
end)

digi.route(digi.by_path(function(p)
  if p:due() == "CLUB" then return p:swap(digi.call) end
end))
digi.route(require("digi.preempt").rule { mode = "trace", aliases = "HILL" })
digi.route(require("digi.ssid").rule { limit = 2, north = "N0ONE,N0TWO" })
digi.route(wide.standard { untraced = { SP = 3 }, aliases = "HILL" })

digi.on("send", function(p, origin)
  if origin == "repeat" and p.info:find("private", 1, true) then return digi.drop("private") end
end)
digi.on("notes.changed", function(key) digi.store.set("last note", key) end)
digi.query("last", function() return { text = "last note: " .. tostring(digi.store.get("last note")), id = false } end)
