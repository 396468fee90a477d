-- Sends objects and bulletins on a decaying schedule: often while they are news, then ever more seldom.
-- See docs/guides/announce.md.

local read = require "digi.announce.read"
local setting = require "digi.setting"
local timed = require "digi.services.timed"

local MONTH, MAX_NOTICES = 30 * 86400, 100
-- At the start the ports get time to open. What is new together goes out a little apart.
local AFTER_START, AFTER_RELOAD, APART = 15, 1, 5
local KILLS, KILL_GAP = 3, 60

local options = digi.options({ objects = {}, bulletins = {}, path = "", first_interval = 60, interval = 1800 },
  { optional = { ports = "table" } })
setting.within(options, { { "first_interval", 30, MONTH, "seconds" }, { "interval", 30, MONTH, "seconds" } })

local notices = read(options)
if #notices > MAX_NOTICES then
  digi.bad_option("objects", ("there may be %d objects and bulletins, not %d"):format(MAX_NOTICES, #notices))
end

-- By id: the notice, the uptime at which it is due, and how often it was sent and killed.
local entries = {}

local function send(notice, mark)
  local info = notice.object and ";" .. notice.object .. mark .. os.date("!%d%H%Mz") .. notice.body or notice.body
  -- The port of an object that was removed may have gone with it.
  local exists, sender = pcall(timed.sender, notice.route, "")
  if exists then
    sender(info, nil, true)
  end
end

local function gap(entry)
  return math.min(entry.notice.first * 2 ^ (entry.sent - 1), entry.notice.longest)
end

local function over(entry)
  return entry.removed or entry.notice.expires and digi.now() >= entry.notice.expires
end

local function needs_kill(entry)
  return entry.notice.object and entry.sent > 0 and entry.kills < KILLS
end

local function step(entry)
  local now = digi.uptime()
  if not over(entry) then
    if entry.kills > 0 then -- its expiry was put off, or the clock was wrong
      entry.sent, entry.kills = 0, 0
    end
    if now >= entry.due then
      send(entry.notice, "*")
      entry.sent, entry.sent_at = entry.sent + 1, now
      entry.due = now + gap(entry)
    end
  elseif needs_kill(entry) and (entry.kills == 0 or now >= entry.due) then
    send(entry.notice, "_")
    entry.kills, entry.due = entry.kills + 1, now + KILL_GAP
  elseif entry.removed and not needs_kill(entry) then
    entries[entry.notice.id] = nil
    return
  end
  -- An expiry is a time of day, and the clock may be set, so it looks at least once a minute.
  local wait, left = entry.due - now, (entry.notice.expires or math.huge) - digi.now()
  digi.after(math.min(wait > 0 and wait or KILL_GAP, left > 0 and left or KILL_GAP, KILL_GAP), function()
    step(entry)
  end)
end

local function content(notice)
  local route = notice.route
  return table.concat({ notice.body, route.dest or "", route.path, table.concat(route.ports, ",") }, "\n")
end

digi.on("start", function(reloaded)
  local due = digi.uptime() + (reloaded and AFTER_RELOAD or AFTER_START)
  entries = digi.memory.get("entries") or {}
  digi.memory.set("entries", nil)
  for _, entry in pairs(entries) do
    entry.removed = true
  end
  for _, notice in ipairs(notices) do
    local entry = entries[notice.id]
    if not entry or content(entry.notice) ~= content(notice) then
      entry, due = { due = due, sent = 0, kills = 0 }, due + APART
    end
    entry.notice, entry.removed, entries[notice.id] = notice, nil, entry
    if entry.sent > 0 and entry.kills == 0 then -- its intervals may have changed
      entry.due = entry.sent_at + gap(entry)
    end
  end
  for _, entry in pairs(entries) do
    step(entry)
  end
end)

digi.on("queries.objects", function()
  local count = 0
  for _, entry in pairs(entries) do
    count = count + (entry.notice.object and not over(entry) and 1 or 0)
  end
  return count
end)

digi.on("stop", function()
  digi.memory.set("entries", entries)
end)
