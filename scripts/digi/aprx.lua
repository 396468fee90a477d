-- The digipeaters of a station that was imported from aprx: each is a transmitter, and the sources that feed it.

local filter = require "digi.filter"
local hops = require "digi.aprx.hops"
local recent = require "digi.recent"

local aprx = {}

local SENDERS = 2000

---@class digi.AprxSource
---@field port string
---@field direct_only? boolean
---@field viscous? number seconds to wait; another copy heard meanwhile cancels the repeat
---@field filter? digi.Filter only the APRS packets that match are repeated
---@field reject? table<"source"|"destination"|"via"|"data", string[]> regular expressions
---@field traced? string prefixes besides the digipeater's, with commas between them
---@field untraced? string likewise
---@field rate? number[] packets a minute, and in a burst
---@field sender_rate? number[] the same for each callsign

---@class digi.AprxDigipeater
---@field transmitter string
---@field sources digi.AprxSource[]
---@field aliases? digi.PatternList
---@field traced? string prefixes, with commas between them
---@field untraced? string
---@field max_requested? integer
---@field max_done? integer
---@field rate? number[]
---@field sender_rate? number[]

local function innermost_source(p)
  local inner = p.info:byte(1) == 125 and p:inner()
  return inner and innermost_source(inner) or p.source
end

-- Adds token buckets to a list. Each returns a function that takes a token, or nil and a drop if it is empty.
local function add_buckets(list, options)
  for _, name in ipairs { "rate", "sender_rate" } do
    local rate = options[name]
    if rate then
      local average, burst = type(rate) == "table" and rate[1], type(rate) == "table" and rate[2]
      if type(average) ~= "number" or type(burst) ~= "number" or average <= 0 or burst < 1 then
        error(name .. " is packets a minute and packets in a burst, such as { 60, 120 }", 0)
      end
      local levels = recent.new(SENDERS)
      local drop = digi.drop(string.format("over the %s of %g a minute", name, average))
      list[#list + 1] = function(p)
        local key, now = name == "rate" or innermost_source(p), digi.uptime()
        local old = levels:get(key)
        local tokens = old and math.min(burst, old.tokens + (now - old.time) * average / 60) or burst
        if tokens < 1 then
          return nil, drop
        end
        return function() levels:set(key, { tokens = tokens - 1, time = now }) end
      end
    end
  end
  return list
end

-- Takes a token from every bucket, or from none and returns the drop.
local function over_rate(buckets, p)
  local takes = {}
  for i, bucket in ipairs(buckets) do
    local take, drop = bucket(p)
    if not take then
      return drop
    end
    takes[i] = take
  end
  for _, take in ipairs(takes) do
    take()
  end
end

-- The texts that each kind of `reject` looks at. Every used address has its star.
local PARTS = {
  source = function(p) return { p.source } end,
  destination = function(p) return { p.dest } end,
  data = function(p) return { p.info } end,
  via = function(p)
    local path = {}
    for i, address in ipairs(p.path) do
      path[i] = i <= p.used and address .. "*" or address
    end
    return path
  end,
}

local function rejection(part, text)
  local matches, drop = digi.regex(text), digi.drop("its " .. part .. " matches " .. text)
  return function(p)
    for _, subject in ipairs(PARTS[part](p)) do
      if matches(subject) then
        return drop
      end
    end
  end
end

-- The rules that drop what a source does not pass on.
local function screens(source)
  local list = {}
  local reject = digi.fields("reject", source.reject, "source", "destination", "via", "data")
  for _, part in ipairs { "source", "destination", "via", "data" } do
    for _, text in ipairs(type(reject[part]) == "table" and reject[part] or { reject[part] }) do
      list[#list + 1] = rejection(part, text)
    end
  end
  if source.filter then
    local allow = filter.allow(source.filter)
    list[#list + 1] = function(p) return hops.is_aprs(p) and allow(p) end
  end
  return list
end

-- Returns a function that gives the packet for the transmitter, or nil and perhaps a drop.
local function link(digipeater, shared_buckets, source)
  local transmitter = digi.port(digipeater.transmitter).name
  local rewrite, drops = hops.new(digipeater, source), screens(source)
  local buckets = add_buckets({ unpack(shared_buckets) }, source)
  local wait = source.viscous or 0
  if type(wait) ~= "number" or wait < 0 or wait > 25 then
    error("viscous must be 0 to 25 seconds", 0)
  end
  return function(p)
    local out, drop = rewrite(p:to(transmitter))
    if not out then
      return nil, drop
    end
    for _, screen in ipairs(drops) do
      drop = drop or screen(p)
    end
    drop = drop or over_rate(buckets, p)
    if drop then
      return nil, drop
    end
    return wait > 0 and out:delay(wait, { viscous = true }) or out
  end
end

---One rule for all digipeaters, since several may repeat the same packet.
---@param list digi.AprxDigipeater[]
---@return digi.RouteFunction
function aprx.digipeaters(list)
  if type(list) ~= "table" or not list[1] then
    error('aprx.digipeaters wants a list, such as { { transmitter = "1", sources = { { port = "1" } } } }', 0)
  end
  local links = {}
  for _, digipeater in ipairs(list) do
    digi.fields("a digipeater", digipeater, "transmitter", "sources", "aliases", "traced", "untraced",
      "max_requested", "max_done", "rate", "sender_rate")
    if not digipeater.transmitter or type(digipeater.sources) ~= "table" then
      error("a digipeater needs a transmitter and a list of sources", 0)
    end
    local buckets = add_buckets({}, digipeater)
    for _, source in ipairs(digipeater.sources) do
      digi.fields("a source", source, "port", "direct_only", "viscous", "filter", "reject", "traced", "untraced",
        "rate", "sender_rate")
      local port = digi.port(source.port or error("a source needs a port", 0)).name
      links[port] = links[port] or {}
      table.insert(links[port], link(digipeater, buckets, source))
    end
  end

  return function(p)
    local copies, refusal = {}, nil
    for _, relay in ipairs(p:due() and links[p.port] or {}) do
      local out, drop = relay(p)
      copies[#copies + 1], refusal = out, refusal or drop
    end
    return copies[1] and copies or refusal
  end
end

return aprx
