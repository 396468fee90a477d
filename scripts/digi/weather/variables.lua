-- DIGI_NED's wx_var: the variables of the wx templates in [addons.ned].

local history = require "digi.sources.history"
local kept = require "digi.sources.kept"
local setting = require "digi.setting"
local sources = require "digi.sources"

local SAMPLE, COUNTER, LARGEST_STEP = 10, 256, 32
local FIELDS = { "name", "kind", "zone", "source", "minutes", "coefficients" }

local CLOCKS = {
  dhm = "%d%H%M", hms = "%H%M%S", ymd = "%y%m%d", ydm = "%y%d%m",
  dmy = "%d%m%y", mdy = "%m%d%y", mdh = "%m%d%H", mdhm = "%m%d%H%M",
}
local STATISTICS = {
  min = function(all) return all.min end,
  max = function(all) return all.max end,
  avg = function(all) return all.sum / all.count end,
  sum = function(all) return all.sum end,
}

local function clock(item)
  digi.fields("a time", item, "name", "kind", "zone")
  local zone = setting.field(item, "zone", "string", "zulu")
  if zone ~= "zulu" and zone ~= "local" then
    error('zone must be "zulu" or "local"', 0)
  end
  local format = (zone == "zulu" and "!" or "") .. CLOCKS[item.kind]
  return function() return tonumber(os.date(format)) end
end

-- Returns what an 8-bit counter has gained since it was last given. Too large a step is a glitch.
local function steps(key, signature)
  local last = kept(key .. " counter", signature, {})
  return function(value)
    local step = (value - (last.value or value)) % COUNTER
    last.value = value
    return step <= LARGEST_STEP and step or 0
  end
end

local function statistic(item, source, samplers)
  local minutes = item.minutes and setting.field(item, "minutes", "number")
  if minutes and (minutes < 1 or minutes ~= minutes) then
    error("minutes must be 1 or more; leave it out for the time since midnight", 0)
  end
  local key, signature = "variable " .. item.name, item.kind .. source.signature
  local past, step = history(key, signature, minutes and minutes * 60), item.kind == "sum" and steps(key, signature)
  samplers[#samplers + 1] = function()
    local value = source.get()
    return value and past.add(step and step(value) or value)
  end
  return function()
    local all = source.get() and past.get()
    return all and STATISTICS[item.kind](all)
  end
end

local function measured(item, all, samplers)
  if item.zone or item.minutes and item.kind == "val" then
    error(("%s does not go with the kind %s"):format(item.zone and "zone" or "minutes", item.kind), 0)
  end
  local terms = item.coefficients or { 0, 1, 0 }
  local a, b, c = unpack(type(terms) == "table" and #terms == 3 and terms or {})
  if type(a) ~= "number" or type(b) ~= "number" or type(c) ~= "number" then
    error("coefficients must be three numbers, such as [0, 1.8, 32]", 0)
  end
  local source = sources.find(all, item.source)
  local read = item.kind == "val" and source.get or statistic(item, source, samplers)
  return function()
    local x = read()
    local value = x and a * x * x + b * x + c
    -- The nudge keeps 0.29 * 100 from being cut to 28.
    return value and math.abs(value) < 1e15 and (math.modf(value * (1 + 1e-12))) or false
  end
end

--- Supplies the variables of the option "variables". One whose source has failed is false.
---@param options table
---@param all table<string, digi.Source>
return function(options, all)
  local variables, samplers = {}, {}
  setting.each(options, "variables", FIELDS, function(item)
    if not setting.field(item, "name", "string"):find("^[!-/:-~]$") then
      error("name must be one character, and no digit", 0)
    elseif variables[item.name] then
      error(("%s is defined twice"):format(item.name), 0)
    elseif not CLOCKS[item.kind] and not STATISTICS[item.kind] and item.kind ~= "val" then
      error("kind must be val, min, max, avg, sum, dhm, hms, ymd, ydm, dmy, mdy, mdh or mdhm", 0)
    end
    variables[item.name] = CLOCKS[item.kind] and clock(item) or measured(item, all, samplers)
  end)
  if samplers[1] then
    digi.every(SAMPLE, function()
      for _, sample in ipairs(samplers) do
        sample()
      end
    end)
  end
  digi.on("ned.wx_var", function(name) return variables[name] and variables[name]() end)
end
