-- ?dx gives the farthest stations heard direct, and a new one is announced as a DX spot.

local phrase = require "digi.phrase"
local format_spot = require("digi.spot").format

local options = digi.options({
  within = 24 * 3600, -- how far back "recent" goes
  announce = true,
  min_km = 150, -- the least distance that is announced
  max_km = 2000, -- beyond this a position is taken for a mistake
  max_altitude = 5000, -- in metres; a balloon says nothing about the band
  pause = 600, -- the least time between two announcements
  unit = "km",
}, { optional = { path = "string" } })

local records = require("digi.records").open(options.within)
local distance = phrase.distance_in(options.unit) or digi.bad_option("unit", phrase.UNITS)
if not digi.position() then
  digi.warn("the station has no position, so there are no distances")
end
if options.path and options.path ~= "" and not (digi.packet("N0ABC>APRS," .. options.path .. ":>") or {}).valid then
  digi.bad_option("path", 'must be a path, such as "WIDE2-1"')
end

local function announce(spot, name)
  local port, last = digi.port(name), digi.memory.get("announced")
  if not options.announce or spot.km < options.min_km or last and digi.uptime() < last + options.pause then
    return
  end
  digi.memory.set("announced", digi.uptime())
  local info = format_spot {
    by = port.call, band = port.description ~= "" and port.description or port.name,
    call = spot.call, bearing = spot.bearing, distance = (distance(spot.km):gsub(" ", "")),
  }
  digi.send(info, { ports = port.transmit and port.name or nil, path = options.path })
  return true
end

digi.on("heard", function(p, fate, guard)
  local unwanted = guard == "own-source" or fate == "dropped" and guard == "" -- by a rule, as a blocked station is
  if unwanted or not p.direct or p.repaired then
    return
  end
  local said = p.aprs
  local km, bearing = digi.distance(said)
  if km and km <= options.max_km and not said.name and (said.altitude_m or 0) <= options.max_altitude then
    local spot = { call = p.source, km = km, bearing = math.floor(bearing + 0.5) % 360, time = digi.now() }
    records.note(p.port, spot, announce)
  end
end)

digi.on("sysop.clear", records.clear)

local function show(spot)
  return spot.call .. " " .. distance(spot.km, spot.bearing)
end

digi.query("dx|dx *", function(q)
  local port = q.args == "" and q.port or phrase.port(q.args)
  if not port then
    return "Ask like this: ?dx, or ?dx " .. q.port
  end
  local kept = records.of(port)
  if not kept.best then
    return digi.position() and "No DX on " .. port .. " yet" or "No position, so no distances"
  end
  local first, second = kept.recent[1], kept.recent[2]
  return {
    string.format("DX on %s in %s: %s%s", port, phrase.duration(options.within),
      first and show(first) or digi.position() and "none" or "not known", second and ", " .. show(second) or ""),
    "Best ever: " .. show(kept.best) .. os.date("! on %Y-%m-%d", kept.best.time),
  }
end)
