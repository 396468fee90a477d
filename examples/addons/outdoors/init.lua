-- ?outdoors gives the temperature and the wind at the station, from a weather service.
-- The service at url gets the position, and must answer like this:
--   { "current": { "temperature_2m": 12.5, "wind_speed_10m": 20 } }

local options = digi.options({ keep = 600 }, { required = { url = "string" } })
if not options.url:find("^https?://[^%s/]%S*$") then
  digi.bad_option("url", "it must start with http:// or https://, and have no spaces")
end

local latest

local function describe(result)
  local now = result.ok and type(result.json) == "table" and result.json.current
  if type(now) == "table" and type(now.temperature_2m) == "number" and type(now.wind_speed_10m) == "number" then
    return ("%.1f C, wind %.0f km/h"):format(now.temperature_2m, now.wind_speed_10m)
  end
  digi.warn(result.error or "the service's answer has no temperature and wind")
end

digi.query("outdoors", function(q)
  local here = digi.position()
  if not here then
    return "The station has no position"
  elseif latest and digi.uptime() < latest.at + options.keep then
    return latest.text
  end
  digi.http({
    url = options.url,
    query = { latitude = here.latitude, longitude = here.longitude, current = "temperature_2m,wind_speed_10m" },
  }, function(result)
    local text = describe(result)
    latest = text and { text = text, at = digi.uptime() }
    q:reply(text or "The weather service does not answer")
  end)
end)
