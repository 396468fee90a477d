-- Sends the latest lines from a serial device or a TCP address, such as a weather station's. See docs/guides/serial.md.

local setting = require "digi.setting"
local timed = require "digi.services.timed"

local FIELDS = { "device", "speed", "address", "prefixes", "prepend", "interval", "offset", "ports", "dest", "path" }
local MAX_INFO, MAX_PREFIXES = 255, 32

local options = digi.options({ legacy = false }, { required = { inputs = "table" } })

local function read_prefixes(given)
  local list = type(given) == "table" and given or { given }
  for _, prefix in ipairs(list) do
    if type(prefix) ~= "string" or #list > MAX_PREFIXES then
      error(('prefixes must be up to %d texts, such as ["$GPRMC", "$GPGGA"]'):format(MAX_PREFIXES), 0)
    end
  end
  return list[1] and list or { "" }
end

local function keep(input, line)
  for _, prefix in ipairs(input.prefixes) do
    if line:sub(1, #prefix) == prefix then
      if #input.prepend + #line <= MAX_INFO then
        input.latest[prefix] = line
      elseif not input.warned then
        input.warned = true
        digi.warn(("%s: a line of %d bytes does not fit a packet; such lines are left out"):format(input.place, #line))
      end
      return
    end
  end
end

-- A line is sent only once, so a device that has fallen silent says nothing old.
local function flush(input)
  local count = #input.prefixes
  for i = 1, count do
    local prefix = input.prefixes[options.legacy and count + 1 - i or i]
    if input.latest[prefix] then
      input.send(input.prepend .. input.latest[prefix], nil, true)
      input.latest[prefix] = nil
    end
  end
end

-- A device has one reader, however many inputs take its lines.
local readers, states = {}, {}

local function listen(item, input)
  local reader = readers[input.place]
  if reader and reader.speed ~= item.speed then
    error(input.place .. " has another speed in an earlier input", 0)
  elseif reader then
    return table.insert(reader, input)
  end
  reader = { input, speed = item.speed }
  local function state(up, problem)
    (up and digi.log or digi.warn)(up and "reading " .. input.place or problem .. "; trying again")
    states[input.place] = problem or "up"
    digi.status(states)
  end
  local source = { device = item.device, speed = item.speed, address = item.address, state = state }
  digi.lines(source, function(line, damaged)
    for i = 1, damaged and 0 or #reader do
      keep(reader[i], (line:gsub("%c", ".")))
    end
  end)
  readers[input.place] = reader
end

local inputs = setting.each(options, "inputs", FIELDS, function(item)
  local input = {
    place = tostring(item.device or item.address),
    prefixes = read_prefixes(item.prefixes),
    prepend = setting.field(item, "prepend", "string", ""),
    send = timed.sender(item, options.legacy and "\r" or ""),
    latest = {},
  }
  listen(item, input)
  local offset = setting.seconds(item, "offset", 15, 0)
  digi.every(setting.seconds(item, "interval", 600, 10), function() flush(input) end, { offset = offset })
  return input
end)

local function identity(number, input)
  return number .. " " .. input.place
end

digi.on("start", function()
  local kept = digi.memory.get("latest") or {}
  for i, input in ipairs(inputs) do
    for _, line in pairs(kept[identity(i, input)] or {}) do
      keep(input, line)
    end
  end
  digi.memory.set("latest", nil)
end)

digi.on("stop", function()
  local kept = {}
  for i, input in ipairs(inputs) do
    kept[identity(i, input)] = input.latest
  end
  digi.memory.set("latest", kept)
end)
