-- ?repeater names the voice repeater that is nearest to whoever asks.

local phrase = require "digi.phrase"

-- The list that comes with the add-on is invented. Name your own, with the same columns.
local options = digi.options { file = "repeaters.csv", unit = "km" }

local far = phrase.distance_in(options.unit) or digi.bad_option("unit", 'must be "km" or "mi"')
local rows, lines = digi.read_table(options.file)
if not rows then
  digi.bad_option("file", lines)
end

local function degrees(cell, most)
  local number = tonumber(((cell or ""):gsub(",", ".")))
  return number and math.abs(number) <= most and number
end

local repeaters = {}
for i = 2, #rows do -- the first row has the headings
  local call, channel, latitude, longitude = unpack(rows[i])
  latitude, longitude = degrees(latitude, 90), degrees(longitude, 180)
  if not (latitude and longitude) then
    digi.bad_option("file", ("line %d must have a call, a channel, and degrees north and east"):format(lines[i]))
  end
  repeaters[i - 1] = { text = call .. " " .. channel, latitude = latitude, longitude = longitude }
end

digi.query("repeater", function(q)
  local asker = digi.heard.get(q.from)
  if not (asker and asker.latitude) then
    return "Send your position first"
  end
  local nearest, least, direction = nil, math.huge, nil
  for _, repeater in ipairs(repeaters) do
    local km, bearing = digi.distance(repeater, asker)
    if km < least then
      nearest, least, direction = repeater, km, bearing
    end
  end
  return nearest and nearest.text .. ", " .. far(least, direction) or "The list has no repeater"
end)
