-- The satellites that the station knows: their elements, names and frequencies.

local setting = require "digi.setting"

---@class digi.Target a satellite, and what the configuration adds to it
---@field orbit userdata
---@field key string the same after a reload
---@field name string short enough for a message
---@field uplink number MHz, or 0
---@field downlink number

---@class digi.Fleet
---@field followed digi.Target[]
---@field catalog userdata? nil while there are no elements
local Fleet = {}
Fleet.__index = Fleet

-- A general catalogue has thousands of satellites, and nobody wants the passes of them all.
local MAX_FOLLOWED = 500
local BUSY = "too much slow work is under way"

local function key_of(orbit)
  return orbit.number .. (orbit.designator or "")
end

-- "SAUDISAT 1C (SO-50)" is known as SO-50, and "ISS (ZARYA)" as ISS.
local function short_name(orbit)
  local designator = (orbit.designator or ""):match("^.*[^_]")
  return designator or orbit.name:match("%((%u+%-%d+)%)") or orbit.name:match("^(%S+) *%(%a+%)$") or orbit.name
end

local function read(name)
  local catalog, problem = digi.orbit.read(name)
  for _, warning in ipairs(catalog and catalog.warnings or {}) do
    digi.warn(warning)
  end
  return catalog, problem
end

-- A download is read while loading, so that the next one reloads the station.
local function read_catalog(options)
  local own, fetched, problem
  if options.file then
    own, problem = read(options.file)
  end
  if options.url then
    fetched = read(options.download)
  end
  if problem and (options.legacy or options.url and problem:find("no such file$")) then
    digi.warn(problem)
  elseif problem then
    digi.bad_option("file", problem)
  end
  return own and fetched and own:merge(fetched) or own or fetched
end

-- Downloaded lists change, and a satellite that has left one must not keep the scripts from loading.
function Fleet:named(option, name)
  local orbit, problem = self.catalog:find(tostring(name))
  if problem and self.options.url then
    digi.warn(option .. ": " .. problem)
  elseif problem then
    digi.bad_option(option, problem)
  end
  return orbit
end

local function band(name, given)
  if type(given) ~= "table" then
    error(("write it like %s = { uplink = 145.825, downlink = 145.825 }"):format(name), 0)
  end
  for direction, mhz in pairs(digi.fields(name, given, "uplink", "downlink")) do
    local sound = type(mhz) == "number" and mhz >= 1 and mhz < 100000
    if not sound then
      error(("the %s of %s must be a number of MHz, such as 145.825"):format(direction, name), 0)
    end
  end
  return given
end

function Fleet:choose()
  local names, catalog = self.options.satellites, self.catalog
  for name, given in pairs(self.options.frequencies) do
    local checked, orbit = setting.blame("frequencies", band, name, given), self:named("frequencies", name)
    if orbit then
      self.bands[key_of(orbit)] = checked
    end
  end
  if not names and catalog.count > MAX_FOLLOWED then
    return digi.warn(("no passes are followed, as there are %d satellites; name some in the option satellites")
      :format(catalog.count))
  end
  for i = 1, names and #names or catalog.count do
    local orbit = not names and catalog:get(i) or self:named("satellites", names[i])
    if orbit and not self.by_key[key_of(orbit)] then
      self.by_key[key_of(orbit)] = self:target(orbit)
      self.followed[#self.followed + 1] = self.by_key[key_of(orbit)]
    end
  end
end

--- Reads the elements. It belongs at the top level of the add-on.
---@param options table
---@return digi.Fleet
function Fleet.load(options)
  local self = setmetatable({ options = options, followed = {}, by_key = {}, bands = {}, version = 0 }, Fleet)
  self.catalog = read_catalog(options)
  if self.catalog then
    self:choose()
  end
  return self
end

--- The target for a satellite of the catalog.
---@param orbit userdata
---@return digi.Target
function Fleet:target(orbit)
  local key = key_of(orbit)
  local given = self.bands[key] or {}
  return self.by_key[key] or {
    orbit = orbit, key = key, name = short_name(orbit),
    uplink = given.uplink or orbit.uplink, downlink = given.downlink or orbit.downlink,
  }
end

--- Looks a satellite up by any of its names.
---@param name string
---@param done fun(target: digi.Target?, busy: boolean) busy if the search was not made
function Fleet:find(name, done)
  self.catalog:find(name, function(orbit, problem) done(orbit and self:target(orbit), problem == BUSY) end)
end

--- Where a satellite is, now or at that time; nil if its elements or the station's position do not tell.
---@param target digi.Target
---@param at number?
---@return table?
function Fleet:look(target, at)
  local look = target.orbit:look { at = at, altitude = self.options.altitude }
  if look then
    look.up = look.elevation >= self.options.horizon
  end
  return look
end

--- Searches for passes, as digi.orbit.passes does.
---@param targets digi.Target[]
---@param search table
---@param done fun(forecasts: table[]?, problem: string?)
function Fleet:passes(targets, search, done)
  local orbits = {}
  for i, target in ipairs(targets) do
    orbits[i] = target.orbit
  end
  search.altitude, search.horizon = self.options.altitude, self.options.horizon
  digi.orbit.passes(orbits, search, done)
end

--- Finds where a satellite is and its pass, under way or next.
---@param target digi.Target
---@param done fun(sight: { look: table?, pass: table?, outlook: string })
function Fleet:sight(target, done)
  local look = self:look(target)
  self:passes({ target }, { span = 31 * 86400 }, function(forecasts)
    local forecast = forecasts and forecasts[1] or { outlook = "not searched", passes = {} }
    done { look = look, pass = forecast.passes[1], outlook = forecast.outlook }
  end)
end

function Fleet:take(catalog)
  self.catalog, self.version = catalog, self.version + 1
  for _, target in ipairs(self.followed) do
    target.orbit = catalog:get(target.orbit.index)
  end
end

--- Takes over the newer elements of a file, and rewrites the satellites' own.
---@param name string
---@param done fun(updated: integer?, saved: boolean?) updated is nil if the file gave no elements
function Fleet:update(name, done)
  local function step(use)
    return function(result, more)
      if result then
        return use(result, more)
      end
      digi.warn("not updated: " .. more)
      done(nil)
    end
  end
  digi.orbit.read(name, step(function(newer)
    self.catalog:merge(newer, step(function(merged, updated)
      self:take(merged)
      merged:save(function(saved, problem)
        if not saved then
          digi.warn("the new elements are used only until the next reload: " .. problem)
        end
        done(updated, saved)
      end)
    end))
  end))
end

return Fleet
