-- Rules for WIDEn-N and aliases like it, after the APRS Digipeater Algorithm (WB2OSZ).
-- In PREFIXn-N, n is the number of hops that the sender asked for and N the number still left.

local wide = {}

local MAX_PATH = 8
local MAX_HOPS = 7

---Splits an alias: "WIDE2-1" gives "WIDE", 2, 1, and "WIDE2" gives "WIDE", 2, 0. Anything else gives nil.
---@param address string
---@return string? prefix
---@return integer? asked
---@return integer? left
function wide.parse(address)
  local prefix, asked, left = address:match("^(%u+)([1-7])%-?([0-7]?)$")
  if not prefix or #prefix + #left * 2 + 1 ~= #address then
    return nil
  end
  return prefix, tonumber(asked), tonumber(left) or 0
end

-- Reads "SP", { "WIDE", "SP" } or { WIDE = 2, SP = 3 } into prefixes[NAME] = { limit, traced }.
local function add_prefixes(prefixes, list, traced)
  for key, value in pairs(type(list) == "table" and list or { list }) do
    local name, limit = key, value
    if type(key) == "number" then
      name, limit = value, MAX_HOPS
    end
    if type(name) ~= "string" or not name:match("^%a%a?%a?%a?%a?$") then
      error('a prefix is 1 to 5 letters, such as "WIDE" or "SP", not ' .. tostring(name), 0)
    end
    if type(limit) ~= "number" or limit < 1 or limit > MAX_HOPS or limit % 1 ~= 0 then
      error("the hop limit of " .. name .. " must be a whole number from 1 to 7", 0)
    end
    prefixes[name:upper()] = { limit = limit, traced = traced }
  end
end

-- A rewrite in which the own call takes the place of the due address.
local function take(reason)
  return function(p)
    return p:swap(p.own_call):because(reason)
  end
end

-- The rewrite for one hop of an alias that is within its limit.
local function hop(due, name, left, traced)
  local rest = name .. "-" .. left - 1
  if not traced then
    local options, reason = { mark = left == 1 and 1 or 0 }, due .. ": counted down, untraced"
    return function(p)
      return p:swap(rest, options):because(reason)
    end
  elseif left == 1 then
    local last, used_up = due .. ": last hop", due .. ": used up; the path goes on"
    return function(p)
      local out = p:swap(p.own_call)
      return out:because(out:due() and used_up or last)
    end
  end
  local reason = due .. ": traced"
  return function(p)
    if #p.path == MAX_PATH then
      return p:swap(rest, { mark = 0 }):because(due .. ": counted down; no room for the own call")
    end
    return p:swap(p.own_call, rest):because(reason)
  end
end

-- Rewrites the packet for one port at a time, since each may have a callsign of its own.
local function on_ports(p, ports, rewrite)
  if not ports then
    return rewrite(p)
  end
  local copies = {}
  for i, port in ipairs(ports) do
    copies[i] = rewrite(p:to(port))
  end
  return copies
end

---@alias digi.Prefixes string|string[]|table<string, integer> names, or names with their hop limits

---@class digi.WideOptions
---@field traced? digi.Prefixes prefixes that get the own call inserted
---@field untraced? digi.Prefixes prefixes that are only counted down
---@field aliases? digi.PatternList further names of this station, replaced by the own call
---@field excess? "trap"|"drop" what to do beyond a limit: one last hop (the default), or none
---@field to? string|string[] the ports to repeat on; the one that heard the packet if left out
---@field viscous? number seconds to wait; another copy heard meanwhile cancels the repeat

-- Makes a rewrite wait for another digipeater to do the work.
local function after(wait, rewrite)
  if wait == 0 then
    return rewrite
  end
  local viscous = { viscous = true }
  return function(p)
    return rewrite(p:delay(wait, viscous))
  end
end

local function build(prefixes, options)
  options = digi.fields("wide", options, "traced", "untraced", "aliases", "excess", "to", "viscous")
  add_prefixes(prefixes, options.traced, true)
  add_prefixes(prefixes, options.untraced, false)
  local aliases = options.aliases and digi.patterns(options.aliases)
  local excess = options.excess or "trap"
  if excess ~= "trap" and excess ~= "drop" then
    error('excess must be "trap" or "drop"', 0)
  end
  local to = options.to and digi.port_list(options.to)
  local wait = options.viscous or 0
  if type(wait) ~= "number" or wait < 0 or wait > 25 then
    error("viscous must be 0 to 25 seconds: a later copy would pass other stations' duplicate check", 0)
  end

  -- What to do for each alias that may be due is worked out once: a rewrite, or a drop.
  local actions = {}
  for prefix, known in pairs(prefixes) do
    for asked = 1, MAX_HOPS do
      for left = 1, MAX_HOPS do
        local due = prefix .. asked .. "-" .. left
        if asked <= known.limit and left <= asked then
          actions[due] = after(wait, hop(due, prefix .. asked, left, known.traced))
        elseif excess == "trap" then
          actions[due] = after(wait, take(due .. ": too many hops, trapped"))
        else
          actions[due] = digi.drop(due .. " asks for too many hops")
        end
      end
    end
  end
  local take_own, take_alias = take("the own call is due"), take("an alias of this station is due")

  return function(p)
    local due = p:due()
    if not due or p.medium ~= "radio" then
      return
    elseif due == p.own_call or due == digi.call then
      return on_ports(p, to, take_own)
    end
    local action = aliases and aliases:match(due) and take_alias or actions[due]
    if not action or p.type ~= "UI" then
      return
    end
    return type(action) == "function" and on_ports(p, to, action) or action
  end
end

---A rule for the own call and the given prefixes, and no others.
---@param options? digi.WideOptions
---@return digi.RouteFunction
function wide.rule(options)
  return build({}, options)
end

---The standard rules: the own call, WIDE1-1, WIDE2-1 and WIDE2-2 traced, and longer WIDEn-N trapped.
---@param options? digi.WideOptions further prefixes, or another limit for WIDE
---@return digi.RouteFunction
function wide.standard(options)
  return build({ WIDE = { limit = 2, traced = true } }, options)
end

---@class digi.FillInOptions
---@field viscous? number seconds to wait; another copy heard meanwhile cancels the repeat
---@field aliases? digi.PatternList further names of this station
---@field to? string|string[] the ports to repeat on

---A fill-in: the own call, and WIDE1-1 from stations that are heard direct.
---@param options? digi.FillInOptions
---@return digi.RouteFunction
function wide.fill_in(options)
  options = digi.fields("wide.fill_in", options, "viscous", "aliases", "to")
  local named = wide.rule { aliases = options.aliases, to = options.to }
  local first_hop = wide.rule { traced = { WIDE = 1 }, to = options.to, viscous = options.viscous }

  return function(p)
    if p:due() ~= "WIDE1-1" then
      return named(p)
    elseif not p.direct then
      return digi.drop("a fill-in repeats only what it hears direct")
    end
    return first_hop(p)
  end
end

return wide
