-- The filter syntax of APRS-IS servers (aprs-is.net, "Server-side Filter Commands"), such as "m/50 t/m -b/N0BAD*".

local tests = require "digi.filter.tests"

local syntax = {}

local TYPES = {
  p = { "position" }, o = { "object" }, i = { "item" }, m = { "message", "bulletin" }, q = { "query" },
  s = { "status" }, t = { "telemetry" }, u = { "user-defined" }, n = { "nws" }, w = { "weather" },
}

local function numbers(args, count, example)
  local list, amount = {}, count == 1 and "one number" or count .. " numbers"
  for i = 1, math.max(count, #args) do
    list[i] = i <= count and tonumber(args[i] or "")
      or error("it needs " .. amount .. " with no unit, as in " .. example, 0)
  end
  return unpack(list)
end

local function around(call, km)
  return tests.range(tonumber(km or "") or error("it needs a call and a distance", 0), function()
    return digi.heard.get(call)
  end)
end

local function source(p)
  return p.source
end

local function addressee(p)
  local message = tests.content(p).message
  return message and message.addressee
end

-- The station that put a packet on the internet follows the q construct.
local function entry(p)
  return p.header:match(",qA%a,([^,*]+)")
end

local function objects(args)
  local names = {}
  for i, name in ipairs(args) do
    names[i] = name:gsub("|", "/"):gsub("~", "*")
  end
  return tests.name(names, function(p) return tests.content(p).name end)
end

-- Each takes the texts between the slashes.
local commands = {
  r = function(args)
    local latitude, longitude, km = numbers(args, 3, "r/49.1/-72.5/30")
    local centre = { latitude = latitude, longitude = longitude }
    digi.distance(centre, centre) -- refuses a place that is not on the earth
    return tests.range(km, function() return centre end)
  end,
  m = function(args) return tests.range((numbers(args, 1, "m/30"))) end,
  f = function(args) return around(args[1], args[2]) end,
  a = function(args) return tests.area(numbers(args, 4, "a/50/-73/49/-71")) end,
  b = function(args) return tests.name(args, source) end,
  p = function(args)
    for i, prefix in ipairs(args) do
      args[i] = prefix .. "*"
    end
    return tests.name(args, source)
  end,
  u = function(args) return tests.name(args, function(p) return p.dest end) end,
  g = function(args) return tests.name(args, addressee) end,
  e = function(args) return tests.name(args, entry) end,
  d = tests.via,
  o = objects,
  os = objects,
  q = function(args)
    return function(p)
      local construct = p.header:match(",qA(%a),")
      return construct ~= nil and args[1]:find(construct, 1, true) ~= nil
    end
  end,
  t = function(args)
    local names = {}
    for letter in args[1]:gmatch(".") do
      for _, name in ipairs(TYPES[letter] or error('"' .. letter .. '" is not one of the types poimqstunw', 0)) do
        names[#names + 1] = name
      end
    end
    return tests.all { tests.type(names), args[2] and around(args[2], args[3]) }
  end,
  s = function(args)
    local primary, alternate, overlays = args[1]:gsub("|", "/"), (args[2] or ""):gsub("|", "/"), args[3] or ""
    return function(p)
      local table_or_overlay, code = (tests.content(p).symbol or ""):match("(.)(.)")
      if table_or_overlay == "/" then
        return primary:find(code, 1, true) ~= nil
      end
      return code ~= nil and alternate:find(code, 1, true) ~= nil
        and (overlays == "" or overlays:find(table_or_overlay, 1, true) ~= nil)
    end
  end,
}

---Whether a filter can start with these letters.
---@param name string?
---@return boolean
function syntax.knows(name)
  return commands[name] ~= nil
end

---The filters that take a list of callsigns.
---@type table<string, boolean>
syntax.CALL_LISTS = { b = true, p = true, u = true, g = true, e = true, d = true }

local function warn_of_signs(word, calls)
  local sign = calls:match("[&|,;()]")
  if sign then
    digi.warn(('filter "%s": no callsign holds "%s", so that part matches nothing'):format(word:sub(1, 80), sign))
  elseif syntax.knows(calls:match("!(%l%l?)/")) then
    digi.warn(('filter "%s": in a callsign "!" stands for a digit; to exclude, use "and not"'):format(word:sub(1, 80)))
  end
end

local function command(word)
  local name, rest = word:match("^(%a+)/(.+)$")
  if not commands[name] then
    error("a filter starts with r/, m/, f/, a/, b/, p/, u/, g/, e/, d/, o/, os/, q/, t/ or s/", 0)
  elseif syntax.CALL_LISTS[name] or name == "f" then
    warn_of_signs(word, rest)
  end
  local args = {}
  for arg in (rest .. "/"):gmatch("([^/]*)/") do
    -- An empty prefix would match every call; only the lists of symbols may be empty.
    args[#args + 1] = (arg ~= "" or name == "s") and arg or nil
  end
  return commands[name](args[1] and args or error("it is empty", 0))
end

---A packet matches if it fits any plain filter and none that starts with "-". With only those, all else matches.
---@param text string
---@return digi.Test
function syntax.parse(text)
  local include, exclude = {}, {}
  for minus, word in text:gmatch("(%-?)(%S+)") do
    local ok, test = pcall(command, word)
    if not ok then
      error('filter "' .. word .. '": ' .. tostring(test):gsub("^%S+%.lua:%d+: ", ""), 0)
    end
    table.insert(minus == "" and include or exclude, test)
  end
  if #include + #exclude == 0 then
    error("the filter is empty", 0)
  end
  local included, excluded = tests.any(include), tests.any(exclude)
  return function(p)
    return (#include == 0 or included(p)) and not excluded(p)
  end
end

return syntax
