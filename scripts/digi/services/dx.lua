-- DIGI_NED's DX: the distances in its heard list, their announcement, and the query dx.

local distance = require "digi.services.distance"
local heard = require "digi.services.heard"
local setting = require "digi.setting"
local ports = require "digi.services.ports"
local spot = require "digi.spot"
local timed = require "digi.services.timed"

local Dx = {}
Dx.__index = Dx

local NO_MAX = 32767

local function read_levels(options)
  local levels = {}
  setting.each(options, "dx_level", { "ports", "min", "max", "hours" }, function(item)
    local level = {
      min = setting.field(item, "min", "number") * 10,
      max = setting.field(item, "max", "number", NO_MAX) * 10,
      hours = setting.field(item, "hours", "number"),
    }
    for _, name in ipairs(digi.port_list(item.ports)) do
      levels[name] = levels[name] or { highest = 0 }
      levels[name].highest = math.max(levels[name].highest, level.max)
      table.insert(levels[name], level)
    end
  end)
  return levels
end

local function check(options)
  if not distance.UNITS[options.dx_metric] then
    digi.bad_option("dx_metric", 'must be "km", "mi" or "nm"')
  end
  for _, hours in ipairs(options.dx_times) do
    if hours ~= "all" and (type(hours) ~= "number" or hours < 0) then
      digi.bad_option("dx_times", 'must be a list of hours and "all", such as ["all", 24, 1]')
    end
  end
  for port, name in pairs(options.dx_portname) do
    if not ports.numbers[port] or type(name) ~= "string" then
      digi.bad_option("dx_portname", 'must give radio ports a text each, such as { 1 = "144.800" }')
    end
  end
end

--- Reads the dx_ options.
---@param options table
function Dx.new(options)
  check(options)
  local senders = setting.each(options, "dx_path", { "ports", "dest", "path" }, timed.sender)
  return setmetatable({ options = options, levels = read_levels(options), senders = senders }, Dx)
end

-- The farthest and the second farthest of a port, perhaps of the last hours only, and perhaps but one.
local function farthest(port, hours, except)
  local since, first, second = digi.uptime() - (hours or math.huge) * 3600, nil, nil
  for _, entry in ipairs(heard.find(port)) do
    if entry.tenths and entry.uptime >= since and entry ~= except then
      if not first or entry.tenths > first.tenths then
        first, second = entry, first
      elseif not second or entry.tenths > second.tenths then
        second = entry
      end
    end
  end
  return first, second
end

local function is_dx(entry, levels)
  for _, level in ipairs(levels) do
    if entry.tenths >= level.min and entry.tenths <= level.max then
      local rival = farthest(entry.port, level.hours, entry)
      if not rival or entry.tenths > rival.tenths then
        return true
      end
    end
  end
  return false
end

-- Notes an announcement, unless the same was made a short while ago.
local function is_news(info, keep_time)
  local recent, now = {}, digi.uptime()
  for old, at in pairs(digi.memory.get("dx") or {}) do
    recent[old] = now < at + keep_time and at or nil
  end
  if recent[info] then
    return false
  end
  recent[info] = now
  digi.memory.set("dx", recent)
  return true
end

--- Takes the distance from a packet that was heard direct, and announces its sender if that is DX.
---@param p table
---@param entry services.Heard
function Dx:heard(p, entry)
  local levels, unit = self.levels[p.port], self.options.dx_metric
  if not levels then
    return
  end
  local tenths, bearing = distance.of(p, unit)
  if tenths and tenths <= levels.highest then
    entry.tenths, entry.bearing = tenths, bearing
  end
  if not entry.tenths or not is_dx(entry, levels) then
    return
  end
  local name = self.options.dx_portname[p.port] or "Port" .. entry.port
  local how_far = ("%3d%s"):format(math.floor(entry.tenths / 10), unit)
  local info = spot.format {
    by = digi.call, band = name, call = entry.call, bearing = entry.bearing, distance = how_far,
  }
  if is_news(info, self.options.dx_keep_time) then
    for _, send in ipairs(self.senders) do
      send(info)
    end
  end
end

local function best(port, hours, unit)
  local first, second = farthest(port, hours)
  if not first then
    return ("DX-P%d %s"):format(port, hours and ("no rx in last %dh"):format(hours) or "empty DX list!")
  end
  local span = hours and ("%2dh"):format(hours) or "all"
  return ("DX P%d of %s %7.1f %s %-9s"):format(port, span, first.tenths / 10, unit, first.call)
    .. (second and "   " .. second.call or "")
end

local function of_call(call, unit)
  local found = heard.find(0, call)
  for _, entry in ipairs(found) do
    if entry.tenths then
      return ("%9s   %7.1f %s  bearing %03d degrees"):format(call, entry.tenths / 10, unit, entry.bearing)
    end
  end
  return (found[1] and 'Unknown pos:"%s"' or 'Not found:  "%s"'):format(call)
end

--- Answers "dx" with an argument.
---@param q table
---@param args string
---@return any
function Dx:answer(q, args)
  local unit = self.options.dx_metric
  return heard.port_or_call(q, "dx", args, function(port)
    local replies = {}
    for i, hours in ipairs(self.options.dx_times) do
      replies[i] = best(port, hours ~= "all" and hours or nil, unit)
    end
    return replies
  end, function(call) return of_call(call:upper(), unit) end)
end

return Dx
