-- Telemetry from sensors or from the station's own counters, alarms, and outputs. See docs/guides/telemetry.md.

local outputs = require "digi.telemetry.outputs"
local sources = require "digi.sources"

local DAY = 86400

local options = digi.options({
  sources = {}, analog = {}, bits = {}, alarms = {}, outputs = {},
  interval = 600, definitions_interval = 7200, title = "", beacon = false, legacy = false,
}, { optional = { ports = "table", path = "string", report = "table", tele_info = "string" } })

for _, name in ipairs { "interval", "definitions_interval" } do
  local sound = options[name] == 0 or options[name] >= 60 and options[name] <= DAY
  if not sound then
    digi.bad_option(name, 'must be 60 seconds to a day, written like 600 or "10m", or 0 for never')
  end
end
local idle = options.legacy and { "analog", "bits", "beacon", "ports", "path" } or { "report", "tele_info" }
for _, name in ipairs(idle) do
  if options[name] and (type(options[name]) ~= "table" or next(options[name])) then
    digi.bad_option(name, options.legacy and "does not go with legacy = true" or "needs legacy = true")
  end
end

-- The outputs come first, so that a source can watch the line of one.
local switches = outputs.start(options)
local all = sources.start(options, { within = options.interval > 0 and options.interval or nil })

if next(options.alarms) then
  require("digi.telemetry.alarms")(options, all)
end
if options.legacy then
  require("digi.telemetry.legacy")(options, all, switches)
else
  require("digi.telemetry.reports")(options, all)
  digi.query("!out|!out *", function(q) return outputs.command(switches, q) end, { help = false })
end
