-- The standard queries of the APRS specification, chapter 15, and ?help.
-- It is on unless the configuration turns it off. Any other handler of the same query comes first.

local options = digi.options {
  general_interval = 300, -- the least time between two answers to ?APRS?, in seconds
  general_delay = 10, -- such an answer waits at random for up to this long, as every station in range has one
}

local LAST = -10
local DIRECTS = 8

local function query(pattern, help, answer)
  digi.query(pattern, answer, { help = help, priority = LAST })
end

-- The station's position as a packet: for a station that has no position beacon.
local function own_position()
  local position = digi.position()
  return position and "=" .. digi.encode_position(position)
end

-- The configured beacons whose first character is one of these, as replies.
local function beacons(types)
  local replies, seen = {}, {}
  for _, beacon in ipairs(digi.beacons()) do
    if types:find(beacon.info:sub(1, 1), 1, true) and not seen[beacon.info] then
      seen[beacon.info] = true
      replies[#replies + 1] = { info = beacon.info }
    end
  end
  return replies[1] and replies
end

-- The report of a script that beacons a moving position, such as the add-on gps.
local function live_position()
  local info = digi.emit("queries.position")
  return info and { info = info }
end

local function position()
  local info = own_position()
  return live_position() or beacons("!=/@`'") or info and { info = info } or "No position set"
end

local function status()
  local hours = math.floor(digi.uptime() / 3600)
  return beacons(">") or { info = string.format(">digid %s, up %dd %dh", digi.version, hours / 24, hours % 24) }
end

query("aprsp|aprs?", "aprsp", position)
query("aprss", "aprss", status)

query("aprso", "aprso", function()
  local announced = digi.emit("queries.objects") or 0
  return beacons(";)") or announced > 0 and "Objects on their own schedule: " .. announced or "No objects"
end)

query("aprsd", "aprsd", function()
  local calls, seen = {}, {}
  for _, station in ipairs(digi.heard.list { direct = true, limit = DIRECTS }) do
    if not seen[station.call] and #table.concat(calls, " ") + #station.call < 58 then
      seen[station.call] = true
      calls[#calls + 1] = station.call
    end
  end
  return { text = "Directs= " .. (calls[1] and table.concat(calls, " ") or "none"), id = false }
end)

query("aprsh*", "aprsh CALL", function(q)
  local call = q.text:sub(6):match("[%w%-]+")
  local station = call and digi.heard.get(call)
  if not station then
    return call and call:upper() .. " not heard" or "Ask like this: ?APRSH N0ABC-9"
  end
  local counts = {}
  for hour, count in ipairs(station.hourly) do
    counts[hour] = count > 0 and count or "."
  end
  if station.latitude then
    local where = digi.encode_position(station, { symbol = station.symbol:match("^[/\\%u%d][!-~]$") or "//" })
    q:reply { info = string.format(";%-9s*%sz%s", station.call, os.date("!%d%H%M", station.last), where) }
  end
  return { text = station.call .. " HEARD: " .. table.concat(counts, " "), id = false }
end)

query("aprsm", false, function(q)
  digi.resend(q.from)
end)

query("ping?|aprst|ping", "ping", function(q)
  return { text = q.packet and q.packet.header .. ":" or "Asked at the station itself", id = false }
end)

query("help|h|?", false, function()
  return "Queries: " .. table.concat(digi.queries(), ", ")
end)

-- Only a question gets this answer, and the answer is no question: another robot will not take it up.
digi.query("*", function(q)
  if q.raw:find("^%s*%?") or q.asker == "console" then
    return { text = "Unknown query; try ?help", id = false }
  end
end, { priority = -100 })

-- ?APRS? to all stations, perhaps only to those within a footprint.
digi.on("heard", function(p, _, guard)
  if p.info:byte(1) ~= 63 or p.medium ~= "radio" or guard == "own-source" then
    return
  end
  local asked = p.aprs.query
  if not asked or asked.type ~= "APRS" then
    return
  end
  if asked.footprint and (digi.distance(asked.footprint) or math.huge) > asked.footprint.radius_km then
    return
  end
  local port, now = p.port, digi.uptime()
  local last = digi.memory.get(port)
  if last and now < last + options.general_interval or not digi.port(port).transmit then
    return
  end
  digi.memory.set(port, now)
  digi.after(math.random() * options.general_delay, function()
    digi.beacon(port)
    if not beacons("!=/@`'") and not live_position() and own_position() then
      digi.send(own_position(), { ports = port })
    end
  end)
  return digi.fate("answered", "with the beacons, after a random wait")
end)
