-- The routing of the UIDIGI firmware. docs/moving-over/from-uidigi.md describes the functions:
--
--   uidigi.trace("WIDE", { mark = true })
--   digi.route(uidigi.route)
--
-- The lines may stand anywhere in the rules file. Their order does not matter.

local legacy = require "digi.legacy"

local uidigi = {}

local MAX_PATH, MAX_HOPS = 8, 7
local APRS = 0xf0
local DIRECTIONS = { [0] = "north", "south", "east", "west" }

local frames = { ui_only = false, pid = APRS }
-- Each of these leads from an address, or a call without SSID, to the line that names it.
local aliases, generics, ignored_calls, ignored_addresses, traced, flooded = {}, {}, {}, {}, {}, {}
local by_ssid, preemption

-- For [addons.terminal]: the settings under the names of UIDIGI's console, and the budlist, which it may replace.
local console, budlist, budlist_replaced = {}, {}, false
digi.on("terminal.settings", function() return console end)
digi.on("terminal.budlist", function(replaced)
  budlist_replaced = replaced
  return budlist
end)

local function show(name, list)
  local text = table.concat(list, ",")
  console[name] = (console[name] and console[name] .. "," or "") .. (text ~= "" and text or "(none)")
end

-- The flags as the bits of a number, lowest first.
local function bits(...)
  local number = 0
  for i = 1, select("#", ...) do
    number = number + (select(i, ...) and 2 ^ (i - 1) or 0)
  end
  return number
end

local function addresses(value)
  local list = legacy.list(value or "", "the addresses")
  for i, text in ipairs(list) do
    list[i] = legacy.address(text)
  end
  return list
end

-- Reads options that are all true or false, and adds the line's name in the log.
local function flags(keyword, subject, options, defaults)
  local names, line = {}, {}
  for name in pairs(defaults) do
    names[#names + 1] = name
  end
  options = digi.fields("uidigi." .. keyword, options, unpack(names))
  for name, default in pairs(defaults) do
    line[name] = legacy.flag(options[name], name, default)
  end
  line.rule = digi.rule(keyword .. " " .. table.concat(legacy.list(subject, "the addresses"), ","))
  return line
end

---Which frames are repeated. A pid of 0 is any.
---@param options { ui_only?: boolean, pid?: integer }
function uidigi.frames(options)
  options = digi.fields("uidigi.frames", options, "ui_only", "pid")
  frames = {
    ui_only = legacy.flag(options.ui_only, "ui_only", false),
    pid = legacy.number(options.pid or APRS, "pid", 255),
    rule = digi.rule("frames"),
  }
  console.UIONLY, console.UIPID = bits(frames.ui_only), frames.pid
end

---Sources to ignore. A call without an SSID stands for all its SSIDs.
---@param calls string|string[]
function uidigi.budlist(calls, ...)
  if ... then
    error('too many arguments; a list is one text with commas, such as "N0BAD,N0ODD-2"', 0)
  end
  local line = { rule = digi.rule("budlist") }
  for _, call in ipairs(legacy.list(calls, "the calls")) do
    local list = call:find("-", 1, true) and ignored_addresses or ignored_calls
    list[legacy.address(call)], budlist[#budlist + 1] = line, call:upper()
  end
end

---A second name of the station. With drop_source, packets from that name are taken for its own.
---@param name string
---@param options? { substitute?: boolean, drop_source?: boolean } both true if left out
function uidigi.alias(name, options)
  local line = flags("alias", name, options, { substitute = true, drop_source = true })
  for _, address in ipairs(addresses(name)) do
    aliases[address] = line
  end
  show("DIGIALIAS", addresses(name))
end

---Addresses that get exactly one hop. They come before trace and flood.
---@param calls string|string[]
---@param options? { substitute?: boolean } true if left out
function uidigi.generic(calls, options)
  local line = flags("generic", calls, options, { substitute = true })
  for _, address in ipairs(addresses(calls)) do
    generics[address] = line
  end
  show("UIDIGI", addresses(calls))
  console.UIDCSB = bits(line.substitute)
end

---@class digi.uidigi.CountOptions
---@field accept_zero? boolean repeat an address that is unused though its count is 0
---@field insert? boolean put the own call before the address; flood only, since trace always does
---@field mark? boolean mark the address used when its count reaches 0
---@field replace? boolean put the own call in its place then

local function add_prefix(list, prefix, line)
  for n = 1, MAX_HOPS do
    list[legacy.address(prefix .. n)] = line
  end
end

---Counts PREFIXn-N down, and inserts the own call.
---@param prefix string
---@param options? digi.uidigi.CountOptions
function uidigi.trace(prefix, options)
  local line = flags("trace", prefix, options, { accept_zero = false, mark = false, replace = false })
  line.insert = true
  add_prefix(traced, prefix, line)
  show("UITRACE", { prefix })
  console.UITRFL = bits(line.accept_zero, line.mark, line.replace)
end

---Counts PREFIXn-N down.
---@param prefix string
---@param options? digi.uidigi.CountOptions
function uidigi.flood(prefix, options)
  local defaults = { accept_zero = false, insert = false, mark = false, replace = false }
  local line = flags("flood", prefix, options, defaults)
  add_prefix(flooded, prefix, line)
  show("UIFLOOD", { prefix })
  console.UIFLDFL = bits(line.accept_zero, line.insert, line.mark, line.replace)
end

---Routes packets with no path by the SSID of their destination. With ui_view = false, not those that start with "~".
---@param options? { north?: string, south?: string, east?: string, west?: string, ui_view?: boolean }
function uidigi.ssid_routing(options)
  options = digi.fields("uidigi.ssid_routing", options, "north", "south", "east", "west", "ui_view")
  by_ssid = { ui_view = legacy.flag(options.ui_view, "ui_view", true), rule = digi.rule("SSID routing") }
  for _, direction in pairs(DIRECTIONS) do
    by_ssid[direction] = addresses(options[direction])
    show(direction:sub(1, 1):upper() .. "PATH", by_ssid[direction])
  end
  console.UISSID, console.UIMSG = 1, bits(by_ssid.ui_view)
end

---Skips to one of these calls, with any SSID, when it is further on in the path, and appends `add`.
---@param calls string|string[]
---@param options? { own_call?: boolean, add?: string } own_call looks for the station's call too
function uidigi.preempt(calls, options)
  options = digi.fields("uidigi.preempt", options, "own_call", "add")
  preemption = {
    calls = {}, add = addresses(options.add), own_call = legacy.flag(options.own_call, "own_call", false),
    rule = digi.rule("preempt"),
  }
  for _, address in ipairs(addresses(calls)) do
    preemption.calls[legacy.split(address)] = true
  end
  show("PREEMPTCALLS", addresses(calls))
  show("PREEMPTADD", preemption.add)
  console.PREEMPT = bits(preemption.own_call, true)
end

local function budlisted(source)
  return not budlist_replaced and (ignored_addresses[source] or ignored_calls[legacy.split(source)])
end

local function screen(p)
  local source = p.source
  if frames.ui_only and p.type ~= "UI" then
    return digi.drop("only UI frames are repeated", { rule = frames.rule })
  elseif frames.pid ~= 0 and p.pid and p.pid ~= frames.pid then
    return digi.drop("only PID " .. frames.pid .. " is repeated", { rule = frames.rule })
  elseif budlisted(source) then
    return digi.drop(source .. " is on the budlist", { rule = budlisted(source).rule })
  elseif aliases[source] and aliases[source].drop_source then
    return digi.drop("it comes from the station's alias", { rule = aliases[source].rule })
  end
end

local function route_by_ssid(p)
  local dest, ssid = legacy.split(p.dest)
  if not by_ssid or ssid == 0 or not by_ssid.ui_view and p.info:find("^~") then
    return nil
  elseif ssid <= MAX_HOPS then
    return p:with { dest = legacy.join(dest, ssid - 1) }:new(digi.call):because("SSID counted down", by_ssid.rule)
  end
  local direction = DIRECTIONS[ssid % 4]
  if #by_ssid[direction] == 0 then
    return digi.drop("there is no path to the " .. direction, { rule = by_ssid.rule })
  end
  local onward = ssid >= 12 and { "WIDE" } or {}
  return p:with { dest = dest }:new(digi.call, by_ssid[direction], onward):because(direction, by_ssid.rule)
end

local function preempted(p)
  local path = p.path
  for i = p.used + 2, #path do
    if preemption.calls[legacy.split(path[i])] or preemption.own_call and path[i] == digi.call then
      return p:replace({ unpack(path, i) }, preemption.add, { mark = 0 }):because("preempted", preemption.rule)
    end
  end
end

local function count_down(p, line, base, left)
  if left > MAX_HOPS or left == 0 and not line.accept_zero then
    return nil
  elseif left <= 1 and line.replace then
    return p:swap(digi.call)
  elseif left == 0 then
    return p:keep()
  end
  local address, mark = legacy.join(base, left - 1), left == 1 and line.mark and 1 or 0
  if line.insert and #p.path < MAX_PATH then
    return p:swap(digi.call, address, { mark = mark + 1 })
  end
  return p:swap(address, { mark = mark })
end

local function take_hop(p, ui)
  local due = p:due()
  if due == digi.call then
    return p:keep():because("the own call is due")
  end
  local line = aliases[due] or ui and generics[due]
  if line then
    return (line.substitute and p:swap(digi.call) or p:keep()):because(due .. " gets one hop", line.rule)
  end
  local base, left = legacy.split(due)
  line = ui and (traced[base] or flooded[base])
  local out = line and count_down(p, line, base, left)
  return out and out:because(due .. " counted down", line.rule)
end

---The rule that carries out all the lines: digi.route(uidigi.route). It passes on what no line takes.
---@param p digi.Packet
---@return digi.Verdict
function uidigi.route(p)
  if p.medium ~= "radio" then
    return nil
  end
  local drop, ui = screen(p), p.type == "UI"
  if drop then
    return drop
  elseif not p:due() then
    return ui and p.used == 0 and route_by_ssid(p)
  end
  local skipped = ui and preemption and preempted(p)
  return take_hop(skipped or p, ui) or skipped
end

---Answers ?APRS? with the first beacon of digid.toml, on the port that heard it.
---@param options? { once_in?: number } seconds in which a port answers only once
function uidigi.answer_query(options)
  options = digi.fields("uidigi.answer_query", options, "once_in")
  local pause, answered = legacy.number(options.once_in or 0, "once_in", 86400), {}
  if not digi.beacons()[1] then
    error("there is no beacon to answer with; add one to digid.toml, or remove this line", 0)
  end
  digi.on("heard", function(p)
    local now, last = digi.uptime(), answered[p.port]
    if p.medium == "radio" and p.type == "UI" and p.info:find("^%?APRS%?") and not screen(p)
      and p.source ~= digi.call and not (last and now - last < pause) then
      local beacon = digi.beacons()[1]
      answered[p.port] = now
      digi.send(beacon.info, { ports = p.port, dest = beacon.dest, path = beacon.path })
    end
  end)
end

return legacy.strict(uidigi, "digi.uidigi")
