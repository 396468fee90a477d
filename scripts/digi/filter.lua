-- Filters: descriptions of packets, and rules that act on them. A filter never sends anything by itself.

local tests = require "digi.filter.tests"

local filter = {}

---@alias digi.Test fun(p: digi.Packet): boolean

---@class digi.FilterTable all that is given must hold
---@field calls? digi.PatternList the source
---@field dests? digi.PatternList the destination address
---@field via? digi.PatternList a used address of the path
---@field types? string|string[] "position", "weather", "object", "item", "message", "status", "telemetry", ...
---@field within? number at most this many km from the station
---@field beyond? number known to be farther than this
---@field area? number[] north, west, south, east
---@field ports? string|string[] the port that heard it
---@field direct? boolean
---@field third_party? boolean|digi.Filter whether it carries another packet, or a filter for that one

---@alias digi.Filter string|digi.FilterTable|digi.Test APRS-IS syntax, a table, or a function

local function distance(km, outside)
  if type(km) ~= "number" then
    error("within and beyond are numbers of kilometres", 0)
  end
  return tests.range(km, nil, outside)
end

local KEYS = { "ports", "direct", "calls", "dests", "via", "types", "within", "beyond", "area", "third_party" }

local parts = {
  calls = function(list) return tests.name(list, function(p) return p.source end) end,
  dests = function(list) return tests.name(list, function(p) return p.dest end) end,
  ports = tests.port,
  via = tests.via,
  types = function(list) return tests.type(type(list) == "table" and list or { list }) end,
  within = distance,
  beyond = function(km) return distance(km, true) end,
  area = function(box)
    if type(box) ~= "table" or #box ~= 4 then
      error("an area is { north, west, south, east }", 0)
    end
    return tests.area(unpack(box))
  end,
  direct = function(wanted) return function(p) return p.direct == wanted end end,
  third_party = function(wanted)
    if type(wanted) == "boolean" then
      return function(p) return (p:inner() ~= nil) == wanted end
    end
    local matches = filter.new(wanted)
    return function(p)
      repeat
        p = p:inner()
      until not p or matches(p)
      return p ~= nil
    end
  end,
}

---Turns a filter into a function that says whether a packet matches.
---@param spec digi.Filter
---@return digi.Test
function filter.new(spec)
  if type(spec) == "function" then
    return spec
  elseif type(spec) == "string" then
    return require("digi.filter.expression").parse(spec)
  end
  spec = digi.fields("a filter", spec, unpack(KEYS))
  local list = {}
  for _, key in ipairs(KEYS) do
    if spec[key] ~= nil then
      list[#list + 1] = parts[key](spec[key])
    end
  end
  if #list == 0 then
    error('the filter is empty; write it like { calls = "N0BAD*" } or "b/N0BAD*"', 0)
  end
  return #list == 1 and list[1] or tests.all(list)
end

local function each(...)
  local list = {}
  for i = 1, math.max(1, select("#", ...)) do
    list[i] = filter.new((select(i, ...)))
  end
  return list
end

---A filter for what matches all of these.
---@param ... digi.Filter
---@return digi.Test
function filter.all(...)
  return tests.all(each(...))
end

---A filter for what matches at least one of these.
---@param ... digi.Filter
---@return digi.Test
function filter.any(...)
  return tests.any(each(...))
end

---A filter for what matches none of these.
---@param ... digi.Filter
---@return digi.Test
function filter.none(...)
  return tests.none(each(...))
end

---A rule that drops what matches, and passes on the rest.
---@param spec digi.Filter
---@param reason? string
---@return digi.DropFunction
function filter.deny(spec, reason)
  local matches = filter.new(spec)
  local drop = digi.drop(reason or "denied by a filter")
  return function(p)
    return matches(p) and drop or nil
  end
end

---A rule that drops what does not match, and passes on the rest.
---@param spec digi.Filter
---@param reason? string
---@return digi.DropFunction
function filter.allow(spec, reason)
  local matches = filter.new(spec)
  return filter.deny(function(p) return not matches(p) end, reason or "not allowed by a filter")
end

---Applies a rule to what matches, and passes on the rest.
---@param spec digi.Filter
---@param rule digi.RouteFunction
---@return digi.RouteFunction
function filter.only(spec, rule)
  local matches = filter.new(spec)
  if type(rule) ~= "function" then
    error("filter.only wants a filter and a rule, such as wide.standard()", 0)
  end
  return function(p)
    return matches(p) and rule(p) or nil
  end
end

return filter
