-- Follows the passes of a fleet: emits satellite.rise and satellite.set, and shows the next ones on the web page.

---@class digi.Watch
local Watch = {}
Watch.__index = Watch

local DAY = 86400
-- A plan reaches two days ahead until the moment that it is renewed.
local RENEW = DAY / 2
local SPAN = 2 * DAY + RENEW
local SHOWN, BATCH, STALE_NAMED = 10, 16, 5
-- The clock may be set and the station may move at any time, so it looks this often.
local GLANCE = 5
local CLOCK_SLACK, PLACE_SLACK_KM = 2, 5
-- A search starts a moment ahead, or one right after a set could find the same pass again.
local AHEAD = 1

local function under_way(pass, now)
  return (pass.rise or now) <= now and now < (pass.set or math.huge)
end

local function describe(target, pass)
  return {
    name = target.name, number = target.orbit.number, stale = target.orbit.stale, rise = pass.rise, set = pass.set,
    max_elevation = pass.max_elevation, rise_azimuth = pass.rise_azimuth, set_azimuth = pass.set_azimuth,
  }
end

--- The next passes, the earliest first.
---@param most integer
---@param after number? only those that rise later; without it, also those under way
---@return table[]
function Watch:upcoming(most, after)
  local list, now = {}, digi.now()
  for _, target in ipairs(self.fleet.followed) do
    for _, pass in ipairs(self.plans[target] and self.plans[target].passes or {}) do
      local at = #list + 1
      while at > 1 and (list[at - 1].rise or 0) > (pass.rise or 0) do
        at = at - 1
      end
      if at > most then
        break
      elseif now < (pass.set or math.huge) and (not after or (pass.rise or after) > after) then
        table.insert(list, at, pass)
        list[most + 1] = nil
      end
    end
  end
  return list
end

--- How many of the followed satellites have not been searched yet, cannot be predicted, or have stale elements.
---@return integer pending
---@return integer unknown
---@return integer stale
function Watch:doubts()
  local pending, unknown, stale = 0, 0, 0
  for _, target in ipairs(self.fleet.followed) do
    local plan = self.plans[target]
    pending, unknown = pending + (plan and 0 or 1), unknown + (plan and plan.unknown and 1 or 0)
    stale = stale + (target.orbit.stale and 1 or 0)
  end
  return pending, unknown, stale
end

-- Tells other scripts of a change. The pass is nil while the satellite is down.
function Watch:note_rise_or_set(key, pass)
  local before = self.up[key]
  self.up[key] = pass
  if (pass == nil) ~= (before == nil) then
    digi.log((pass or before).name .. (pass and " rises" or " sets"))
    digi.emit(pass and "satellite.rise" or "satellite.set", pass or before)
  end
end

function Watch:warn_of_age()
  local now, names, oldest = digi.now(), {}, 0
  for _, target in ipairs(self.fleet.followed) do
    if target.orbit.stale then
      local days = (now - target.orbit.epoch) / DAY
      names[#names + 1], oldest = target.name, math.abs(days) > math.abs(oldest) and days or oldest
    end
  end
  self.stale = #names
  if #names > 0 and math.abs(now - (digi.memory.get("warned") or math.huge)) >= DAY then
    digi.memory.set("warned", now)
    local which = table.concat(names, ", ", 1, math.min(#names, STALE_NAMED))
      .. (#names > STALE_NAMED and (" and %d more"):format(#names - STALE_NAMED) or "")
    digi.warn((oldest > 0 and "the elements of %s are stale, up to %d days old, so passes will be wrong"
      or "the elements of %s lie up to %d days ahead; is the clock right?"):format(which, math.abs(oldest)))
  end
end

function Watch:adopt(target, forecast, now)
  local passes = {}
  for i, pass in ipairs(forecast.passes) do
    passes[i] = describe(target, pass)
  end
  if forecast.up and not passes[1] then
    local look = self.fleet:look(target)
    passes[1] = describe(target, { max_elevation = look and look.elevation })
  end
  self.plans[target] = {
    passes = passes, unknown = forecast.outlook == "unknown",
    renew = math.min(passes[1] and passes[1].set or math.huge, now + RENEW),
  }
  -- What rises within that moment counts as up already.
  if forecast.up and passes[1].rise then
    passes[1].rise = math.min(passes[1].rise, now)
  end
end

-- It takes a few satellites at a time and pauses in between, which leaves even a single processor free for packets.
function Watch:search(wanted, first)
  local now, plans = digi.now(), self.plans
  local targets = { unpack(wanted, first, math.min(first + BATCH - 1, #wanted)) }
  local limit = #self.fleet.followed > 2 * SHOWN and 3 or SHOWN
  self.searching = true
  self.fleet:passes(targets, { at = now + AHEAD, from = self.place, span = SPAN, limit = limit }, function(forecasts)
    self.searching = false
    if self.stopped or not forecasts then -- a search that failed is tried again at the next glance
      return
    end
    if plans == self.plans then
      for i, target in ipairs(targets) do
        self:adopt(target, forecasts[i], now)
      end
      self.searching = wanted[first + BATCH] ~= nil
    end
    if self.searching then
      digi.after(0, function() self:search(wanted, first + BATCH) end)
    else
      self.due = -math.huge
      self:glance()
    end
  end)
end

-- Drops all plans when what they rest on has changed. A station that has lost its position is taken to be where it was.
function Watch:check_grounds()
  local zero, place = digi.now() - digi.uptime(), digi.position() or self.place
  local moved = place and (not self.place or digi.distance(place, self.place) > PLACE_SLACK_KM)
  if moved or math.abs(zero - self.zero) > CLOCK_SLACK or self.version ~= self.fleet.version then
    self.zero, self.place, self.version = zero, place, self.fleet.version
    self.plans, self.due = {}, -math.huge
  end
end

-- Brings every satellite up to date, and returns those that need a search.
function Watch:review(now)
  local wanted = {}
  self.due = math.huge
  for _, target in ipairs(self.fleet.followed) do
    local plan = self.plans[target]
    local pass = plan and plan.passes[1]
    if plan then
      self:note_rise_or_set(target.key, pass and under_way(pass, now) and pass or nil)
      self.due = math.min(self.due, plan.renew, pass and pass.rise and pass.rise > now and pass.rise or math.huge)
    end
    if not plan or now >= plan.renew then
      wanted[#wanted + 1], self.due = target, now
    end
  end
  return wanted
end

function Watch:glance()
  self:check_grounds()
  local now = digi.now()
  if self.place and now >= self.due then
    local wanted = self:review(now)
    if not wanted[1] then
      self:warn_of_age()
      digi.status { passes = self:upcoming(SHOWN), satellites = #self.fleet.followed, stale_elements = self.stale }
    elseif not self.searching then
      self:search(wanted, 1)
    end
  end
  if self.alarm then
    self.alarm:stop()
  end
  local wait = self.due - now
  self.alarm = wait > 0 and wait <= GLANCE and digi.after(wait + 0.002, function() self:glance() end)
end

-- The scripts of a reload know nothing of a pass that is under way, so they are told again before the next packet.
function Watch:resume()
  for key, pass in pairs(digi.memory.get("up") or {}) do
    if self.fleet.by_key[key] and under_way(pass, digi.now()) then
      pass.resumed, self.up[key] = true, pass
      digi.emit("satellite.rise", pass)
    else
      digi.emit("satellite.set", pass)
    end
  end
  digi.memory.set("up", nil)
end

--- Starts following. It belongs at the top level of the add-on.
---@param fleet digi.Fleet
---@return digi.Watch
function Watch.start(fleet)
  local self = setmetatable({ fleet = fleet, plans = {}, up = {}, zero = 0, due = -math.huge }, Watch)
  digi.on("start", function()
    self:resume()
    if fleet.followed[1] then
      if not digi.position() then
        digi.warn("there are no passes until the station has a position")
      end
      digi.every(GLANCE, function() self:glance() end)
      self:glance()
    end
  end)
  digi.on("stop", function()
    self.stopped = true
    digi.memory.set("up", self.up)
  end)
  return self
end

return Watch
