-- The number in a sensor's file or a program's output.

local LONGEST = 65536
local POWER_ON = "85000" -- what a DS18B20 holds until it has measured

-- A w1_slave file is the sensor's nine bytes twice: with the verdict on their CRC, and with the temperature.
local function one_wire(text, verdict)
  local value = text:match("t=(%-?%d+)%s*$")
  if verdict ~= "YES" then
    return nil, "the CRC is wrong; check the wiring"
  elseif text:find("^%s*00 00 00 00 00 00 00 00 00") then
    return nil, "the sensor sent only zeros; check the wiring"
  elseif value == POWER_ON then
    return nil, "the sensor has its power-on value of 85 degrees; check its supply"
  elseif not value then
    return nil, "it has no t= after the CRC"
  end
  return tonumber(value)
end

local function plain(text)
  local digits, unit = text:match("^([+-]?[%d.,]+[eE][+-]?%d+)$"), ""
  if not digits then
    digits, unit = text:match("^([+-]?[%d.,]+) *([%a%%/'\128-\255]*)$")
  end
  if digits and digits:find("^[+-]?[1-9]%d?%d?,%d%d%d$") then
    return nil, ("the comma in %q can mean two things; write a decimal point, or no comma"):format(text)
  end
  local value = digits and #unit <= 6 and tonumber((digits:gsub(",", ".")))
  if not value then
    return nil, ("%q is not one number; a pattern can pick it out"):format((text:sub(1, 40):gsub("%c", " ")))
  end
  return value
end

--- Reads one number, with a decimal point or comma and perhaps a unit, or what a Lua pattern captures of the text.
---@param text string
---@param pattern string?
---@return number? value
---@return string? reason
return function(text, pattern)
  if #text > LONGEST then
    return nil, "it is longer than 64 KiB"
  end
  text = text:gsub("\194\160", " "):gsub("\226\136\146", "-") -- a no-break space and a typeset minus
  local verdict = text:match("^[%x%s]+: crc=%x%x (%u+)")
  if verdict then
    return one_wire(text, verdict)
  elseif not text:find("%S") then
    return nil, "it is empty"
  elseif pattern then
    text = text:match(pattern)
    if type(text) ~= "string" then
      return nil, "the pattern finds nothing in it"
    end
  end
  text = text:match("^.*%S", text:find("%S")) or ""
  return plain(text:sub(1, 100))
end
