-- Time for a station whose clock may be years wrong, or be set while it runs.

local clock = {}

local KEY = "digi.clock"
local YEAR_2000 = 946684800
local SAVE_INTERVAL = 900

--- False on a machine that has started without a time, and counts from 1970.
---@return boolean
function clock.is_set()
  return digi.now() > YEAR_2000
end

--- Returns a function that gives the seconds for which the station has run, over all its restarts. It never jumps.
--- Each reading is stored, under the key "digi.clock", so no time saved with it lies ahead after a power cut.
--- Call this at the top level of the script, and the function only later.
---@return fun(): number
function clock.running()
  local function now()
    local start = digi.memory.get(KEY) or (digi.store.get(KEY) or 0) - digi.uptime()
    local seconds = start + digi.uptime()
    digi.memory.set(KEY, start)
    digi.store.set(KEY, seconds)
    return seconds
  end
  digi.on("start", now)
  digi.on("stop", now)
  digi.every(SAVE_INTERVAL, now)
  return now
end

--- The date and the time of day, with the fields of os.date("*t").
---@param zone? string such as "Europe/Vienna"; by default that of the machine
---@return { year: integer, month: integer, day: integer, hour: integer, min: integer, sec: integer, wday: integer }
function clock.local_time(zone)
  if not zone then
    return os.date("*t")
  end
  local offset, problem = digi.zone(zone)
  return os.date("!*t", digi.now() + (offset or error(problem, 2)))
end

local function minutes(text)
  local hour, minute = tostring(text):match("^(%d%d?):([0-5]%d)$")
  if not hour or hour * 60 + minute > 24 * 60 then
    error(('%s is not a time of day such as "22:30"'):format(tostring(text)), 3)
  end
  return hour * 60 + minute
end

--- Whether the time of day is from one time up to another, which may be past midnight.
--- It is false while the clock is not set.
---@param from string such as "22:00"
---@param to string
---@param zone? string
---@return boolean
function clock.between(from, to, zone)
  local first, last, time = minutes(from), minutes(to), clock.local_time(zone)
  local now = time.hour * 60 + time.min
  if first > last then
    return clock.is_set() and (now >= first or now < last)
  end
  return clock.is_set() and now >= first and now < last
end

return clock
