-- Dire Wolf's digipeater, for stations that were imported from it. See docs/moving-over/from-direwolf.md.

local filter = require "digi.filter"
local tests = require "digi.filter.tests"

local direwolf = {}

local MAX_PATH = 8

-- Each is given the packet and the place of the station in its path. With A*,B,ME,C heard:
local preemptions = {
  trace = function(p, found) return p:splice(p.used, found + 1, p.own_call) end, -- A,ME*,C
  mark = function(p, found) return p:with({ used = found - 1 }):swap(p.own_call) end, -- A,B,ME*,C
  drop = function(p, found) return p:new(p.own_call, { unpack(p.path, found + 1) }) end, -- ME*,C
}

---@class digi.DirewolfRoute
---@field from string the port that hears
---@field to string the port that sends
---@field aliases? string a regular expression for addresses that the own call replaces
---@field wide? string one for addresses that are counted down and traced
---@field preempt? "trace"|"mark"|"drop" takes a packet that has the own call or an alias further on
---@field filter? digi.Filter

local function regex(pattern)
  return pattern and digi.regex(pattern) or function() return false end
end

local function count_down(p, due)
  local name, left = due:match("^(.+)%-([1-7])$")
  if left == "1" then
    return p:swap(p.own_call):because(due .. ": last hop")
  elseif left and #p.path == MAX_PATH then
    return p:swap(name .. "-" .. left - 1, { mark = 0 }):because(due .. ": counted down; no room for the own call")
  elseif left then
    return p:swap(p.own_call, name .. "-" .. left - 1):because(due .. ": traced")
  end
end

local function route(options, for_aprs)
  local from, to = digi.port(options.from), digi.port(options.to).name
  local is_alias, is_wide = regex(options.aliases), regex(options.wide)
  local preempt = preemptions[options.preempt]
  if options.preempt and not preempt then
    error('preempt must be "trace", "mark" or "drop"', 0)
  end
  local passes = options.filter and filter.new(options.filter)
  local refusal = digi.drop(("the filter from %s to %s does not pass it"):format(from.name, to))

  local function rewrite(p, due)
    local path = p.path
    for i = p.used + 1, preempt and #path or p.used + 1 do
      if path[i] == from.call or is_alias(path[i]) then
        local out = p:to(to)
        if i > p.used + 1 then
          return preempt(out, i):because(path[i] .. " is further on in the path")
        end
        return out:swap(out.own_call):because(due .. " is a name of this station")
      end
    end
    return is_wide(due) and count_down(p:to(to), due) or nil
  end

  return function(p)
    local due = p.port == from.name and p:due()
    if not due or for_aprs and not (p.type == "UI" and p.pid == 0xF0) then
      return
    end
    local out = rewrite(p, due)
    if out and passes and not passes(p) then
      return refusal
    end
    return out, out and to -- the port is for direwolf.together
  end
end

---A rule like a DIGIPEAT line, for APRS packets.
---@param options digi.DirewolfRoute
---@return digi.RouteFunction
function direwolf.digipeat(options)
  return route(digi.fields("direwolf.digipeat", options, "from", "to", "aliases", "wide", "preempt", "filter"), true)
end

---A rule like a CDIGIPEAT line, for frames of any type. It has no `wide` and no `preempt`.
---@param options digi.DirewolfRoute
---@return digi.RouteFunction
function direwolf.connected(options)
  return route(digi.fields("direwolf.connected", options, "from", "to", "aliases", "filter"), false)
end

---One rule of several of those two kinds, so that a packet can leave on several ports.
---The first for each port counts.
---@param rules digi.RouteFunction[]
---@return digi.RouteFunction
function direwolf.together(rules)
  return function(p)
    local copies, taken, refusal = {}, {}, nil
    for i = 1, #rules do
      local verdict, port = rules[i](p)
      if not port then
        refusal = refusal or verdict
      elseif not taken[port] then
        copies[#copies + 1], taken[port] = verdict, true
      end
    end
    return copies[1] and copies or refusal
  end
end

---The filter v/: an address that is not yet used matches.
---@param patterns digi.PatternList
---@return digi.Test
function direwolf.unused(patterns)
  return tests.via(patterns, true)
end

---The filter u/: the destination matches, and does not hold a Mic-E position.
---@param patterns digi.PatternList
---@return digi.Test
function direwolf.dest(patterns)
  return tests.name(patterns, function(p) return not p.info:find("^[`']") and p.dest or nil end)
end

---A filter that does not look inside third-party packets, as g/, o/ and s/ do not.
---@param spec digi.Filter
---@return digi.Test
function direwolf.outer(spec)
  return filter.all(function(p) return p.info:sub(1, 1) ~= "}" end, spec)
end

---The filter r/: the packet itself has a position within so many kilometres.
---@param latitude number
---@param longitude number
---@param km number
---@return digi.Test
function direwolf.range(latitude, longitude, km)
  local centre = { latitude = latitude, longitude = longitude }
  return filter.all(function(p) return p.aprs.latitude ~= nil end, tests.range(km, function() return centre end))
end

local function starts(pattern)
  return function(p) return p.info:find(pattern) ~= nil end
end

local function defines_telemetry(p)
  return p.aprs.kind == "telemetry-definition"
end

local TYPES = {
  p = starts("^[!=/@`']"), o = starts("^;"), i = starts("^%)"), q = starts("^%?"), c = starts("^<"), s = starts("^>"),
  u = starts("^{"), h = starts("^}"),
  m = filter.all(starts("^:"), filter.none(defines_telemetry)),
  t = filter.any(starts("^T"), defines_telemetry),
  w = function(p) return p.aprs.weather ~= nil or (p.aprs.symbol or ""):sub(2) == "_" end,
  n = direwolf.outer("t/n"),
}

---The filter t/, which goes mostly by the first character.
---It also has c for capabilities and h for a third-party header.
---@param letters string
---@return digi.Test
function direwolf.types(letters)
  local list = {}
  for letter in letters:gmatch(".") do
    list[#list + 1] = TYPES[letter] or error('"' .. letter .. '" is not one of the types poimqcstuhnw', 0)
  end
  return tests.any(list)
end

return direwolf
