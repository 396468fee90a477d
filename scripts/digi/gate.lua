-- What may pass between the air and APRS-IS, after the IGate specification at aprs-is.net.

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

---Sends a packet on a radio port in third-party form, under the station's own callsign.
---@param p digi.Packet
---@param options { port: string, path?: string, network?: string } `network` is "TCPIP" if left out
---@return boolean sent false if it does not fit a frame
function gate.to_radio(p, options)
  options = digi.fields("gate.to_radio", options, "port", "path", "network")
  local port = digi.port(options.port)
  local info = string.format("}%s>%s,%s,%s*:", p.source, p.dest, options.network or "TCPIP", port.call) .. p.info
  if #info <= MAX_INFO then
    digi.send(info, { ports = port.name, path = options.path })
  end
  return #info <= MAX_INFO
end

return gate
