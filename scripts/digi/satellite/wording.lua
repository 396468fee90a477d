-- How the satellite add-on words its replies and objects.

local M = {}

local DAY, NAME_LENGTH = 86400, 9
local POINTS = { [0] = "N", "NE", "E", "SE", "S", "SW", "W", "NW" }

local NO_PASS = {
  geostationary = "stays below the horizon",
  ["never rises"] = "never rises here",
  ["no pass"] = "has no pass in the next 31 days",
  ["not searched"] = "was not worked out; ask again in a minute",
  decayed = "has decayed, by its elements",
}

local function round(x)
  return math.floor(x + 0.5)
end

local function compass(azimuth)
  return POINTS[round(azimuth / 45) % 8]
end

--- A time in UTC, with its date unless it is within a day.
---@param time number
---@return string
function M.clock(time)
  return os.date(time - digi.now() < DAY and "!%H:%Mz" or "!%d %b %H:%Mz", math.floor(time))
end

local function span(seconds)
  local minutes = math.ceil(seconds / 60)
  return minutes < 60 and minutes .. "m" or ("%dh%02d"):format(minutes / 60, minutes % 60)
end

-- What to tune to now. A radio takes a frequency from the start of a comment, if it has three digits before the point.
local function tuning(target, look)
  local parts = {}
  local function add(mhz, direction)
    if mhz > 0 and mhz < 1000 and not (parts[1] or ""):find("MHz") then
      table.insert(parts, 1, ("%07.3fMHz %s"):format(mhz, direction))
    elseif mhz > 0 then
      parts[#parts + 1] = ("%.3f %s"):format(mhz, direction)
    end
  end
  add(target.downlink * look.doppler, "down")
  add(target.uplink / look.doppler, "up")
  return parts
end

local function state(target, sight)
  local look, pass = sight.look, sight.pass
  if look and look.up then
    local parts = tuning(target, look)
    table.insert(parts, 1, ("az %d el %d"):format(round(look.azimuth) % 360, round(look.elevation)))
    parts[#parts + 1] = pass and pass.set and "LOS " .. M.clock(pass.set) or nil
    return table.concat(parts, ", ")
  elseif look and pass and pass.rise then
    return ("AOS %s in %s %s, max el %d%s"):format(
      M.clock(pass.rise), span(pass.rise - look.time), compass(pass.rise_azimuth), round(pass.max_elevation),
      pass.set and (", LOS %s %s"):format(M.clock(pass.set), compass(pass.set_azimuth)) or "")
  end
  return NO_PASS[sight.outlook] or "cannot be predicted from its elements"
end

--- The reply for one satellite.
---@param target digi.Target
---@param sight table
---@return string
function M.reply(target, sight)
  local days = (digi.now() - target.orbit.epoch) / DAY
  local doubt = days > 0 and (" (elements %dd old)"):format(days) or " (my clock may be wrong)"
  return target.name .. " " .. state(target, sight) .. (target.orbit.stale and doubt or "")
end

--- The object for a satellite, or nil if its place is not known. It has no course, as APRS has no such speed,
--- and no angles, which some programs would take for a CTCSS tone.
---@param target digi.Target
---@param sight table
---@param killed boolean?
---@return string?
function M.object(target, sight, killed)
  local look, pass = sight.look, sight.pass or {}
  if not look then
    return nil
  end
  local name = target.name:gsub("[^!-{}]", "")
  local parts = look.up and tuning(target, look) or {}
  local event = look.up and pass.set or not look.up and pass.rise
  parts[#parts + 1] = event and (look.up and "LOS " or "AOS ") .. M.clock(event) or nil
  return (";%-9s%s%s%s%s"):format(
    name ~= "" and #name <= NAME_LENGTH and name or target.orbit.number, killed and "_" or "*",
    os.date("!%d%H%Mz", math.floor(look.time)), digi.encode_position(look, { symbol = "\\S" }),
    table.concat(parts, " "))
end

return M
