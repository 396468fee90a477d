-- When and where telemetry goes out, and the answer to ?tlm.

local channels = require "digi.telemetry.channels"
local packets = require "digi.telemetry.packets"
local setting = require "digi.setting"
local timed = require "digi.services.timed"
local trouble = require "digi.sources.trouble"

local FIRST_DEFINITIONS, APART, FIRST_REPORT = 30, 5, 60
local LONGEST_MESSAGE, LONGEST_TITLE, LONGEST_BEACON = 67, 23, 240

local function position_beacon()
  for _, beacon in ipairs(digi.beacons()) do
    if beacon.info:find("^[!=/@]") then
      return beacon
    end
  end
end

-- Returns a function that gives the position packet with the channels in its comment.
local function in_beacon(all, beacon)
  if not beacon or #beacon.info > LONGEST_BEACON then
    digi.bad_option("beacon", ("it needs a position in [[beacons]], of up to %d bytes"):format(LONGEST_BEACON))
  end
  local text, dao = beacon.info:match("^(.*)(![Ww][ -{][ -{]!)$") -- that must stay last
  local report = trouble("a channel of the beacon")
  return function(sequence)
    local extension, problem = packets.base91(all, sequence)
    report(problem)
    return (text or beacon.info) .. extension .. (dao or "")
  end
end

local function start_definitions(options, all, ports, send)
  if #options.title > LONGEST_TITLE or options.title:find("[%c{|~]") then
    digi.bad_option("title", ("may have %d bytes, and no {, | or ~"):format(LONGEST_TITLE))
  end
  local texts = packets.definitions(all, options.title)
  for _, text in ipairs(texts) do
    if #text > LONGEST_MESSAGE then
      digi.bad_option(all.analog[1] and "analog" or "bits",
        ("%s has %d bytes, and a message holds %d; shorten what is in it"):format(text, #text, LONGEST_MESSAGE))
    end
  end
  local function define(i)
    for _, port in ipairs(ports) do -- they describe the addressee's telemetry, and each port may have its own call
      send((":%-9s:%s"):format(digi.port(port).call, texts[i]), port)
    end
    if texts[i + 1] then
      digi.after(APART, function() define(i + 1) end)
    else
      digi.memory.set("definitions", table.concat(texts))
    end
  end
  if options.definitions_interval > 0 and options.interval > 0 then
    digi.every(options.definitions_interval, function() define(1) end, { offset = FIRST_DEFINITIONS })
    digi.on("start", function()
      -- Receivers would read the next reports by the old equations.
      if digi.uptime() >= FIRST_DEFINITIONS and digi.memory.get("definitions") ~= table.concat(texts) then
        digi.after(APART, function() define(1) end)
      end
    end)
  end
end

local function answer(all, asked)
  local parts = {}
  for _, group in ipairs { { "a", all.analog }, { "b", all.bits } } do
    for i, channel in ipairs(group[2]) do
      if asked == "" or asked == group[1] or asked == group[1] .. i or asked == channel.name:lower() then
        parts[#parts + 1] = channels.describe(channel)
      end
    end
  end
  return parts[1] and table.concat(parts, ", ") or "No such channel; ?tlm gives them all"
end

--- Starts the reports and their definitions, and answers ?tlm.
---@param options table
---@param sources table<string, digi.Source>
return function(options, sources)
  local all, beacon = channels.read(options, sources), options.beacon and position_beacon() or nil
  local compose = options.beacon and in_beacon(all, beacon) or function(n) return packets.report(all, n) end
  local beacon_ports = beacon and beacon.ports[1] and beacon.ports
  local ports = setting.blame("ports", setting.outlets, options.ports or beacon_ports)
  local path = options.path or beacon and table.concat(beacon.path, ",")
  local send = setting.blame("path", timed.sender, { ports = ports, path = path, dest = beacon and beacon.dest }, "")
  start_definitions(options, all, ports, send)

  if options.interval > 0 then
    digi.every(options.interval, function()
      local sequence = digi.store.get("sequence") or 0
      local info = compose(sequence)
      if info then
        send(info, nil, true)
        digi.store.set("sequence", (sequence + 1) % 1000)
      end
    end, { offset = FIRST_REPORT })
  end
  digi.query("tlm|tlm *", function(q) return answer(all, q.args:lower()) end, { help = "tlm" })
end
