-- A mobile station: takes its position from a GPS receiver, and beacons it with SmartBeaconing. See docs/guides/gps.md.

local report = require "digi.gps.report"
local setting = require "digi.setting"
local smart = require "digi.gps.smart"
local timed = require "digi.services.timed"

local DAY, MAX_COMMENT = 86400, 200
-- A receiver gives course and altitude in separate sentences, so the first beacon waits for both.
local SETTLE = 2
-- For a receiver that gives no speed, it is taken over this many seconds.
local BASELINE = 5

local options = digi.options({
  timeout = 10, path = "", symbol = "/#", comment = "", compressed = false, ambiguity = 0, altitude = true,
  slow_speed = 5, slow_interval = 1800, fast_speed = 90, fast_interval = 180,
  turn_angle = 30, turn_slope = 410, turn_time = 30,
}, { optional = {
  device = "string", speed = "number", address = "string", gpsd = "string", ports = "table", dest = "string",
} })

setting.within(options, {
  { "timeout", 1, 3600, "seconds" },
  { "ambiguity", 0, 4, "digits" },
  { "fast_speed", 1, 2000, "km/h" },
  { "slow_speed", 0, options.fast_speed, "km/h" },
  { "fast_interval", 10, DAY, "seconds" },
  { "slow_interval", options.fast_interval, DAY, "seconds" },
  { "turn_angle", 1, 180, "degrees" },
  { "turn_slope", 0, 10000, "degrees times km/h" },
  { "turn_time", 5, DAY, "seconds" },
})
if #options.comment > MAX_COMMENT or options.comment:find("%c") then
  digi.bad_option("comment", ("must be one line of at most %d bytes"):format(MAX_COMMENT))
elseif options.compressed and options.ambiguity > 0 then
  digi.bad_option("ambiguity", "a compressed position has none; remove one of the two")
end
setting.blame("symbol", report, { latitude = 0, longitude = 0 }, options)

local ports = setting.blame("ports", setting.outlets, options.ports)
local send = setting.blame("path", timed.sender, options, "")

-- fix and its times, and when the last beacon went out and on what heading. Times are uptimes.
local state = {}

local function show(problem)
  local fix = state.fix or {}
  digi.status {
    fix = problem or "yes", latitude = fix.latitude, longitude = fix.longitude,
    speed_kmh = fix.speed_kmh and math.floor(fix.speed_kmh + 0.5), altitude_m = fix.altitude,
  }
end

local function fill_in_motion(fix, now)
  local anchor = state.anchor or { at = now, place = fix }
  if now - anchor.at >= BASELINE then
    local km, course = digi.distance(fix, anchor.place)
    anchor = { at = now, place = fix, speed_kmh = km / (now - anchor.at) * 3600, course = course }
  end
  state.anchor = anchor
  if not fix.speed_kmh then
    fix.speed_kmh, fix.course = anchor.speed_kmh, anchor.course
  end
end

local function can_send()
  for _, name in ipairs(ports) do
    local port = digi.port(name)
    if port.up and not port.muted then
      return true
    end
  end
end

local function found(fix)
  local now = digi.uptime()
  if not state.fix then
    digi.log("the receiver has a fix")
    state.since = now
  end
  fill_in_motion(fix, now)
  state.fix, state.fix_at = fix, now
  digi.set_position(fix)
  show()
  local heading = (fix.speed_kmh or 0) > options.slow_speed and fix.course or nil
  local due = not state.sent_at or smart.due(options, now - state.sent_at, state.heading, fix)
  if due and now - state.since >= SETTLE and can_send() then
    send(report(fix, options), nil, true)
    state.sent_at, state.heading = now, heading
  end
  state.heading = state.heading or heading -- after a beacon at rest, corners count from where it set off
end

local function lost(problem)
  digi.warn(problem .. "; no position is sent")
  state.fix, state.anchor = nil, nil
  digi.set_position(nil)
  show(problem)
end

local source = {
  device = options.device, speed = options.speed, address = options.address, gpsd = options.gpsd,
  timeout = options.timeout,
}
setting.blame(options.gpsd and "gpsd" or options.address and "address" or "device", digi.gps, source,
  function(fix, problem)
    if fix then
      found(fix)
    else
      lost(problem)
    end
  end)

local function current()
  return state.fix and report(state.fix, options)
end

digi.on("beacon", function(port)
  if state.fix then
    send(current(), port)
  end
end)

digi.on("queries.position", current)

digi.query("gps", function()
  return state.fix and { info = current() } or "No GPS fix"
end)

digi.on("start", function()
  state = digi.memory.get("state") or {}
  if state.fix and digi.uptime() - state.fix_at > options.timeout then
    state.fix, state.anchor = nil, nil
  end
  digi.set_position(state.fix)
  show(not state.fix and "none yet" or nil)
end)

digi.on("stop", function()
  digi.memory.set("state", state)
  digi.set_position(nil) -- the next scripts may have no receiver
end)
