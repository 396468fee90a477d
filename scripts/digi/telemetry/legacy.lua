-- Telemetry with the texts and the timing of DIGI_NED: its report, the tlm queries and !out.

local query = require "digi.services.query"
local setting = require "digi.setting"
local sources = require "digi.sources"
local text = require "digi.services.text"
local timed = require "digi.services.timed"
local trouble = require "digi.sources.trouble"

local ANALOG, DIGITAL, BITS = 5, 6, 8 -- the sixth source has the bits
local ANALOG_NAME, BIT_NAME = 7, 5

-- A reader gives a whole number that fits its field, or nil.
local function reader(all, name, most)
  if name == "off" then
    return function() return most end
  end
  local source, report = sources.find(all, name), trouble("the field of " .. name)
  return function()
    local value = source.get()
    if value then
      value = math.floor(value + 0.5)
      local fits = value >= 0 and value <= most
      report(not fits and ("%d is outside 0 to %d; give the sensor a scale"):format(value, most) or nil)
      return fits and value or nil
    end
  end
end

local function binary(value)
  local digits = {}
  for i = 1, BITS do
    digits[i] = math.floor(value / 2 ^ (BITS - i)) % 2
  end
  return table.concat(digits)
end

local function start_report(rule, all)
  digi.fields("it", rule, "time", "ports", "dest", "path", "sources", "labels")
  if type(rule.sources) ~= "table" or #rule.sources < 1 or #rule.sources > DIGITAL then
    error('sources must be a list of 1 to 6 names, such as ["battery", "off"]', 0)
  end
  local inputs, labels, send = {}, {}, timed.sender(rule)
  for i, name in ipairs(rule.sources) do
    local read = reader(all, name, i == DIGITAL and 255 or 999)
    labels[i] = setting.field({ labels = type(rule.labels) == "table" and rule.labels[i] or name }, "labels", "string")
    inputs[i] = { read = read, label = labels[i] }
  end
  timed.schedule(rule.time)(function()
    local sequence = digi.memory.get("sequence") or 0
    local fields = { ("T#%03d"):format(sequence) }
    for i, input in ipairs(inputs) do
      local value = input.read()
      if not value then
        return
      end
      fields[i + 1] = i == DIGITAL and binary(value) or ("%03d"):format(value)
    end
    send(text.cut(table.concat(fields, ",") .. " From: " .. table.concat(labels, ","), 253), nil, true)
    digi.memory.set("sequence", (sequence + 1) % 1000)
  end)
  return inputs
end

-- The fields of the four definitions that are addressed to the station. An empty one is nil.
local function definitions(content)
  local found = { PARM = {}, UNIT = {}, EQNS = {}, BITS = {} }
  for _, line in ipairs(text.lines(content, 200)) do
    local call, kind, list = line:sub(1, 256):match("^%s*:([%w%-]+) *:(%u%u%u%u)%.(.*)$")
    if call and call:upper() == digi.call and found[kind] then
      local i = 0
      found[kind] = {}
      for field in (text.trim(list) .. ","):gmatch("([^,]*),") do
        i = i + 1
        found[kind][i] = field:match(".+")
      end
    end
  end
  return found
end

local function analog_reply(info, n, x)
  local function coefficient(i, default) return tonumber(info.EQNS[3 * (n - 1) + i] or "") or default end
  local value = coefficient(1, 0) * x * x + coefficient(2, 1) * x + coefficient(3, 0)
  return ("%s %g %s"):format(text.cut(info.PARM[n] or "A" .. n, ANALOG_NAME), value,
    text.cut(info.UNIT[n] or "units", ANALOG_NAME))
end

-- Bit 0 stands for all eight.
local function bit_reply(info, n, value)
  local sense, digits = info.BITS[1] or "", binary(value)
  local matches = digits:gsub("()(.)", function(i, digit)
    return digit == (sense:match("^[01]", i) or "1") and "1" or "0"
  end)
  if n == 0 then
    return "B1-B8 value " .. matches
  end
  return ("%s %s %s"):format(text.cut(info.PARM[ANALOG + n] or "B" .. n, BIT_NAME),
    matches:sub(n, n) == "1" and "is" or "not", text.cut(info.UNIT[ANALOG + n] or "on", BIT_NAME))
end

local function tlm(q, args, inputs, file)
  local analog = tonumber(args:match("^a([1-5])$") or "")
  local bit = args == "b" and 0 or tonumber(args:match("^b([1-8])$") or "")
  if not analog and not bit then
    return query.borrow(q, "tlm <src>")
  end
  local input = inputs[analog or DIGITAL]
  if not input then
    return ("Telemetry   source %s   not active"):format(analog and "A" .. analog or "B" .. bit)
  elseif not file then
    return "No Telemetry info, no   beacon file specified"
  end
  local value = input.read()
  digi.read(file, { done = function(content, reason)
    if not content then
      digi.warn(reason)
      q:reply("No Telemetry info, can't open beacon file")
    elseif not value then
      q:reply(('Reading src "%s" failed'):format(input.label))
    else
      q:reply((analog and analog_reply or bit_reply)(definitions(content), analog or bit, value))
    end
  end })
  return true
end

-- Parallel port L is the output named lptL. A pin with no line stays 0.
local function out(args, outputs)
  local number, bits = args:match("^([1-3])$"), ""
  if not number then
    number, bits = args:match("^([1-3]) +([01px/]+)$")
  end
  local output = number and outputs["lpt" .. number]
  if number and not output then
    digi.warn(("!out: there is no [addons.telemetry.outputs.lpt%s]"):format(number))
  end
  local levels = output and #bits <= BITS and not bits:find("[1p]", #output.lines + 1) and output:set(bits)
  return levels and levels .. ("0"):rep(BITS - #levels) or nil
end

--- Starts the option "report", and answers the queries.
---@param options table
---@param all table<string, digi.Source>
---@param outputs table<string, table>
return function(options, all, outputs)
  local inputs = options.report and setting.blame("report", start_report, options.report, all) or {}
  query.on(function(q, word, args)
    return word == "tlm" and args and tlm(q, args, inputs, options.tele_info)
  end)
  digi.on("ned.command", function(command) -- only an owner's commands come here
    return command.name == "out" and out(command.args, outputs) or nil
  end)
end
