-- Where a one-time code stands in a message's text. A code is six digits, perhaps in two groups of three.

local spelling = {}

local CODE = "(%d%d%d)[ -]?(%d%d%d)"
local GAP = "^[%s,.:;]+"
local MOST_CANDIDATES = 16 -- as many as a message of 67 characters can hold

--- The code at the start of a text, the rest, and whether a blank or the end sets the code apart.
---@param text string
---@return string?
---@return string?
---@return boolean?
function spelling.leading(text)
  local high, low, rest = text:match("^" .. CODE .. "(.*)")
  if not high or rest:find("^%d") then
    return
  end
  local apart = rest == "" or rest:find("^%s") ~= nil
  return high .. low, (rest:gsub(apart and "^%s+" or GAP, "")), apart
end

--- The code at the end of a text, and the rest.
---@param text string
---@return string?
---@return string?
function spelling.trailing(text)
  local at, high, low = text:match("()" .. CODE .. "[,.]?$")
  local before = at and text:sub(1, at - 1):reverse()
  if before and not before:find("^%d") then
    return high .. low, before:gsub(GAP, ""):reverse()
  end
end

--- All that a listener might take for a code, wherever it stands. Of a longer number that is its start and its end.
--- Of more than 16, only the last is added.
---@param text string
---@return string[]
function spelling.candidates(text)
  local list = {}
  local function add(code)
    list[math.min(#list, MOST_CANDIDATES) + 1] = code
  end
  for digits, after in text:gmatch("(%d%d%d+)()") do
    if #digits >= 6 then
      add(digits:sub(1, 6))
    end
    local low = #digits < 6 and text:match("^[ -](%d%d%d)", after)
    if low or #digits > 6 then
      add((digits .. (low or "")):sub(-6))
    end
  end
  return list
end

return spelling
