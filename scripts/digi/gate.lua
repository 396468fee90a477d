-- What may pass between the air and APRS-IS, after the IGate specification at aprs-is.net.

local allowance = require "digi.gate.allowance"

local gate = {}

local MAX_INFO = 256

---The first address of a packet's path that matches, or nil.
---@param p digi.Packet
---@param patterns digi.PatternList
---@return string?
function gate.in_path(p, patterns)
  patterns = digi.patterns(patterns)
  local path = p.path
  for i = 1, #path do
    if patterns:match(path[i]) then
      return path[i]
    end
  end
end

local NOT_TO_INTERNET = digi.patterns("TCPIP*,TCPXX*,NOGATE*,RFONLY*")

---The packet to pass to APRS-IS for one that was heard: itself, or what it carries. Otherwise nil and the reason.
---@param p digi.Packet
---@return digi.Packet?
---@return string?
function gate.for_internet(p)
  if p.body:sub(1, 2) ~= "\3\240" then
    return nil, "it is not APRS"
  elseif p.repaired then
    return nil, "it was repaired, and may be wrong"
  end
  local marker, first = gate.in_path(p, NOT_TO_INTERNET), p.info:sub(1, 1)
  if marker then
    return nil, "its path has " .. marker
  elseif p.header:find(",qA") then
    return nil, "it has been on the internet"
  elseif first == "?" then
    return nil, "it is a general query"
  elseif first == "" or first == "\r" or first == "\n" then
    return nil, "it is empty"
  elseif first ~= "}" then
    return p
  end
  local inner = p:inner()
  if not inner then
    return nil, "its third-party header is broken"
  end
  return gate.for_internet(inner)
end

local NOT_TO_RADIO = digi.patterns("TCPXX*,NOGATE*,RFONLY*,qAX")

---The packet, if it may be gated to the air, and so may all that it carries. Otherwise nil and the reason.
---@param p digi.Packet
---@return digi.Packet?
---@return string?
function gate.for_radio(p)
  local layer = p
  repeat
    local marker = gate.in_path(layer, NOT_TO_RADIO)
    if marker then
      return nil, "its path has " .. marker
    elseif layer.info:byte(1) == 63 then
      return nil, "it is a general query" -- which every station would answer
    end
    layer = layer:inner()
  until not layer
  return p
end

---The information field that carries a packet on a port, or nil and the reason.
---@param p digi.Packet
---@param name string the port
---@param network? string "TCPIP" if left out
---@return string?
---@return string?
function gate.wrap(p, name, network)
  local port = digi.port(name)
  local info = string.format("}%s>%s,%s,%s*:", p.source, p.dest, network or "TCPIP", port.call) .. p.info
  if #info > MAX_INFO then
    return nil, "it is too long for the air"
  elseif not port.transmit or port.muted then
    return nil, "port " .. name .. (port.muted and " is muted" or " does not transmit")
  end
  return info
end

---The verdict on a packet that is not gated.
---@param reason string
---@return digi.Drop
function gate.refuse(reason)
  return digi.drop("not gated: " .. reason)
end

local own_allowance

---@class digi.GateOptions
---@field port string
---@field path? string
---@field network? string "TCPIP" if left out
---@field per_minute? number for a station without the add-on `igate`, whose limits hold otherwise; 6 if left out
---@field per_five_minutes? number likewise

---Sends a packet on a radio port in third-party form, under the own callsign, if it passes the IGate's checks.
---@param p digi.Packet
---@param options digi.GateOptions
---@return boolean sent
---@return string? reason
function gate.to_radio(p, options)
  options = digi.fields("gate.to_radio", options, "port", "path", "network", "per_minute", "per_five_minutes")
  local port, key = digi.port(options.port).name, allowance.key(p)
  local info, reason = gate.for_radio(p)
  if info then
    info, reason = gate.wrap(p, port, options.network)
  end
  if not info then
    return false, reason
  end
  -- No event can be sent while the script loads.
  local running, answer = pcall(digi.emit, allowance.EVENT, { port = port, key = key })
  if not running or answer == nil then
    own_allowance = own_allowance or allowance.new(options.per_minute, options.per_five_minutes)
    answer = own_allowance.take(port, key) or true
  end
  if answer ~= true then
    return false, answer
  end
  digi.send(info, { ports = port, path = options.path })
  return true
end

return gate
