-- Areas on the map.

local area = {}

local function corner(point, number)
  local latitude, longitude
  if type(point) == "table" and #point <= 2 then
    latitude, longitude = point.latitude or point[1], point.longitude or point[2]
  end
  local numbers = type(latitude) == "number" and type(longitude) == "number"
  if not (numbers and math.abs(latitude) <= 90 and math.abs(longitude) <= 180) then
    error(("corner %d must be { latitude, longitude } in degrees"):format(number), 3)
  end
  return latitude, longitude
end

-- The longitude, or that of a whole turn further east or west, whichever is nearest to another.
local function near(longitude, other)
  return other + (longitude - other + 180) % 360 - 180
end

--- Returns a test whether a place lies within a polygon. Its edges are straight on a map of latitude and longitude.
--- It may cross the date line, but not hold a pole. A packet with no position is not within it.
---@param corners ({ [1]: number, [2]: number }|digi.Place)[] at least three, in order
---@return fun(place: digi.Place?): boolean
function area.polygon(corners)
  if type(corners) ~= "table" or #corners < 3 then
    error("a polygon needs a list of at least three corners", 2)
  end
  local ys, xs, west = {}, {}, math.huge
  for i, point in ipairs(corners) do
    local latitude, longitude = corner(point, i)
    ys[i], xs[i] = latitude, near(longitude, xs[i - 1] or longitude)
    west = math.min(west, xs[i])
  end
  return function(place)
    local y = place and (place.latitude or type(place) == "table" and rawget(place, 1))
    if not y then
      return false
    end
    local x, inside, j = west + ((place.longitude or place[2]) - west) % 360, false, #xs
    for i = 1, #xs do -- counts the edges that a line from the place to the east crosses
      if (ys[i] > y) ~= (ys[j] > y) and x < xs[i] + (y - ys[i]) / (ys[j] - ys[i]) * (xs[j] - xs[i]) then
        inside = not inside
      end
      j = i
    end
    return inside
  end
end

return area
