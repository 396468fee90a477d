-- Reads the objects and bulletins of the add-on announce from its options.

local setting = require "digi.setting"
local timed = require "digi.services.timed"

---@class digi.Notice plain data, so that it can be kept over a reload
---@field id string what receivers know it by
---@field object string? the name, if it is an object
---@field body string all of a bulletin, or what follows an object's time
---@field route { ports: string[], dest: string?, path: string? }
---@field first number the first gap, in seconds
---@field longest number
---@field expires number?

local SHARED = { "ports", "dest", "path", "first_interval", "interval", "expires" }
local MAX_COMMENT, MAX_BULLETIN = 43, 67

-- Days since 1970 of a date in the Gregorian calendar; os.time knows only local time.
local function days(year, month, day)
  year, month = month <= 2 and year - 1 or year, (month + 9) % 12
  return 365 * year + math.floor(year / 4) - math.floor(year / 100) + math.floor(year / 400)
    + math.floor((153 * month + 2) / 5) + day - 719469
end

local function read_time(text)
  local y, m, d, hour, minute, second, zone =
    tostring(text):upper():match("^(%d%d%d%d)%-(%d%d)%-(%d%d)[T ](%d%d):(%d%d):?(%d?%d?)(.*)$")
  local sign, zone_hours, zone_minutes = (zone == "Z" and "+00:00" or zone or ""):match("^([+-])(%d%d):(%d%d)$")
  local time = sign and days(tonumber(y), tonumber(m), tonumber(d)) * 86400 + hour * 3600 + minute * 60
  if not time or os.date("!%Y%m%d%H%M", time) ~= y .. m .. d .. hour .. minute then
    error("expires must be a date and time with its zone, such as 2026-06-21T18:00:00Z", 0)
  end
  return time + (tonumber(second) or 0) - (sign .. "1") * (zone_hours * 3600 + zone_minutes * 60)
end

local function text_field(item, name, least, most, default)
  local text = setting.field(item, name, "string", default)
  if #text < least or #text > most or text:find("[%c|~]") then
    error(("%s must be one line of %d to %d bytes without | and ~; it has %d"):format(name, least, most, #text), 0)
  end
  return text
end

local function object(item)
  local name, position = text_field(item, "name", 1, 9), item.position
  if name:find("[\128-\255]") or name:find("^ ") then
    error("name must be ASCII, and not start with a space", 0)
  elseif type(position) == "table" and #position == 2 then
    position = type(position[1]) == "string" and table.concat(position, " ")
      or { latitude = position[1], longitude = position[2] }
  elseif type(position) ~= "string" then
    error("position must be degrees north and east, such as [48.15, 16.35]", 0)
  end
  local place = digi.encode_position(position, { symbol = setting.field(item, "symbol", "string", "/.") })
  name = ("%-9s"):format(name)
  return { id = "object " .. name:match("^.*%S"), object = name,
    body = place .. text_field(item, "comment", 0, MAX_COMMENT, "") }
end

local function bulletin(item)
  local line, group = tostring(item.line or 1):upper(), text_field(item, "group", 0, 5, ""):upper()
  local text = text_field(item, "text", 1, MAX_BULLETIN)
  if not (line:find("^%d$") or line:find("^%u$") and group == "") or group:find("%W") then
    error("line must be a digit, or without a group a letter, and group up to 5 letters and digits", 0)
  elseif text:find("{", 1, true) then
    error("text may not hold a {, which starts a message's id", 0)
  end
  local to = "BLN" .. line .. group
  return { id = "bulletin " .. to, body = (":%-9s:%s"):format(to, text) }
end

local KINDS = {
  { "objects", object, { "name", "position", "symbol", "comment", unpack(SHARED) } },
  { "bulletins", bulletin, { "line", "group", "text", unpack(SHARED) } },
}

--- The notices, checked.
---@param options table
---@return digi.Notice[]
return function(options)
  local notices, taken = {}, {}
  for _, kind in ipairs(KINDS) do
    setting.each(options, kind[1], kind[3], function(item)
      local notice = kind[2](item)
      if taken[notice.id] then
        error(notice.id .. " is there twice, and receivers would show only one", 0)
      end
      notice.route = {
        ports = setting.outlets(item.ports or options.ports),
        dest = item.dest, path = item.path or options.path,
      }
      timed.sender(notice.route)
      notice.longest = setting.seconds(item, "interval", options.interval, 30)
      notice.first = math.min(setting.seconds(item, "first_interval", options.first_interval, 30), notice.longest)
      notice.expires = item.expires and read_time(item.expires)
      notices[#notices + 1], taken[notice.id] = notice, true
    end)
  end
  return notices
end
