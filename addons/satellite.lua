-- Satellite passes: answers queries, tracks satellites as objects and tells scripts of rises and sets.
-- See docs/guides/satellite.md.

local Fleet = require "digi.satellite.fleet"
local Watch = require "digi.satellite.watch"
local setting = require "digi.setting"

local HOUR, DAY = 3600, 86400

local options = digi.options({
  altitude = 0, horizon = 0, frequencies = {},
  download = "downloaded-elements.txt", refresh = DAY,
  in_range_interval = 60, out_of_range_interval = 15 * 60, track_duration = 105 * 60, max_tracks = 4,
  legacy = false, object_format = 0, local_time = false, dx_metric = "km",
}, { optional = { file = "string", update_file = "string", url = "string", satellites = "table" } })

setting.within(options, {
  { "altitude", -1000, 50000, "metres" },
  { "horizon", -5, 80, "degrees" },
  { "refresh", 2 * HOUR, 30 * DAY, "seconds" },
  { "in_range_interval", 10, DAY, "seconds" },
  { "out_of_range_interval", 10, DAY, "seconds" },
  { "track_duration", 0, 7 * DAY, "seconds" },
  { "max_tracks", 0, 64, "tracks" },
})

if not (options.file or options.url or options.legacy) then
  digi.bad_option("file", 'name a file of elements, as in file = "amateur.tle", or give a url')
elseif options.url and options.download:lower() == (options.file or ""):lower() then
  digi.bad_option("download", "it would overwrite the option file; give another name, or leave file out")
end

if options.url then
  local source = { url = options.url, file = options.download, interval = options.refresh }
  setting.blame("url", digi.orbit.fetch, source, function(outcome, problem)
    if problem then
      digi.warn(problem .. "; the old elements stay")
    elseif outcome == "updated" then
      digi.log("new elements are in " .. options.download)
    end
  end)
end

local fleet = Fleet.load(options)
local watch = Watch.start(fleet)
require(options.legacy and "digi.satellite.legacy" or "digi.satellite.queries")(fleet, watch)
