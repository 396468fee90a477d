-- The half of the IGate that transmits: messages for stations that are near, and the traffic that the sysop chose.

local allowance = require "digi.gate.allowance"
local gate = require "digi.gate"
local recent = require "digi.recent"

local air = {}

local STATIONS, MAX_WAITING = 2000, 64
local VIA_INTERNET = digi.patterns("TCPIP,TCPXX")
local MESSAGE_KINDS = { message = true, ack = true, reject = true }
local PATHS = { [0] = "", "WIDE1-1" }

---@class digi.GateAir
---@field online fun(call: string) notes a station that has the internet itself
---@field third_party fun(p: digi.Packet) takes note of a third-party packet that a radio port heard
---@field offer fun(p: digi.Packet): any sends a packet from the internet if it qualifies, and returns the verdict

---@param options table those of the add-on
---@param radios string[] the ports to send on
---@param filters { messages: digi.Test?, traffic: digi.Test? }
---@return digi.GateAir
function air.new(options, radios, filters)
  local self, waiting = {}, 0
  local left = allowance.new(options.per_minute, options.per_five_minutes)
  local on_internet, owes_position = recent.new(STATIONS), recent.new(256)
  local own = { [digi.call] = true }
  for _, port in ipairs(digi.ports()) do
    own[port.call] = true
  end

  digi.on(allowance.EVENT, function(asked)
    return left.take(asked.port, asked.key) or true
  end)

  function self.online(call)
    on_internet:set(call, digi.uptime())
  end

  function self.third_party(p)
    local inner = p:inner()
    if inner and gate.in_path(inner, VIA_INTERNET) then
      self.online(p.source) -- it is an IGate itself
      left.seen(p.port, allowance.key(inner))
    end
  end

  -- The port that heard a station through the fewest hops lately, and their number.
  local function nearest(call)
    local best, fewest = nil, math.huge
    for i = 1, #radios do
      local hops = digi.heard.hops(call, radios[i], options.local_time)
      if hops and hops < fewest then
        best, fewest = radios[i], hops
      end
    end
    return best, fewest
  end

  -- These return why the packet does not go.
  local function objection(p)
    local _, reason = gate.for_radio(p)
    return reason or own[p.source] and "this station sent it" or nearest(p.source) and "its sender is on the air here"
  end

  local function send(p, way)
    local sent, reason
    for _, port in ipairs(way.ports) do
      local info, refusal = gate.wrap(p, port)
      refusal = refusal or left.take(port, allowance.key(p), way.modest)
      if not refusal then
        digi.send(info, { ports = port, path = way.path })
      end
      sent, reason = sent or not refusal, refusal
    end
    if not sent then
      return reason
    elseif way.message then
      digi.memory.set("messages", (digi.memory.get("messages") or 0) + 1)
    end
  end

  -- The second result says whether the packet was sent or waits.
  local function transmit(p, way)
    local reason = objection(p)
    if reason or options.viscous == 0 then
      reason = reason or send(p, way)
      return reason and gate.refuse(reason), not reason
    elseif waiting >= (way.modest and MAX_WAITING / 2 or MAX_WAITING) then
      return gate.refuse(waiting .. " packets are waiting already"), false
    end
    waiting = waiting + 1
    digi.after(math.max(options.viscous, 0.05), function()
      waiting = waiting - 1
      local late = objection(p) or send(p, way)
      if late then
        digi.log("not gated after its wait, since " .. late .. ": " .. tostring(p))
      end
    end)
    return digi.fate("held", string.format("waits %g s for another IGate to send it", options.viscous)), true
  end

  -- The way to a message's addressee, or nil and the reason.
  local function way_to(call, p)
    local port, hops = nearest(call)
    local online = on_internet:get(call)
    if hops > options.local_hops then
      return nil, "the addressee is not near"
    elseif online and digi.uptime() - online < options.local_time then
      return nil, "the addressee is on the internet"
    elseif filters.messages and not filters.messages(p) then
      return nil, "it does not match message_filter"
    end
    -- It may have moved away since it was nearest.
    hops = math.min(digi.heard.get(call, port).hops, math.floor(options.local_hops))
    return { ports = { port }, path = options.path or PATHS[hops] or "WIDE2-2", message = true }
  end

  local chosen = { ports = radios, path = options.traffic_path, modest = true }

  function self.offer(p)
    if gate.in_path(p, VIA_INTERNET) then
      on_internet:set(p.source, digi.uptime())
    end
    local content, way, reason = p.aprs, nil, nil
    if MESSAGE_KINDS[content.kind] then
      local call = (content.message.addressee or ""):upper()
      if own[call] then
        return
      end
      way, reason = way_to(call, p)
    elseif content.latitude and not content.name then
      local owed = owes_position:get(p.source)
      if owed then
        owes_position:set(p.source, nil)
        way = digi.uptime() - owed.time < options.local_time and owed
      end
    end
    way = way or filters.traffic and filters.traffic(p) and chosen
    if not way then
      return reason and gate.refuse(reason)
    end
    local verdict, taken = transmit(p, way)
    if taken and way.message then
      owes_position:set(p.source, { ports = way.ports, path = way.path, time = digi.uptime() })
    end
    return verdict
  end

  return self
end

return air
