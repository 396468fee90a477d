-- Filter texts joined by and, or and not, such as "t/m or (m/30 and not t/wt)".

local spacing = require "digi.filter.spacing"
local syntax = require "digi.filter.syntax"
local tests = require "digi.filter.tests"

local expression = {}

local MAX_LENGTH = 65536
local MAX_DEPTH = 16

local SIGNS = { ["("] = "(", [")"] = ")", ["!"] = "not", ["&"] = "and", ["|"] = "or" }
local WORDS = { ["not"] = "not", ["and"] = "and", ["or"] = "or", ["&&"] = "and", ["||"] = "or" }

-- Returns operators, and for each run of plain filters the list of them. Signs count only in front of a word,
-- as "&" is also a symbol and "|" stands for a slash in a name. So is ")" a symbol: it does not end "s/".
local function split(text)
  local tokens, open = {}, 0
  local function operator(name)
    tokens[#tokens + 1] = name
    open = open + (name == "(" and 1 or name == ")" and -1 or 0)
  end
  for word in text:gmatch("%S+") do
    local first, last = 1, #word
    while not WORDS[word] and SIGNS[word:sub(first, first)] do
      operator(SIGNS[word:sub(first, first)])
      first = first + 1
    end
    while #word - last < open and last > first and word:sub(last, last) == ")" and not word:find("^%-?s/", first) do
      last = last - 1
    end
    local core = word:sub(first, last)
    if WORDS[core:lower()] then
      operator(WORDS[core:lower()])
    elseif core ~= "" and type(tokens[#tokens]) == "table" then
      table.insert(tokens[#tokens], core)
    elseif core ~= "" then
      tokens[#tokens + 1] = { core }
    end
    for _ = last + 1, #word do
      operator(")")
    end
  end
  return tokens
end

local function parse(text)
  local tokens, at = split(text), 1
  if #tokens == 0 then
    error("the filter is empty", 0)
  end

  local function expected(what)
    local token = tokens[at]
    local place = token and 'before "' .. (type(token) == "table" and token[1] or token) .. '"' or "at its end"
    error(string.format('filter "%s": %s is missing %s', text:sub(1, 80), what, place), 0)
  end

  local function take(name)
    local found = tokens[at] == name
    at = found and at + 1 or at
    return found
  end

  local function joined(name, join, part)
    return function(depth)
      local list = {}
      repeat
        list[#list + 1] = part(depth)
      until not take(name)
      return list[2] and join(list) or list[1]
    end
  end

  local either
  local function single(depth)
    if depth > MAX_DEPTH then
      error("the filter is nested more than " .. MAX_DEPTH .. " deep", 0)
    elseif take("not") then
      return tests.none { single(depth + 1) }
    elseif take("(") then
      local inner = either(depth + 1)
      return take(")") and inner or expected('")", "and" or "or"')
    elseif type(tokens[at]) ~= "table" then
      expected("a filter")
    end
    at = at + 1
    return syntax.parse(table.concat(tokens[at - 1], " "))
  end
  either = joined("or", tests.any, joined("and", tests.all, single))

  local test = either(0)
  return tokens[at] and expected(tokens[at] == ")" and '"("' or '"and" or "or"') or test
end

---"not" binds tightest, then "and", then "or". Plain filters side by side are one APRS-IS filter.
---@param text string
---@return digi.Test
function expression.parse(text)
  if #text > MAX_LENGTH then
    error("the filter is over " .. MAX_LENGTH .. " characters long", 0)
  end
  local spaced = spacing.add(text)
  local ok, result = pcall(parse, spaced)
  if ok then
    return result
  elseif spaced ~= text then
    local loads, test = pcall(parse, text) -- such a text has always loaded
    if loads then
      digi.warn(('%s; so "%s" is read with its signs as part of the names'):format(result, text:sub(1, 80)))
      return test
    end
  end
  -- A mistake is raised from here, near enough to the caller for the report to name that line.
  error(result, 0)
end

return expression
