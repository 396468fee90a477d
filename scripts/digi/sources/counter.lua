-- Sources that need no wiring: what the station counts itself.

local kept = require "digi.sources.kept"
local named = require "digi.sources.named"
local setting = require "digi.setting"

local WITHIN, DAY, SAMPLE = 600, 86400, 10
local SLACK = 0.5 -- timers on the same beat are this close

local function sum(ports, field)
  local total = 0
  for _, port in ipairs(ports) do
    total = total + digi.port(port)[field]
  end
  return total
end

-- How much a field of the ports has grown in the last `within` seconds.
local function growth(field)
  return function(ports, within, source)
    local state = kept("source " .. source.name, source.signature, { marks = {} })
    local function read()
      local marks, now, total = state.marks, digi.uptime(), sum(ports, field)
      if not marks[1] or now - marks[#marks][1] > 1 - SLACK then
        marks[#marks + 1] = { now, total }
      end
      while marks[2] and marks[2][1] <= now - within + SLACK do
        table.remove(marks, 1)
      end
      return math.max(0, total - marks[1][2])
    end
    digi.on("start", read)
    digi.every(SAMPLE, read)
    return read
  end
end

-- The percentage on the busiest port.
local function share(field)
  return function(ports)
    return function()
      local highest = 0
      for _, port in ipairs(ports) do
        highest = math.max(highest, digi.port(port)[field])
      end
      return highest * 100
    end
  end
end

local function stations(ports, within)
  return function()
    local seen, count = {}, 0
    for _, port in ipairs(ports) do
      for _, entry in ipairs(digi.heard.list { port = port, within = within, limit = math.huge }) do
        count = count + (seen[entry.call] and 0 or 1)
        seen[entry.call] = true
      end
    end
    return count
  end
end

local COUNTERS = {
  heard = growth("heard"), repeated = growth("repeated"), own = growth("own"),
  load = share("load"), transmit_load = share("transmit_load"), stations = stations,
}

--- The reader of a source with "counter".
---@param spec table
---@param source digi.Source
---@param defaults table
---@return fun(): number
return function(spec, source, defaults)
  if not COUNTERS[spec.counter] then
    error("counter must be one of " .. named.list(COUNTERS), 0)
  end
  local within = setting.seconds(spec, "within", defaults.within or WITHIN, SAMPLE)
  if within > DAY then
    error("within may be a day at most", 0)
  end
  local ports = spec.port and digi.port_list(spec.port) or {}
  for _, port in ipairs(spec.port and {} or digi.ports()) do
    ports[#ports + 1] = port.medium == "radio" and port.name or nil
  end
  return COUNTERS[spec.counter](ports, within, source)
end
