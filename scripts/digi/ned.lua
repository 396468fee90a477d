-- DIGI_NED's routing. Each function is a keyword of its ini file, with the same arguments:
--
--   ned.digipeat("all", "WIDE2-2", "all", "swap", "DIGI_CALL,WIDE2-1")
--   digi.route(ned.route)
--
-- docs/moving-over/from-digi_ned.md describes them. The lines may stand anywhere in the rules file.

local legacy = require "digi.legacy"
local lists = require "digi.ned.lists"
local operations = require "digi.ned.operations"
local router = require "digi.ned.router"

local ned = {}

---@alias digi.ned.Ports string|integer|string[] "all", or names with commas
---@alias digi.ned.Patterns string|string[] callsign patterns with commas; DIGI_CALL and DIGI_DEST are filled in

local function declare(keyword, patterns)
  return { rule = digi.rule(keyword .. " " .. table.concat(legacy.list(patterns, "the patterns"), ",")) }
end

-- A list that is written as several arguments would silently lose all but its first item.
local function no_more(extra)
  if extra ~= nil then
    error('too many arguments; a list is one text with commas, such as "DIGI_CALL,WIDE2-1"', 0)
  end
end

local function add_rule(keyword, from, patterns, to, ssid, operation, calls)
  local line = declare(keyword, patterns)
  local names = legacy.list(to, "the ports to send on")
  local word = #names == 1 and names[1]:lower()
  line.allbut = word == "allbut"
  line.ports = digi.port_list(word ~= "all" and not line.allbut and names or nil)
  line.ssid = ssid
  line.operation = operations.compile(operation, calls, ssid ~= nil)
  router[keyword]:add(from, patterns, line)
end

---@alias digi.ned.Rule fun(from: digi.ned.Ports, patterns: digi.ned.Patterns, to: digi.ned.Ports,
---  operation?: string, calls?: string)
---@return digi.ned.Rule
local function path_rule(keyword)
  return function(from, patterns, to, operation, calls, extra)
    no_more(extra)
    add_rule(keyword, from, patterns, to, nil, operation, calls)
  end
end

---@alias digi.ned.DestinationRule fun(from: digi.ned.Ports, patterns: digi.ned.Patterns, to: digi.ned.Ports,
---  ssid: integer, operation?: string, calls?: string)
---@return digi.ned.DestinationRule
local function destination_rule(keyword)
  return function(from, patterns, to, ssid, operation, calls, extra)
    no_more(extra)
    add_rule(keyword, from, patterns, to, legacy.number(ssid, "the new SSID", 15), operation, calls)
  end
end

local guarded = {}

-- The lists hold for every rule of the script, wherever it stands. A script without them pays nothing.
local function guard(keyword)
  if not next(guarded) then
    digi.route_first("DIGI_NED's lists", router.check_lists)
  end
  if keyword == "via_block" and not guarded[keyword] then
    digi.on("send", router.check_output)
  end
  guarded[keyword] = true
end

---@return fun(ports: digi.ned.Ports, patterns: digi.ned.Patterns)
local function port_list(keyword)
  return function(ports, patterns, extra)
    no_more(extra)
    router[keyword]:add(ports, patterns, declare(keyword, patterns))
    guard(keyword)
  end
end

---@return fun(patterns: digi.ned.Patterns)
local function station_list(keyword)
  return function(patterns, extra)
    no_more(extra)
    for _, pattern in ipairs(lists.calls(patterns, "the patterns")) do
      table.insert(router[keyword], pattern)
    end
  end
end

---A rule for the due address.
ned.digipeat = path_rule "digipeat"
---A rule for the due address, if it is the first of the path.
ned.digifirst = path_rule "digifirst"
---A rule for the due address, if it is not the first.
ned.diginext = path_rule "diginext"
---A rule for the last address of a path that is used up.
ned.digiend = path_rule "digiend"
---A rule for the destination of a packet with no path.
ned.digito = destination_rule "digito"
---A rule for the destination of a packet whose path is all unused.
ned.digissid = destination_rule "digissid"

---Sources that are not repeated from these ports.
ned.block = port_list "block"
---Digipeaters whose packets are repeated neither from nor to these ports.
ned.via_block = port_list "via_block"
---The only destinations that are repeated from these ports.
ned.allow_to = port_list "allow_to"
---The only sources that are repeated from these ports.
ned.allow_from = port_list "allow_from"

---Skipped addresses that stay in a preempted path.
ned.preempt_keep = station_list "preempt_keep"
---Exceptions to preempt_keep.
ned.preempt_never_keep = station_list "preempt_never_keep"

---Makes a later address that matches the due one, before the rules see the packet.
---@param from digi.ned.Ports
---@param patterns digi.ned.Patterns
---@param call? string stands in for that address
function ned.preempt(from, patterns, call)
  call = call and legacy.address(table.concat(lists.calls(call, "the call"), ","))
  router.preempt:add(from, patterns, { call = call })
end

---Ports on which a packet that was not heard direct loses its unused addresses. In the ini file this is "local".
---@param ports digi.ned.Ports
function ned.local_ports(ports, ...)
  no_more(...)
  for _, name in ipairs(lists.ports(ports)) do
    router.is_local[name] = true
  end
end

---First characters of packets that digito and digissid leave alone.
---@param characters string
function ned.ssid_ignore_prefix(characters)
  if type(characters) ~= "string" then
    error('the characters must be text, such as "~"', 0)
  end
  router.ssid_ignore_prefix = characters
end

---0 relays frames of any length and most types. 1, the default, cuts long packets, and 2 drops them.
---@param mode integer
function ned.kenwood_mode(mode)
  router.kenwood_mode = legacy.number(mode, "the mode", 2)
end

---Whether OpenTRAC frames are repeated.
---@param enabled boolean
function ned.opentrac_enable(enabled)
  router.opentrac = legacy.flag(enabled, "opentrac_enable")
end

---The rule that carries out all the lines: digi.route(ned.route). It passes on what no line takes.
---@type digi.RouteFunction
ned.route = router.route

---The hook that applies kenwood_mode to the station's own packets: digi.on("send", ned.limit_length).
---@type fun(p: digi.Packet, origin: string): any
ned.limit_length = router.limit_length

-- The add-on ned keeps blocked stations off its heard list.
digi.on("ned.blocked", function(station) return router.block:first(station.port, station.call) ~= nil end)
-- It answers a general query that passed the lists, even if that could not be relayed.
digi.on("ned.unsent", router.was_unsent)

return legacy.strict(ned, "digi.ned")
