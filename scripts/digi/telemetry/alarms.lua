-- Messages when a source crosses a threshold, and when it is back.

local channels = require "digi.telemetry.channels"
local kept = require "digi.sources.kept"
local named = require "digi.sources.named"
local setting = require "digi.setting"
local sources = require "digi.sources"
local timed = require "digi.services.timed"

local CHECK, PAUSE, LONGEST_TEXT = 10, 600, 40
local FIRST_CHECK = 20 -- the ports get time to open
local FIELDS = { "source", "above", "below", "hysteresis", "to", "text", "port", "path", "pause" }

local function addressees(to)
  local calls = type(to) == "table" and to or { to }
  for i = 1, math.max(#calls, 1) do
    if type(calls[i]) ~= "string" or #calls[i] > 9 or not calls[i]:find("^%w[%w%-]*$") then
      error('to must be a callsign, such as "N0ABC-7", or a list of them', 0)
    end
  end
  return calls
end

-- Returns whether a value is in alarm, given whether it was: it must come back by the hysteresis to end one.
local function threshold(item)
  local above = setting.field(item, "above", "number", math.huge)
  local below = setting.field(item, "below", "number", -math.huge)
  local hysteresis = setting.field(item, "hysteresis", "number", 0)
  if not item.above and not item.below then
    error("it needs above or below", 0)
  elseif hysteresis < 0 or below + hysteresis > above - hysteresis then
    error("hysteresis must be 0 or more, and leave room between below and above", 0)
  end
  return function(value, was)
    local margin = was and hysteresis or 0
    return value > above - margin or value < below + margin
  end
end

local function start(item, source, key)
  local in_alarm, calls = threshold(item), addressees(item.to)
  local text, pause = setting.field(item, "text", "string", source.name), setting.seconds(item, "pause", PAUSE, CHECK)
  if #text > LONGEST_TEXT or text:find("%c") then
    error(("text must be one line of up to %d bytes"):format(LONGEST_TEXT), 0)
  end
  local port = item.port and digi.port(tostring(item.port)).name
  if item.path then
    timed.sender { path = item.path } -- raises an error for a bad one
  end
  -- `due` is a message that waits for the pause to end, so that a door that was open for a moment is still told of.
  local state = kept(key, named.signature(item), { alarm = false, told = false, quiet_until = 0 })

  return function()
    local value = source.get()
    if value then
      state.alarm = in_alarm(value, state.alarm)
      state.due = state.due or state.alarm and not state.told and value or nil
    end
    local cleared = value and state.told and not state.alarm
    if (state.due or cleared) and digi.uptime() >= state.quiet_until then
      local message = ("%s %s: %s"):format(cleared and "OK" or "ALARM", text, channels.decimal(state.due or value, 3))
      digi.warn(message)
      for _, call in ipairs(calls) do
        digi.message { to = call:upper(), text = message, port = port, path = item.path }
      end
      state.told, state.due, state.quiet_until = not cleared, nil, digi.uptime() + pause
    end
  end
end

--- Starts the alarms of the option "alarms".
---@param options table
---@param all table<string, digi.Source>
return function(options, all)
  local counts = {}
  local checks = setting.each(options, "alarms", FIELDS, function(item)
    local source = sources.find(all, item.source)
    counts[source] = (counts[source] or 0) + 1
    return start(item, source, ("alarm %s %d"):format(source.name, counts[source]))
  end)
  digi.every(CHECK, function()
    for _, check in ipairs(checks) do
      check()
    end
  end, { offset = FIRST_CHECK })
end
