-- Rules run in order until one decides. A rule returns the packet to send, or
-- digi.drop(reason), or nothing to pass the packet on to the next rule.

local wide = require "digi.wide"

-- Ignore one station:
-- digi.route(function(p)
--   if p.source == "N0BAD" then return digi.drop("beacons every 5 s") end
-- end)

-- Answer to a second name:
-- digi.route("club link", function(p)
--   if p:due() == "CLUB" then return p:swap(digi.call) end
-- end)

-- The own call, WIDE1-1 and WIDE2-N. For a fill-in at home, use wide.fill_in() instead.
digi.route("standard rules", wide.standard())

-- Your own rules go above that line: down here they see only what it did not repeat.
