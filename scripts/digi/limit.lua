-- Rules that drop a packet when there is too much: from one station, on the channel, or in its path.

local filter = require "digi.filter"
local recent = require "digi.recent"
local tests = require "digi.filter.tests"
local wide = require "digi.wide"

local limit = {}

local SOURCES = 2000

local function positive(value, name)
  if type(value) ~= "number" or value <= 0 then
    error(name .. " must be a number above 0", 0)
  end
  return value
end

---@class digi.Window
---@field full fun(key: any): boolean whether `key` has had its share
---@field add fun(key: any) counts one more

---Counts events by key over a sliding window.
---@param count integer
---@param seconds number
---@return digi.Window
function limit.window(count, seconds)
  if count == limit then
    error("write limit.window with a dot, not a colon", 0)
  end
  local times, window = recent.new(SOURCES), {}
  -- Both may also be called with a colon, as the methods of digi.recent are.
  function window.full(key, after_colon)
    if key == window and after_colon ~= nil then
      key = after_colon
    end
    local list = times:get(key)
    return list ~= nil and #list >= count and digi.uptime() - list[1] < seconds
  end
  function window.add(key, after_colon)
    if key == window and after_colon ~= nil then
      key = after_colon
    end
    local list = times:get(key) or {}
    list[#list + 1] = digi.uptime()
    if #list > count then
      table.remove(list, 1)
    end
    times:set(key, list)
  end
  return window
end

---@class digi.RateOptions
---@field packets integer how many repeats a source gets ...
---@field seconds number ... in this time
---@field match? digi.Filter which packets count; all if left out
---@field by_type? boolean gives each kind of packet an allowance of its own

---Limits the repeats for each source. Only what is repeated on the air counts, and once however many ports send it.
---@param options digi.RateOptions
---@return digi.DropFunction
function limit.rate(options)
  options = digi.fields("limit.rate", options, "packets", "seconds", "match", "by_type")
  local window = limit.window(positive(options.packets, "packets"), positive(options.seconds, "seconds"))
  local matches = options.match and filter.new(options.match)
  local drop = digi.drop(string.format("over its limit of %d in %g s", options.packets, options.seconds))

  -- What the rule has let pass and the station has not yet sent, by source and content.
  local passed = recent.new(256)
  digi.on("sent", function(p, origin)
    local packet = origin == "repeat" and p.medium == "radio" and p.source .. ":" .. p.info
    local key = packet and passed:get(packet)
    if key then
      passed:set(packet, nil)
      window.add(key)
    end
  end)

  return function(p)
    if p.type ~= "UI" or matches and not matches(p) then
      return
    end
    local key = options.by_type and p.source .. " " .. tests.content(p).kind or p.source
    if window.full(key) then
      return drop
    end
    passed:set(p.source .. ":" .. p.info, key)
  end
end

local is_message = tests.type { "message" }

local function expendable(p)
  return not p.direct and not is_message(p)
end

---@class digi.LoadOptions
---@field percent number the channel's load over five minutes from which to shed
---@field match? digi.Filter what to shed; if left out, all that is not heard direct, but messages
---@field port? string whose load counts; the port that heard the packet if left out

---Sheds packets while the channel is busy.
---@param options digi.LoadOptions
---@return digi.DropFunction
function limit.load(options)
  options = digi.fields("limit.load", options, "percent", "match", "port")
  local threshold = positive(options.percent, "percent")
  local matches = filter.new(options.match or expendable)
  local port = options.port and digi.port(options.port).name
  return function(p)
    if matches == expendable and p.direct then -- which is quicker to find out than the load
      return
    end
    local percent = digi.port(port or p.port).load * 100
    if percent >= threshold and matches(p) then
      return digi.drop(string.format("the channel is %d%% busy", percent))
    end
  end
end

local NO_HOP = digi.patterns("NOGATE,RFONLY")

---Drops a packet whose hops, made and still asked for, add up to more than `most`.
---@param most integer
---@return digi.DropFunction
function limit.hops(most)
  positive(most, "the number of hops")
  return function(p)
    if not p:due() then
      return
    end
    local path, total = p.path, p.hops
    for i = p.used + 1, #path do
      local _, asked, left = wide.parse(path[i])
      total = total + (left or NO_HOP:match(path[i]) and 0 or 1)
      -- Untraced hops show only in the count: a first WIDE7-2 has made five, of which p.hops knows one.
      if i == 1 and left and not p.direct then
        total = total + asked - left - 1
      end
    end
    if total > most then
      return digi.drop(string.format("its path has %d hops; the limit is %d", total, most))
    end
  end
end

return limit
