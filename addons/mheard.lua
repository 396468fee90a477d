-- ?mheard lists the stations heard direct; ?mheard PORT those of one port; ?mheard CALL tells of one station.

local calls = require "digi.calls"
local phrase = require "digi.phrase"

local options = digi.options { within = 2 * 3600, limit = 8, unit = "km" }
local distance = phrase.distance_in(options.unit) or digi.bad_option("unit", phrase.UNITS)
if options.limit < 1 or options.within < 1 then
  digi.bad_option(options.limit < 1 and "limit" or "within", "must be at least 1")
end

local function age(time)
  return phrase.duration(digi.now() - time)
end

local function list(port, asker)
  local stations, items, seen = digi.heard.list { port = port, direct = true, within = options.within }, {}, {}
  table.sort(stations, function(a, b) return a.last_direct > b.last_direct end)
  for _, station in ipairs(stations) do
    if #items < options.limit and not seen[station.call] and station.call ~= asker then
      seen[station.call] = true
      items[#items + 1] = station.call .. " " .. age(station.last_direct)
    end
  end
  if not items[1] then
    return "Nobody else heard direct in " .. phrase.duration(options.within)
  end
  return "Direct: " .. table.concat(items, ", ")
end

-- A call without an SSID stands for whichever of its stations was heard last.
local function find(call)
  for _, station in ipairs(call:find("-", 1, true) and {} or digi.heard.list { limit = math.huge }) do
    if calls.base(station.call) == call then
      return station
    end
  end
  return digi.heard.get(calls.plain(call))
end

local function describe(call)
  local station = find(call)
  if not station then
    return call .. " not heard"
  end
  local way = station.hops == 0 and "direct" or phrase.count(station.hops, "hop")
  local text = string.format("%s %s ago on %s, %s, %s",
    station.call, age(station.last), station.port, way, phrase.count(station.count, "packet"))
  local km, bearing = digi.distance(station)
  return km and text .. ", " .. distance(km, bearing) or text
end

digi.query("mheard|mheard *|mh|mh *", function(q)
  local port, call = phrase.port(q.args), calls.parse(q.args)
  if port or q.args == "" then
    return list(port, q.from)
  end
  return call and describe(call) or "Ask like this: ?mheard, ?mheard PORT or ?mheard N0ABC-9"
end, { help = "mheard" })
