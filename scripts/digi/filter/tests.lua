-- The questions that filters ask of a packet. Each function here returns a function of a packet.

local tests = {}

---What a packet says, from inside any third-party headers.
---@param p digi.Packet
---@return digi.Content
function tests.content(p)
  local content = p.aprs
  while content.inner do
    content = content.inner
  end
  return content
end

---Where a packet is: the position in it, or else the last one that its sender gave.
---@param p digi.Packet
---@return digi.Place?
function tests.place(p)
  local content = tests.content(p)
  if content.latitude then
    return content
  end
  local sender = digi.heard.get(content.source or p.source)
  return sender and sender.latitude and sender or nil
end

---@param km number
---@param centre? (fun(): digi.Place?) the station if left out
---@param outside? boolean
---@return digi.Test
function tests.range(km, centre, outside)
  return function(p)
    local distance
    if centre then
      distance = digi.distance(tests.place(p), (centre()))
    else
      distance = digi.distance(tests.place(p))
    end
    return distance ~= nil and (distance > km) == (outside or false)
  end
end

---A box, which may span the 180th meridian.
---@param north number
---@param west number
---@param south number
---@param east number
---@return digi.Test
function tests.area(north, west, south, east)
  for _, corner in ipairs { { north, west }, { south, east } } do
    digi.distance { latitude = corner[1], longitude = corner[2] } -- refuses what is no place on the earth
  end
  if north < south then
    error("an area is north, west, south, east, and its north is below its south", 0)
  end
  return function(p)
    local place = tests.place(p)
    if not place or place.latitude > north or place.latitude < south then
      return false
    elseif west <= east then
      return place.longitude >= west and place.longitude <= east
    end
    return place.longitude >= west or place.longitude <= east
  end
end

---@param patterns digi.PatternList
---@param pick fun(p: digi.Packet): string?
---@return digi.Test
function tests.name(patterns, pick)
  local wanted = digi.patterns(patterns)
  return function(p)
    local name = pick(p)
    return name ~= nil and wanted:match(name) ~= nil
  end
end

---Whether one of these ports heard the packet. Their names are no callsign patterns: "radio-0" is not "radio".
---@param names? string|string[] all radio ports that transmit if left out
---@return digi.Test
function tests.port(names)
  local wanted = {}
  for _, name in ipairs(digi.port_list(names)) do
    wanted[name] = true
  end
  return function(p)
    return wanted[p.port] == true
  end
end

---Whether the packet came through one of these digipeaters.
---@param patterns digi.PatternList
---@param unused? boolean asks instead whether it is still to go through one
---@return digi.Test
function tests.via(patterns, unused)
  local wanted = digi.patterns(patterns)
  return function(p)
    local path = p.path
    for i = unused and p.used + 1 or 1, unused and #path or p.used do
      if wanted:match(path[i]) then
        return true
      end
    end
    return false
  end
end

local function kind(...)
  local kinds = {}
  for _, name in ipairs { ... } do
    kinds[name] = true
  end
  return function(content)
    return kinds[content.kind]
  end
end

local function from_weather_service(content)
  local to = content.message and content.message.addressee or ""
  return to:find("^NWS") or to:find("^SKY") or to:find("^CWA") or to:find("^BOM")
end

---Each type of packet, as a function of its content. A weather report with a position is of both types.
---@type table<string, fun(content: digi.Content): any>
tests.types = {
  position = function(content) return content.kind == "position" or content.kind == "weather" and content.latitude end,
  weather = function(content) return content.weather end,
  object = kind("object"),
  item = kind("item"),
  message = kind("message", "ack", "reject"),
  bulletin = kind("bulletin"),
  status = kind("status"),
  query = function(content) return content.query end,
  telemetry = kind("telemetry", "telemetry-definition"),
  nws = from_weather_service,
  ["user-defined"] = kind("user-defined"),
  unknown = kind("unknown"),
}

---@param names string[] keys of `tests.types`
---@return digi.Test
function tests.type(names)
  for _, name in ipairs(names) do
    if not tests.types[name] then
      error('there is no type "' .. tostring(name) .. '"; the types are position, weather, object, item, message, '
        .. "bulletin, status, query, telemetry, nws, user-defined and unknown", 0)
    end
  end
  return function(p)
    local content = tests.content(p)
    for i = 1, #names do
      if tests.types[names[i]](content) then
        return true
      end
    end
    return false
  end
end

---@param list digi.Test[]
---@return digi.Test
function tests.any(list)
  return function(p)
    for i = 1, #list do
      if list[i](p) then
        return true
      end
    end
    return false
  end
end

---@param list digi.Test[]
---@return digi.Test
function tests.all(list)
  return function(p)
    for i = 1, #list do
      if not list[i](p) then
        return false
      end
    end
    return true
  end
end

---@param list digi.Test[]
---@return digi.Test
function tests.none(list)
  local any = tests.any(list)
  return function(p)
    return not any(p)
  end
end

return tests
