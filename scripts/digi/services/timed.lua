-- The schedule and the addressing of DIGI_NED's timed rules.

local setting = require "digi.setting"
local text = require "digi.services.text"

local M = {}

local FIRST, MINUTE, HOUR = 15, 60, 3600

-- It looks at the clock every minute, as that may be set at any time, and makes up for no beat that a jump skipped.
local function by_the_clock(minutes, fn)
  local period = math.max(1, math.floor(minutes / 60)) * HOUR
  local function next_beat(now)
    local first = math.floor(text.started() / HOUR) * HOUR + minutes * MINUTE
    return first > now and first or first + (math.floor((now - first) / period) + 1) * period
  end
  local function wait()
    local due = next_beat(digi.now())
    digi.after(math.min(due - digi.now() + 0.002, MINUTE), function()
      local late = digi.now() - due
      wait()
      if late >= 0 and late < MINUTE then
        fn()
      end
    end)
  end
  wait()
end

--- Checks a rule's time, and returns a function that puts a callback on that schedule: 15 s after the start and
--- then every so many minutes; never for 0; or for "@20", at 20 past each hour. From "@60" on, the period is the
--- whole hours in that number.
---@param time number|string
---@return fun(fn: function)
function M.schedule(time)
  local at, digits = tostring(time):match("^(@?)(%d%d?%d?%d?%d?%d?)$")
  if not digits then
    error('time must be minutes, such as 10, or a minute of the hour, such as "@20"', 0)
  end
  local minutes = tonumber(digits)
  return function(fn)
    if at == "@" then
      by_the_clock(minutes, fn)
    elseif minutes > 0 then
      digi.every(minutes * MINUTE, fn, { offset = FIRST })
    end
  end
end

--- Checks where a rule sends, and returns a function that sends an information field there, with a final CR.
--- What it sends as scheduled has the share of airtime that is kept for beacons; what was asked for must not.
---@param rule { ports: any, dest: string?, path: string? }
---@param ending string? what to end it with instead
---@return fun(info: string, only_port: string?, scheduled: boolean?)
function M.sender(rule, ending)
  local ports, dest, path = setting.outlets(rule.ports), rule.dest or digi.dest, rule.path or ""
  if type(dest) ~= "string" or type(path) ~= "string" then
    error('dest and path must be text, as in path = "WIDE1-1,WIDE2-1"', 0)
  end
  local addresses = dest .. (path == "" and "" or "," .. path)
  local sample = not (dest:find(",") or addresses:find(":")) and digi.packet(digi.call .. ">" .. addresses .. ":>")
  if not sample or not sample.valid then
    error(("%s is not a destination and up to 8 digipeaters"):format(addresses), 0)
  end
  return function(info, only_port, scheduled)
    for _, port in ipairs(ports) do
      if port == (only_port or port) and not digi.port(port).muted then
        digi.send(info .. (ending or "\r"), { ports = { port }, dest = dest, path = path, beacon = scheduled })
      end
    end
  end
end

return M
