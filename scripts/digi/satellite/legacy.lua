-- The satellite queries with DIGI_NED's texts and timing. The odd blanks lay them out for a display of 12 columns.

local Tracker = require "digi.satellite.tracker"
local query = require "digi.services.query"

local REPLY_SPACING, PER_REPLY, HIGH, MOST_TRACKS = 10, 8, 20, 64
local EPOCH_FORMATS = { [0] = "   E", "!%jE", "!%d%m", "!%m%d" }
-- Doppler is worked out for the band, not for the frequency.
local BANDS_KHZ = { [1] = 146000, [4] = 435000 }

local fleet, options, tracker

local function shifted(mhz, doppler, sign)
  local khz = math.modf((BANDS_KHZ[math.floor(mhz / 100)] or 0) * (doppler - 1))
  return mhz + sign * khz / 1000
end

local function aos(sight)
  local format = options.local_time and "AOS@%d-%m %H:%M LOC" or "!AOS@%d-%m %H:%M UTC"
  return os.date(format, math.floor(sight.pass.rise))
end

local function valid(target, sight)
  return not target.orbit.geosynchronous and sight.look and (sight.look.up or sight.pass and sight.pass.rise)
end

local function object(target, sight)
  if not valid(target, sight) then
    return nil
  end
  local look, designator = sight.look, target.orbit.designator
  local comment = not look.up and aos(sight) or ("%07.3fMHz %07.3f up %s %s"):format(
    shifted(target.uplink, look.doppler, -1), shifted(target.downlink, look.doppler, 1),
    designator, look.elevation >= HIGH and "HI" or "LOW")
  return (";%s %s*%s%s%03d/%d %s"):format(
    designator, os.date(EPOCH_FORMATS[options.object_format], math.floor(target.orbit.epoch)),
    os.date("!%d%H%Mz", math.floor(look.time)), digi.encode_position(look, { symbol = "\\S" }),
    look.course, options.dx_metric == "km" and 539 or 999, comment)
end

local function designated()
  local list = {}
  for _, target in ipairs(fleet.followed) do
    list[#list + 1] = target.orbit.designator and target or nil
  end
  return list
end

local function list()
  local replies = {}
  for i, target in ipairs(designated()) do
    local reply = math.ceil(i / PER_REPLY)
    local before = replies[reply] and replies[reply] .. (i % 2 == 0 and " " or "   ") or ""
    replies[reply] = before .. target.orbit.designator
  end
  return replies[1] and replies or "Found no    satellites"
end

-- A name that is not known is false in the list.
local function named(args)
  local targets, known = {}, {}
  for _, target in ipairs(designated()) do
    known[target.orbit.designator] = known[target.orbit.designator] or target
  end
  for name in args:gmatch("[^ ,]+") do
    targets[#targets + 1] = known[(name:upper() .. "___"):sub(1, 4)] or false
  end
  return targets
end

local function in_range()
  local targets = {}
  for _, target in ipairs(designated()) do
    local look = not target.orbit.geosynchronous and fleet:look(target)
    targets[#targets + 1] = look and look.up and target or nil
  end
  return targets
end

-- Unlike any other part of an answer, the object goes on the air even if the console asked.
local function send_once(q, _, info)
  if q.asker == "console" then
    digi.after(REPLY_SPACING, function() digi.message { info = info, port = q.port } end)
  else
    q:reply { info = info, turn = 1 }
  end
end

local function track(q, target, _, n)
  if not tracker:start(target, q, REPLY_SPACING * n) then
    digi.warn(("%s is not tracked: there are %d tracks already"):format(target.name, MOST_TRACKS))
  end
end

-- One search after the other keeps the replies in the order of the names.
local function answer(q, targets, act, n)
  local target = targets[n]
  local function reply(info, sight)
    if info then
      act(q, target, info, n)
      q:reply(target.orbit.designator .. " " .. (sight.look.up and "is     in range!" or aos(sight)))
    else
      q:reply("Invalid sat! ex:sat ao40")
    end
    answer(q, targets, act, n + 1)
  end
  if target then
    fleet:sight(target, function(sight) reply(object(target, sight), sight) end)
  elseif target == false then
    reply(nil)
  end
  return true
end

local function update(q)
  if not q.owner then
    return "upd request is ignored"
  elseif not options.update_file then
    return "Invalid name of TLE file"
  end
  local function reply(read) q:reply(read and "Upd complete TLE read" or "Can't open  TLE file") end
  fleet:update(options.update_file, function(updated)
    if updated then
      reply(true)
    else -- a file with no elements in it has still been read
      digi.read(options.update_file, { encoding = "bytes", done = reply })
    end
  end)
  return true
end

local function respond(q, word, args)
  if word == "utle" and fleet.catalog then
    return update(q)
  elseif word == "utle" then
    return "Can't open  TLE file"
  elseif word == "sats" or word == "sat" and args == "list" then
    return list()
  elseif word == "sat" and args == "now" then
    return answer(q, in_range(), send_once, 1)
  end
  return answer(q, named(args), word == "trk" and track or send_once, 1)
end

local TAKES_NAMES = { sat = true, trk = true, sats = false, utle = false }

--- Adds the queries.
---@param satellites digi.Fleet
return function(satellites)
  fleet, options = satellites, satellites.options
  if not EPOCH_FORMATS[options.object_format] then
    digi.bad_option("object_format", "must be 0, 1, 2 or 3")
  end
  tracker = Tracker.new(fleet, { object = object, lag = REPLY_SPACING, most = MOST_TRACKS })
  query.on(function(q, word, args)
    if TAKES_NAMES[word] == (args ~= nil) then
      return digi.position() and (options.file or options.url) and respond(q, word, args) or "Sattracker  not active"
    end
  end)
end
