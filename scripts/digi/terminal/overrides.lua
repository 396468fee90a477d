-- What the sysop has changed by radio. It is stored, and laid over the configuration at each start.
local calls = require "digi.calls"

local overrides = {}

local KEY = "overrides"
local LABELS = { info = "text", interval = "interval", path = "path" }

local configured = digi.beacons() -- while a script loads, these are the file's
local configured_budlist, now = {}, {}

local function text_of(value)
  return type(value) == "table" and table.concat(value, ",") or tostring(value)
end

local function shown(value)
  return text_of(value) ~= "" and text_of(value) or "(none)"
end

--- Each override in words, by the name of its setting.
---@return table<string, string>
function overrides.describe()
  local list = {}
  local function add(name, value, file)
    list["Override of " .. name] = shown(value) .. "; the configuration has " .. shown(file)
  end
  if now.stopped then
    add("DIGIPEAT", 0, 1)
  end
  if now.budlist then
    add("BUDLIST", now.budlist, configured_budlist)
  end
  for key, change in pairs(now.beacons or {}) do
    local n, field = key:match("(%d+) (%a+)")
    add("beacon " .. n .. " " .. LABELS[field], change.value, configured[tonumber(n)][field])
  end
  return list
end

local function apply()
  for n in ipairs(configured) do
    local changes = {}
    for field in pairs(LABELS) do
      local change = now.beacons and now.beacons[n .. " " .. field]
      changes[field] = change and change.value
    end
    digi.set_beacon(n, changes)
  end
  configured_budlist = digi.emit("terminal.budlist", now.budlist ~= nil) or {}
  local list = overrides.describe()
  digi.status(next(list) and list or nil)
end

local function save()
  digi.store.set(KEY, next(now) and now or nil)
  apply()
end

-- How a beacon stands in the file. It is found again by this when others are added or removed.
local function signature(beacon)
  return table.concat({ beacon.info, beacon.interval, text_of(beacon.path), text_of(beacon.ports) }, "\n")
end

-- The number that a changed beacon has now, or nil if the sysop has edited that field or removed the beacon.
local function find(n, field, change)
  if configured[n] and signature(configured[n]) == change.beacon then
    return n
  end
  for other, beacon in ipairs(configured) do
    if signature(beacon) == change.beacon then
      return other
    end
  end
  local beacon = #configured == change.count and configured[n]
  return beacon and not beacon.slot and text_of(beacon[field]) == change.was and n or nil
end

local function note(n, field, value)
  local beacon = configured[n]
  local change = { value = value, was = text_of(beacon[field]), beacon = signature(beacon), count = #configured }
  now.beacons = now.beacons or {}
  now.beacons[n .. " " .. field] = text_of(value) ~= change.was and change or nil
end

--- Puts the stored changes into effect, but for those that an edit of the file has ended.
function overrides.start()
  now = digi.store.get(KEY) or {}
  local stored = now.beacons
  now.beacons = nil
  for key, change in pairs(stored or {}) do
    local old, field = key:match("(%d+) (%a+)")
    local n = find(tonumber(old), field, change)
    if n then
      note(n, field, change.value)
    else
      digi.warn(("beacon %s has changed in digid.toml, so the override of its %s has ended"):format(old, LABELS[field]))
    end
  end
  return (stored and save or apply)()
end

--- Changes one field of a beacon. The value of the configuration ends the override.
---@param n integer
---@param field "info"|"interval"|"path"
---@param value string|number|string[]
function overrides.set_beacon(n, field, value)
  note(n, field, value)
  save()
end

--- Whether repeating is turned off.
---@return boolean
function overrides.stopped()
  return now.stopped == true
end

---@param stopped boolean
function overrides.set_stopped(stopped)
  now.stopped = stopped or nil
  save()
end

--- The sources that are ignored: the override, or else the list of an imported station.
---@return string[]
function overrides.budlist()
  return now.budlist or configured_budlist
end

---@param list string[]
function overrides.set_budlist(list)
  now.budlist = text_of(list) ~= text_of(configured_budlist) and list or nil
  save()
end

--- Whether the override of the budlist has this source. A call without an SSID stands for all its SSIDs.
---@param source string
---@return boolean
function overrides.ignores(source)
  for _, call in ipairs(now.budlist or {}) do
    if call == calls.base(source) or calls.plain(call) == source then
      return true
    end
  end
  return false
end

--- Ends all overrides.
function overrides.reset()
  now = {}
  save()
end

return overrides
