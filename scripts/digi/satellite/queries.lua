-- The queries sat, sats, trk and utle.

local Tracker = require "digi.satellite.tracker"
local wording = require "digi.satellite.wording"

-- These keep one answer to a few packets.
local MOST_NAMES, LIST_ROOM, NEXT_PASSES = 4, 180, 3

local fleet, watch, tracker

local function names(targets)
  local shown, room = {}, LIST_ROOM
  for i, target in ipairs(targets) do
    room = room - #target.name - #", "
    if room < 0 then
      return ("%s and %d more"):format(table.concat(shown, ", "), #targets - i + 1)
    end
    shown[i] = target.name
  end
  return table.concat(shown, ", ")
end

local function list()
  return fleet.followed[1] and names(fleet.followed) or fleet.catalog.count .. " satellites; ask like ?sat NAME"
end

-- Why nothing can be said of the passes as a whole, if that is so.
local function not_known()
  local pending, unknown = watch:doubts()
  if not fleet.followed[1] then
    return "No satellite is followed here; ask like ?sat NAME"
  elseif pending > 0 then
    return "The passes are still being worked out; ask again in a minute"
  elseif unknown == #fleet.followed then
    return "No pass can be predicted from the elements"
  end
end

local function next_passes()
  local _, unknown, stale = watch:doubts()
  local doubt = unknown > 0 and (" (%d not predictable)"):format(unknown) or stale > 0 and " (stale elements)" or ""
  local parts = {}
  for _, pass in ipairs(watch:upcoming(NEXT_PASSES, digi.now())) do
    parts[#parts + 1] = ("%s %s el %.0f"):format(pass.name, wording.clock(pass.rise), pass.max_elevation)
  end
  return (parts[1] and "Next: " .. table.concat(parts, ", ") or "No passes in the next 2 days") .. doubt
end

local function split(text, pattern)
  local parts = {}
  for part in text:gmatch(pattern) do
    parts[#parts + 1] = part:match("%S.*%S") or part:match("%S")
  end
  return parts
end

-- Takes the names one after the other. One with blanks that no satellite has is tried word by word.
local function answer(q, queue, act, count)
  local name = table.remove(queue, 1)
  if not name or count == MOST_NAMES then
    return
  end
  local function found(target, busy)
    if busy then
      return q:reply("Too busy to look that up; ask again in a minute")
    elseif target then
      return fleet:sight(target, function(sight)
        q:reply(wording.reply(target, sight))
        act(q, target, sight)
        answer(q, queue, act, count + 1)
      end)
    elseif name:find(" ") then
      for i, word in ipairs(split(name, "%S+")) do
        table.insert(queue, i, word)
      end
      return answer(q, queue, act, count)
    end
    q:reply(("No single satellite is named %s; try ?sats"):format(name:sub(1, 20)))
    answer(q, queue, act, count + 1)
  end
  if type(name) == "string" then
    fleet:find(name, found)
  else
    found(name)
  end
end

local function send_once(q, target, sight)
  local info = wording.object(target, sight)
  if info then
    q:reply { info = info }
  end
end

local function track(q, target, sight)
  if sight.look and not tracker:start(target, q, 2 * q.replies) then
    q:reply("Not tracked: too many satellites are tracked already")
  end
end

local function now(q)
  local up = {}
  for _, target in ipairs(fleet.followed) do
    up[#up + 1] = watch.up[target.key] and target or nil
  end
  if not up[1] then
    return "None is up. " .. next_passes()
  elseif #up > MOST_NAMES then
    q:reply("Up: " .. names(up))
  end
  answer(q, up, send_once, 0)
end

local function answer_names(q, act)
  local asked = split(q.args, "[^,]+")
  if not asked[1] then
    return act == track and "Ask like this: ?trk NAME, and ?trk off to end it" or "Ask like this: ?sat NAME"
  end
  answer(q, asked, act, 0)
end

local function sat(q)
  local canned = ({ [""] = next_passes, list = list, now = now })[q.args:lower()]
  if canned then
    return canned ~= list and not_known() or canned(q)
  end
  return answer_names(q, send_once)
end

local function trk(q)
  if q.args:lower() == "off" then
    return "Tracks ended: " .. tracker:stop(q)
  end
  return answer_names(q, track)
end

local function utle(q)
  local name = fleet.options.update_file
  if not q.owner then
    return "Only the sysop may update the elements"
  elseif not name then
    return "There is no update_file in the configuration"
  end
  fleet:update(name, function(updated, saved)
    q:reply(updated and ("Satellites updated: %d%s"):format(updated, saved and "" or ", but not saved; see the log")
      or "Not updated; the log says why")
  end)
end

local function add(pattern, help, handler, anywhere)
  digi.query(pattern, function(q)
    if not fleet.catalog then
      return "No orbital elements yet"
    elseif not anywhere and not digi.position() then
      return "No position, so no passes"
    end
    return handler(q)
  end, { help = help })
end

--- Adds the queries.
---@param satellites digi.Fleet
---@param passes digi.Watch
return function(satellites, passes)
  fleet, watch = satellites, passes
  tracker = Tracker.new(fleet, { object = wording.object, lag = 0, most = fleet.options.max_tracks })
  add("sat|sat *", "sat NAME", sat)
  add("sats", "sats", list, true)
  add("trk|trk *", "trk NAME", trk)
  add("utle", false, utle, true)
end
