-- Filter texts that are written without blanks, such as "b/N0ABC|b/N0DEF" and "b/N0ABC,N0DEF".

local syntax = require "digi.filter.syntax"

local spacing = {}

-- In the names of objects and among symbols, the signs stand for themselves.
local LITERAL = { o = true, os = true, s = true }

-- The kind of filter that starts at a place, after any signs, and the place of its first slash.
local function filter_at(word, at)
  local _, slash, kind = word:find("^[!(&|]*%-?(%l%l?)/", at)
  return syntax.knows(kind) and kind or nil, slash
end

local function spaced(word)
  local kind, slash = filter_at(word, 1)
  if not kind then
    return word
  end
  return (word:gsub("()([&|,]+)()", function(at, sign, after)
    if at < slash then
      return sign
    end
    local following = filter_at(word, after)
    if LITERAL[kind] then
      if following then
        digi.warn(('filter "%s": after %s/, "%s" is part of a name or a symbol; '
          .. 'to join two filters, put spaces around it'):format(word:sub(1, 80), kind, sign))
      end
    elseif following or word:find("^[!(]*$", after) or word:find("^%(*[Nn][Oo][Tt]$", after) then
      kind = following
      return sign == "," and " " or " " .. sign .. " "
    elseif syntax.CALL_LISTS[kind] and (sign == "," or sign == "|") and word:find("^[%w*?@]", after) then
      return "/"
    end
    return sign
  end))
end

---Puts blanks around the signs that join two filters, and slashes between the callsigns of one.
---@param text string
---@return string
function spacing.add(text)
  return (text:gsub("%S+", spaced))
end

return spacing
