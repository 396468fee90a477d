-- An IGate. It is on when the station has an APRS-IS port, unless the configuration turns it off.

local air = require "digi.gate.air"
local allowance = require "digi.gate.allowance"
local filter = require "digi.filter"
local gate = require "digi.gate"
local limit = require "digi.limit"

local options = digi.options({
  delay = 0, -- for packets heard direct, so that the copy through a satellite reaches the internet first
  local_hops = 1,
  local_time = 1800,
  per_minute = 6,
  viscous = 0,
  traffic_path = "",
}, { optional = {
  server = "table", from = "table", filter = "string", transmit = "any", path = "string",
  per_five_minutes = "number", message_filter = "string", traffic = "string",
} })

local QUERY_INTERVAL = 300

-- Runs a check on an option, so that its mistakes are reported at its line.
local function checked(name, check)
  if options[name] == nil then
    return nil
  end
  local ok, result = pcall(check, options[name])
  return ok and result or digi.bad_option(name, (tostring(result):gsub("^%S+%.lua:%d+: ", "")))
end

local servers = checked("server", digi.port_list) or {}
for _, port in ipairs(digi.ports()) do
  servers[1] = servers[1] or port.medium == "internet" and port.name or nil
end
local is_server, uplinks = {}, {}
for i = 1, math.max(#servers, 1) do
  local port = servers[i] and digi.port(servers[i])
  if not port or port.medium ~= "internet" then
    digi.bad_option("server", 'an IGate needs a port with type = "aprs-is"')
  end
  uplinks[#uplinks + 1] = port.transmit and not is_server[port.name] and port.name or nil
  is_server[port.name] = true
end

local from = checked("from", function(ports) return filter.new { ports = ports } end)
local wanted = checked("filter", filter.new)
local radios = checked("transmit", function(ports)
  if type(ports) ~= "string" and type(ports) ~= "table" then
    error('name the radio port, as in transmit = "vhf", or leave the line out to send nothing', 0)
  end
  return digi.port_list(type(ports) == "string" and { ports } or ports)
end) or {}
for _, name in ipairs { "path", "traffic_path" } do
  checked(name, function(path) return digi.packet("N0ABC>APRS:"):with { path = path } end)
end
checked("delay", function(delay) return digi.packet("N0ABC>APRS:"):delay(delay) end)
for _, name in ipairs(radios) do
  if digi.port(name).medium ~= "radio" then
    digi.bad_option("transmit", 'port "' .. name .. '" is no radio port')
  elseif not digi.port(name).transmit then
    digi.warn('nothing is gated to port "' .. name .. '", which only receives')
  end
end
for _, name in ipairs { "traffic", "message_filter", "per_five_minutes", "path" } do
  if options[name] and not radios[1] then
    digi.warn(name .. ' has no effect, since nothing is gated to the air; name a port, as in transmit = "vhf"')
  end
end
for _, name in ipairs { "per_minute", "per_five_minutes", "local_time" } do
  if options[name] and options[name] < 1 then
    digi.bad_option(name, "must be at least 1")
  end
end
for _, name in ipairs { "per_minute", "per_five_minutes" } do
  if options.traffic and options[name] and allowance.modest_share(options[name]) == 0 then
    digi.warn("traffic is never sent, since " .. name .. " = 1 is kept for messages; make it 2 or more")
  end
end
if options.local_hops < 0 then
  digi.bad_option("local_hops", "may not be negative")
elseif options.viscous < 0 or options.viscous > 20 then
  digi.bad_option("viscous", "must be 0 to 20 seconds")
end

local to_air = air.new(options, radios, {
  messages = checked("message_filter", filter.new), traffic = checked("traffic", filter.new),
})

local function to_internet(p, delay)
  local packet, reason = gate.for_internet(p)
  if not packet then
    return gate.refuse(reason)
  elseif wanted and not wanted(packet) then
    return gate.refuse("it does not match the filter")
  end
  local copies
  for i = 1, #uplinks do
    if digi.port(uplinks[i]).up then
      local copy = packet:to(uplinks[i])
      copy = (delay > 0 and copy:delay(delay) or copy):because("gated")
      if #uplinks == 1 then
        return copy
      end
      copies = copies or {}
      copies[#copies + 1] = copy
    end
  end
  return copies or gate.refuse("the link is down")
end

local function capabilities()
  local count = 0
  for _, station in ipairs(digi.heard.list { within = options.local_time }) do
    local hops = digi.heard.hops(station.call, station.port, options.local_time)
    count = count + (hops and hops <= options.local_hops and 1 or 0)
  end
  return string.format("<IGATE,MSG_CNT=%d,LOC_CNT=%d", digi.memory.get("messages") or 0, count)
end

digi.on("igate.capabilities", capabilities)

digi.query("igate?|igate", function()
  return { info = capabilities() }
end, { help = "igate" })

local answered = limit.window(1, QUERY_INTERVAL)

digi.on("heard", function(p)
  if p.medium == "internet" then
    return radios[1] and is_server[p.port] and to_air.offer(p)
  end
  local first = p.info:byte(1)
  local asked = first == 63 and p.aprs.query
  if first == 125 then
    to_air.third_party(p)
  elseif asked and asked.type == "IGATE" and not answered.full(p.port) and digi.port(p.port).transmit then
    answered.add(p.port)
    digi.send(capabilities(), { ports = p.port })
  end
  if uplinks[1] and (not from or from(p)) then
    return to_internet(p, options.delay > 0 and p.direct and options.delay or 0)
  end
end)

digi.on("client", function(p)
  to_air.online(p.source) -- its messages reach it without the air
  if p.medium == "internet" and radios[1] then
    to_air.offer(p) -- the server will not send it back
  end
  return uplinks[1] and to_internet(p, 0) or gate.refuse("the login only receives")
end)
