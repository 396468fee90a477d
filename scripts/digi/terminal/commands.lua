-- The commands of UIDIGI's console. Each has `show(session, argument)`, which returns text, and perhaps
-- `set(session, argument)`, which is for the sysop and returns nil or why it was refused.
local overrides = require "digi.terminal.overrides"
local phrase = require "digi.phrase"

local commands = {}

local MOST_LISTED, MOST_CALLS = 40, 8
local SHORTEST_INTERVAL, LONGEST_INTERVAL, LONGEST_TEXT = 60, 65535, 200

local all = {}

local function joined(list)
  return list[1] and table.concat(list, ",") or "(none)"
end

--- Reads "A,B C". "_" is the empty list.
---@param text string
---@return string[]? list
---@return string? reason why it is no list of addresses
function commands.addresses(text)
  local list = {}
  for word in (text == "_" and "" or text:upper():gsub("^VI?A?%s", "")):gmatch("[^%s,]+") do
    local name, ssid = word:match("^(%w+)%-(%d%d?)$")
    if #(name or word) > 6 or not (name or word):find("^[A-Z%d]+$") or tonumber(ssid or 0) > 15 then
      return nil, word .. " is not a callsign"
    end
    list[#list + 1] = word
  end
  if #list > MOST_CALLS then
    return nil, "the most is " .. MOST_CALLS .. " callsigns"
  end
  return list
end

local function listing(items, line, nothing)
  local lines = {}
  for i = 1, math.min(#items, MOST_LISTED) do
    lines[i] = line(items[i])
  end
  lines[#lines + 1] = #items > MOST_LISTED and "and " .. #items - MOST_LISTED .. " more" or nil
  return lines[1] and table.concat(lines, "\n") or nothing
end

local function clearing(name, clear)
  return function(_, argument)
    if argument ~= "_" then
      return "write " .. name .. " _ to clear the list"
    end
    return clear()
  end
end

all.MHEARD = {
  show = function()
    return listing(digi.heard.list(), function(h)
      local way = h.hops == 0 and "direct" or phrase.count(h.hops, "hop")
      return ("%-9s %s ago, %s"):format(h.call, phrase.duration(digi.now() - h.last), way)
    end, "Nobody has been heard")
  end,
  set = clearing("MHEARD", function() digi.heard.clear() end),
}

all.DUPLIST = {
  show = function()
    return listing(digi.duplicates.list(), function(d)
      return ("%s>%s %s ago"):format(d.source, d.dest, phrase.duration(d.age))
    end, "The duplicate table is empty")
  end,
  set = clearing("DUPLIST", function()
    return not digi.duplicates.clear() and "the table can be cleared only once in five minutes" or nil
  end),
}

all.DIGIPEAT = {
  show = function() return "DIGIPEAT " .. (overrides.stopped() and 0 or 1) end,
  set = function(_, argument)
    local stopped = ({ ["0"] = true, off = true, ["1"] = false, on = false })[argument:lower()]
    if stopped == nil then
      return "write DIGIPEAT 0 or DIGIPEAT 1"
    end
    overrides.set_stopped(stopped)
  end,
}

all.BUDLIST = {
  show = function() return "BUDLIST " .. joined(overrides.budlist()) end,
  set = function(_, argument)
    local list, problem = commands.addresses(argument)
    return problem or overrides.set_budlist(list)
  end,
}

-- The warnings that "digid check" would give for the same beacon in digid.toml.
local function warn_of_mistakes(session, beacon)
  local header = table.concat({ digi.call .. ">" .. beacon.dest, unpack(beacon.path) }, ",")
  local packet = digi.packet(header .. ":" .. beacon.info)
  for _, mistake in ipairs(packet and packet.mistakes or {}) do
    session:say("Warning: " .. mistake.text .. " " .. mistake.fix)
  end
end

local function is_utf8(text)
  local rest = text:gsub("[\194-\223][\128-\191]", ""):gsub("[\224-\239][\128-\191][\128-\191]", "")
  return not rest:gsub("[\240-\244][\128-\191][\128-\191][\128-\191]", ""):find("[\128-\255]")
end

-- A command for one field of the beacons. `read` turns what was typed into a value, or gives nil and the reason.
local function beacon_command(name, field, read, example)
  local function describe(n, beacon)
    return ("%s %d %s"):format(name, n, field == "path" and joined(beacon.path) or tostring(beacon[field]))
  end
  all[name] = {
    only_shows = function(argument) return argument:find("^%d+$") end,
    show = function(_, argument)
      local lines, wanted = {}, tonumber(argument:match("^%d+") or "")
      for n, beacon in ipairs(digi.beacons()) do
        lines[#lines + 1] = (wanted or n) == n and describe(n, beacon) or nil
      end
      return lines[1] and table.concat(lines, "\n") or "There is no such beacon"
    end,
    set = function(session, argument)
      local n, text = argument:match("^(%d%d?)%s+(.+)")
      local beacon = n and digi.beacons()[tonumber(n)]
      if not n then
        return ("write the beacon's number first, as in %s 1 %s"):format(name, example)
      elseif not beacon then
        return "there is no beacon " .. n .. "; a new one can be added only in digid.toml"
      elseif beacon.slot then
        return "beacon " .. n .. " has a time slot, and can be changed only in digid.toml"
      end
      local value, problem = read(text)
      if problem then
        return problem
      end
      overrides.set_beacon(tonumber(n), field, value)
      warn_of_mistakes(session, digi.beacons()[tonumber(n)])
    end,
  }
end

beacon_command("BTEXT", "info", function(text)
  if text == "_" then
    return nil, "a beacon needs a text; to stop it, set its interval to 0 with BEACON"
  elseif #text > LONGEST_TEXT or text:find("%c") then
    return nil, "the text must have at most " .. LONGEST_TEXT .. " characters, and no control characters"
  elseif not is_utf8(text) then
    return nil, "letters with accents must be in UTF-8; set that in your terminal, or leave them out"
  end
  return text
end, ">Hello")

beacon_command("BEACON", "interval", function(text)
  local seconds = digi.seconds(tonumber(text:match("^%d+$") or "") or text)
  if not seconds or seconds ~= 0 and seconds < SHORTEST_INTERVAL or seconds > LONGEST_INTERVAL then
    return nil, ("the interval must be 0, or %d to %d seconds"):format(SHORTEST_INTERVAL, LONGEST_INTERVAL)
  end
  return seconds
end, "600")

beacon_command("BDL", "path", commands.addresses, "WIDE2-1")

--- Adds a command.
---@param name string
---@param command { show?: fun(session: table, argument: string): string?, set?: function, act?: boolean }
function commands.add(name, command)
  all[name] = command
end

--- Adds a setting that can only be read.
---@param name string
---@param value string|number|fun(session: table): string|number
function commands.add_setting(name, value)
  all[name] = {
    setting = true,
    show = function(session) return name .. " " .. (type(value) == "function" and value(session) or value) end,
  }
end

--- The names of the commands for which `wanted` is true, in order.
---@param wanted fun(name: string, command: table): any
---@return string[]
function commands.names(wanted)
  local names = {}
  for name, command in pairs(all) do
    names[#names + 1] = wanted(name, command) and name or nil
  end
  table.sort(names)
  return names
end

--- The command with exactly this name.
---@param name string
---@return table?
function commands.get(name)
  return all[name]
end

--- The names that start with a word. If some of those are commands that do something, only these.
---@param word string in upper case
---@return string[]
function commands.starting(word)
  local function starts(name) return name:sub(1, #word) == word end
  local main = commands.names(function(name, c) return starts(name) and not c.setting and not c.absent end)
  return main[1] and main or commands.names(starts)
end

return commands
