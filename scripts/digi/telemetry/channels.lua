-- The five analog and eight digital channels, as the configuration describes them.

local setting = require "digi.setting"
local sources = require "digi.sources"

local M = { ANALOG = 5, BITS = 8 }

-- What a station with no wiring reports.
local COUNTERS = {
  { "heard", "Heard", "pkts", 1 },
  { "repeated", "Digi", "pkts", 1 },
  { "stations", "Stns", "calls", 1 },
  { "load", "Load", "%", 0.1 },
  { "transmit_load", "Tx", "%", 0.1 },
}

--- A number for people or for a packet: without an exponent or trailing zeros.
---@param value number
---@param decimals integer at least 1
---@return string
function M.decimal(value, decimals)
  local text = ("%." .. decimals .. "f"):format(value):gsub("%.?0*$", "", 1)
  return text == "-0" and "0" or text
end

local function word(item, key, default)
  local text = setting.field(item, key, "string", default)
  if text:find("[%c,{|~]") then
    error(("%s may not have a comma, {, | or ~"):format(key), 0)
  end
  return text
end

local function analog(item, source, whole)
  local channel = {
    source = source, name = word(item, "name", source.name), unit = word(item, "unit", ""),
    step = item.step and setting.field(item, "step", "number"), lowest = setting.field(item, "lowest", "number", 0),
  }
  local fine = not channel.step or channel.step >= 1e-6 and channel.step <= 1e6
  if not fine or channel.lowest ~= channel.lowest or math.abs(channel.lowest) > 1e9 then
    error("step must be 0.000001 to 1000000, and lowest within a billion of 0", 0)
  elseif whole and not channel.step then
    error("a beacon carries whole numbers, so it needs a step, such as 0.01", 0)
  end
  return channel
end

--- Reads the options "analog" and "bits". With neither, the channels are the station's counters.
---@param options table
---@param named table<string, digi.Source>
---@return { analog: table[], bits: table[] }
function M.read(options, named)
  local channels = {
    analog = setting.each(options, "analog", { "source", "name", "unit", "step", "lowest" }, function(item)
      return analog(item, sources.find(named, item.source), options.beacon)
    end),
    bits = setting.each(options, "bits", { "source", "name", "label" }, function(item)
      local source = sources.find(named, item.source)
      return { source = source, name = word(item, "name", source.name), unit = word(item, "label", "on"), bit = true }
    end),
  }
  for key, most in pairs { analog = M.ANALOG, bits = M.BITS } do
    if #channels[key] > most then
      digi.bad_option(key, ("APRS has room for %d, not %d"):format(most, #channels[key]))
    end
  end
  if not channels.analog[1] and not channels.bits[1] then
    local defaults = { within = options.interval > 0 and options.interval or nil }
    for i, row in ipairs(COUNTERS) do
      local source = sources.new("counter " .. row[1], { counter = row[1] }, defaults)
      channels.analog[i] = analog({ name = row[2], unit = row[3], step = row[4] }, source)
    end
  end
  return channels
end

--- A channel's name and value, such as "Battery 12.6 V" or "Door not open".
---@param channel table
---@return string
function M.describe(channel)
  local value = channel.source.get()
  if not value then
    return channel.name .. " unknown"
  elseif channel.bit then
    return channel.name .. (value ~= 0 and " " or " not ") .. channel.unit
  end
  local decimals = channel.step and math.max(1, math.ceil(-math.log10(channel.step) - 1e-9)) or 3
  return (("%s %s %s"):format(channel.name, M.decimal(value, decimals), channel.unit):gsub(" $", ""))
end

return M
