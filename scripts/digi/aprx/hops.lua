-- What aprx does to a path. In KEYn-N, n hops were requested and n - N are done.

local hops = {}

local MAX_PATH = 8
local DEFAULT_LIMIT = 4

-- The keys that also stand for one hop without a number.
local BARE = { WIDE = true, TRACE = true, RELAY = true }

---Whether a frame is UI with no layer 3, as APRS is.
---@param p digi.Packet
---@return boolean
function hops.is_aprs(p)
  return p.type == "UI" and p.pid == 240
end

-- Enters every KEYn-N of "WIDE,SP" in `known`.
local function add_keys(known, keys, traced)
  if type(keys or "") ~= "string" then
    error('traced and untraced are prefixes with commas between them, such as "WIDE,SP"', 0)
  end
  for key in (keys or ""):upper():gmatch("[^, ]+") do
    if #key > 5 or key:find("%W") then
      error("a prefix is 1 to 5 letters or digits, not " .. key, 0)
    end
    known[key] = BARE[key] and { asked = 1, left = 1, traced = traced, rest = key }
    for asked = 1, 7 do
      for left = 1, 7 do
        local name = key .. asked
        known[name .. "-" .. left] = { asked = asked, left = left, traced = traced, rest = name .. "-" .. left - 1 }
      end
    end
  end
end

local function limit(digipeater, name)
  local value = digipeater[name] or DEFAULT_LIMIT
  if type(value) ~= "number" or value < 1 or value > 7 then
    error(name .. " must be 1 to 7", 0)
  end
  return value
end

local NOT_DIRECT = digi.drop("only what is heard direct is repeated")
local TOO_MANY = digi.drop("its path has too many hops")
local NO_ROOM = digi.drop("its path has no room for the own call")

local function count_down(p, hop)
  local last, rest = hop.left == 1, hop.rest
  if not hop.traced then
    return p:swap(rest, { mark = last and 1 or 0 }):because(p:due() .. ": counted down, untraced")
  end
  return (last and p:swap(p.own_call) or p:swap(p.own_call, rest)):because(p:due() .. ": traced")
end

-- One hop and no more: WIDE7-7 becomes ME,WIDE7-7*.
local function trap(p)
  local path = { p.own_call, unpack(p.path) }
  return p:with { path = path, used = #path }:because(p:due() .. ": too many hops, trapped")
end

---Returns a function that rewrites a packet which is bound for the transmitter, or gives nil and perhaps a drop.
---@param digipeater digi.AprxDigipeater
---@param source digi.AprxSource
---@return fun(p: digi.Packet): digi.Packet?, digi.Drop?
function hops.new(digipeater, source)
  local known = {}
  add_keys(known, digipeater.untraced, false)
  add_keys(known, source.untraced, false)
  add_keys(known, digipeater.traced, true)
  add_keys(known, source.traced, true)
  local aliases = digipeater.aliases and digi.patterns(digipeater.aliases)
  local max_requested, max_done = limit(digipeater, "max_requested"), limit(digipeater, "max_done")

  local function excessive(p, hop)
    local path, requested = p.path, 0
    for i = p.used + 1, #path do
      requested = requested + (known[path[i]] and known[path[i]].asked or 0)
    end
    return requested > max_requested or hop.left > hop.asked or hop.asked - hop.left > max_done
  end

  return function(p)
    local due = p:due()
    local named = due == p.own_call or aliases and aliases:match(due)
    local hop = not named and hops.is_aprs(p) and known[due]
    if not named and not hop then
      return nil
    end
    -- A traced hop would have left a call in the path. An untraced one shows only in the count.
    local direct = p.used == 0 and (named or hop.traced or hop.left >= hop.asked)
    if source.direct_only and not direct then
      return nil, NOT_DIRECT
    elseif p.used > max_done then
      return nil, TOO_MANY
    elseif named then
      return p:swap(p.own_call):because(due .. " is due")
    end
    local over = excessive(p, hop)
    if over and not direct then
      return nil, TOO_MANY
    elseif #p.path == MAX_PATH and (over or hop.traced) then
      return nil, NO_ROOM
    end
    return over and trap(p) or count_down(p, hop)
  end
end

return hops
