-- Checks of an add-on's options beyond their types, and of lists of tables, which digi.options does not look into.

local M = {}

--- Calls a function, and reports what it raises as a mistake in that option.
---@param name string
---@param fn function
---@return any what fn returned
function M.blame(name, fn, ...)
  local ok, result = pcall(fn, ...)
  if not ok then
    digi.bad_option(name, (tostring(result):gsub("^builtin:%S+:%d+: ", "")))
  end
  return result
end

local warned = {}

local function warn_once(text)
  if not warned[text] then
    warned[text] = true
    digi.warn(text)
  end
end

--- The ports on which the station sends something of its own: those named, or else the radios or, if they only
--- listen, APRS-IS. It warns if that leaves none, and of a port that only receives.
---@param names? string|string[]
---@return string[]
function M.outlets(names)
  local list = digi.port_list(names)
  for _, port in ipairs(names == nil and digi.ports() or {}) do
    list[1] = list[1] or port.medium == "internet" and port.transmit and port.name or nil
  end
  if not list[1] and names == nil then
    warn_once("its packets are never sent, since no port transmits")
  end
  for _, name in ipairs(list) do
    if not digi.port(name).transmit then
      warn_once('its packets are never sent on port "' .. name .. '", which only receives')
    end
  end
  return list
end

--- Refuses numbers that are out of range.
---@param options table
---@param ranges { [1]: string, [2]: number, [3]: number, [4]: string }[] name, least, most and unit
function M.within(options, ranges)
  for _, range in ipairs(ranges) do
    local name, least, most, unit = unpack(range)
    local inside = options[name] >= least and options[name] <= most
    if not inside then
      digi.bad_option(name, ("must be %s to %s %s, not %s"):format(least, most, unit, options[name]))
    end
  end
end

--- A time in a table inside an option, in seconds. It raises an error for a bad one.
---@param item table
---@param name string
---@param default number
---@param least number
---@return number
function M.seconds(item, name, default, least)
  local seconds = digi.seconds(item[name] == nil and default or item[name])
  local sound = seconds and seconds >= least and seconds <= 30 * 86400
  if not sound then
    error(('%s must be %d seconds to 30 days, written like 600 or "10m"'):format(name, least), 0)
  end
  return seconds
end

--- Calls read with each table of a list, and reports what it raises as a mistake in that option.
---@param options table
---@param name string
---@param fields string[] the names that a table may have
---@param read fun(item: table): any
---@return any[] what read returned
function M.each(options, name, fields, read)
  local results = {}
  if next(options[name]) and not options[name][1] then
    digi.bad_option(name, "must be a list of tables; write its heading in double brackets")
  end
  for i, item in ipairs(options[name]) do
    local ok, result = pcall(function() return read(digi.fields("it", item, unpack(fields))) end)
    if not ok then
      digi.bad_option(name, ("number %d: %s"):format(i, (tostring(result):gsub("^builtin:%S+:%d+: ", ""))))
    end
    results[i] = result
  end
  return results
end

--- A field of such a table, which must have this type unless there is a default.
---@param item table
---@param name string
---@param kind "string"|"number"
---@param default any
---@return any
function M.field(item, name, kind, default)
  local value = item[name] == nil and default or item[name]
  if type(value) ~= kind then
    error(("%s must be %s"):format(name, kind == "string" and "text in quotes" or "a number"), 0)
  end
  return value
end

return M
