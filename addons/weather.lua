-- Weather reports from sensors or from wxnow.txt, and the variables of DIGI_NED's templates.
-- See docs/guides/weather.md.

local quantities = require "digi.weather.quantities"
local setting = require "digi.setting"
local sources = require "digi.sources"

local DAY = 86400

local options = digi.options({
  sources = {}, variables = {},
  interval = 600, path = "", comment = "", max_age = 900, altitude = 0, wind_field = "knots",
  general_interval = 300, general_delay = 10,
}, { optional = { file = "string", zone = "string", object = "string", ports = "table" } })

setting.within(options, {
  { "interval", options.interval == 0 and 0 or 60, DAY, "seconds" },
  { "max_age", 0, DAY, "seconds" },
  { "altitude", -500, 6000, "metres" },
  { "general_interval", 30, DAY, "seconds" },
  { "general_delay", 0, 30, "seconds" },
})
if options.zone and not digi.zone(options.zone) then
  digi.bad_option("zone", select(2, digi.zone(options.zone)))
end

local templates = next(options.variables) ~= nil
local all = sources.start(options, { every = templates and 10 or nil, extra = "unit" })
if templates then
  require("digi.weather.variables")(options, all)
end

-- A source is named for its quantity, unless it is there for the variables.
local measures = false
for name in pairs(all) do
  if quantities.converter(name) then
    measures = true
  elseif not templates then
    digi.bad_option("sources", ("%s is none of %s"):format(name, quantities.NAMES))
  end
end

local file = options.file or not measures and not templates and "wxnow.txt" or nil
if file or measures then
  require("digi.weather.reports")(options, require("digi.weather.observe")(options, all, file))
end
