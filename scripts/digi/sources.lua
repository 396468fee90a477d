-- Named sources of numbers, for telemetry and weather. See docs/reference/sources.md.

local counter = require "digi.sources.counter"
local named = require "digi.sources.named"
local setting = require "digi.setting"
local polled = require "digi.sources.polled"
local trouble = require "digi.sources.trouble"
local wires = require "digi.sources.wires"

local M = {}

-- A kind makes a reader from its table. A reader gives a number, or nil and the reason, or nothing
-- before its first reading.
local function gpio(spec)
  local lines = wires(spec)
  return function()
    local value = 0
    for i, line in ipairs(lines) do
      local on, reason = line:get()
      if on == nil then
        return nil, reason
      end
      value = value + (on and 2 ^ (i - 1) or 0)
    end
    return value
  end
end

local function event(spec)
  local name = setting.field(spec, "event", "string")
  if not name:find(".", 1, true) then
    error('the name of an event has a dot, as in "club.battery"', 0)
  end
  return function()
    local value = digi.emit(name)
    if type(value) == "boolean" then
      return value and 1 or 0
    elseif type(value) == "number" then
      return value
    end
    return nil, type(value) == "string" and value or ("no digi.on(%q, ...) returned a number"):format(name)
  end
end

local function unmapped()
  return function() return nil, "it is not mapped; give it a file, gpio, program or event in place of unmapped" end
end

-- Each kind, and the keys that only it takes.
local KINDS = {
  file = { polled.file, "pattern", "every", "max_age" },
  program = { polled.program, "pattern", "every" },
  gpio = { gpio, "chip", "active_low", "pull" },
  counter = { counter, "port", "within" },
  event = { event },
  unmapped = { unmapped },
}
local COMMON = { "scale", "offset", "min", "max" }

local function kind_of(spec, extra)
  local all, found = { unpack(COMMON) }, {}
  all[#all + 1] = extra
  local allowed = { unpack(all) }
  for name, kind in pairs(KINDS) do
    found[#found + 1] = spec[name] ~= nil and name or nil
    for i = 1, #kind do
      all[#all + 1] = i == 1 and name or kind[i]
      allowed[#allowed + 1] = spec[name] ~= nil and all[#all] or nil
    end
  end
  digi.fields("it", spec, unpack(all))
  if #found ~= 1 then
    error(found[2] and ("it has both %s and %s"):format(found[1], found[2])
      or "it needs one of file, program, gpio, counter and event", 0)
  end
  digi.fields("a sensor with " .. found[1], spec, unpack(allowed))
  return KINDS[found[1]][1]
end

---@class digi.Source
---@field name string
---@field spec table what the configuration says of it
---@field signature string changes when that does
---@field get fun(): number?, string? its value now, or nil and the reason

--- Makes a source from its table, and raises an error for a bad one. Call it while the script loads.
---@param name string
---@param spec table
---@param defaults { every: number?, within: number?, extra: string? } `extra` is a further key that it may have
---@return digi.Source
function M.new(name, spec, defaults)
  local source = { name = name, spec = spec, signature = named.signature(spec) }
  local read = kind_of(spec, defaults.extra)(spec, source, defaults)
  local scale, offset = setting.field(spec, "scale", "number", 1), setting.field(spec, "offset", "number", 0)
  local least, most = setting.field(spec, "min", "number", -1e15), setting.field(spec, "max", "number", 1e15)
  if least >= most then
    error("min must be below max", 0)
  end
  local report = trouble("sensor " .. name)

  function source.get()
    local raw, reason = read()
    if not raw and not reason then
      return nil, "it has not been read yet"
    end
    local value = raw and raw * scale + offset
    local plausible = value and value >= least and value <= most -- not a number is neither
    reason = not plausible and (reason or ("%g is outside %g to %g"):format(value, least, most)) or nil
    report(reason)
    return plausible and value or nil, reason
  end
  return source
end

--- Makes the sources of the option "sources", and shows them on the web page.
---@param options table
---@param defaults { every: number?, within: number?, extra: string? }
---@return table<string, digi.Source>
function M.start(options, defaults)
  local sources = named.each(options, "sources", function(name, spec) return M.new(name, spec, defaults) end)
  if next(sources) then
    -- This also gets a failure into the log long before the next report.
    digi.every(30, function()
      local status = {}
      for name, source in pairs(sources) do
        local value, reason = source.get()
        status[name] = value and ("%g"):format(value) or reason:sub(1, 160)
      end
      digi.status(status)
    end, { offset = 5 })
  end
  return sources
end

--- The source of that name. It raises an error if there is none.
---@param sources table<string, digi.Source>
---@param name any
---@return digi.Source
function M.find(sources, name)
  if not sources[name] then
    local problem = name and ("there is no sensor %q"):format(tostring(name)) or "it needs the key source"
    error(("%s; the sensors are: %s"):format(problem, named.list(sources)), 0)
  end
  return sources[name]
end

return M
