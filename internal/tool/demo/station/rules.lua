-- The rules of the demo. Change something and save: it takes effect at once.
-- A mistake does no harm: the station says where it is, and keeps the rules that it has.
--
-- Rules run in order until one decides. A rule returns the packet to send, or
-- digi.drop(reason), or nothing to pass the packet on to the next rule.

local wide = require "digi.wide"

local ignore_n0bad = false -- try true
local repeat_club = false -- try true, and watch N0CLB

digi.route("nuisance", function(p)
  if ignore_n0bad and p.source == "N0BAD" then return digi.drop("it never stops") end
end)

digi.route("club link", function(p)
  if repeat_club and p:due() == "CLUB" then return p:swap(digi.call) end
end)

digi.route("standard rules", wide.standard())
