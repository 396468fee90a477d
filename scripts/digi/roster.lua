-- A club's roster, from a spreadsheet: where its header and its callsigns are, and who is who.

local calls = require "digi.calls"
local columns = require "digi.roster.columns"

local roster = {}

-- How many rows the search for the header and for the callsigns looks at.
local SAMPLE = 200

local function is_call(word)
  return #word <= 10 and (word:find("^%w?%w?%a%d+%w?%a+$") or word:find("^%a%d%d%a+$"))
end

-- The callsigns in a text. They may be written with a slashed zero, or as OE/N0ABC/P.
local function calls_in(text)
  local found = {}
  for word in text:gsub("\195[\152\184]", "0"):gsub("\226\128[\144-\148]", "-"):upper():gmatch("[%w%-]+") do
    if #word <= 13 and is_call(calls.base(word)) then
      found[#found + 1] = calls.plain(word)
    end
  end
  return found
end

-- Not every name on the air has the form of a callsign.
local function tactical(text)
  local name = calls.parse(text)
  return name and calls.plain(name)
end

--- The callsign in what somebody typed, or nil.
---@param text string
---@return string?
function roster.call(text)
  return calls_in(text)[1] or tactical(text)
end

-- Whether a cell is a callsign and little else, unlike the title "N0DIG Radio Club", an address or a locator.
local function holds_call(cell)
  local length = #table.concat(calls_in(cell), " ")
  return length > #cell / 2 and not cell:find("@") and not columns.is_locator(cell)
end

-- The header's row and the callsigns' column, if a heading says which that is. A title may
-- look like a heading, so it is the last one above the members.
local function by_heading(rows, wanted)
  local row, column
  for r = 1, math.min(#rows, SAMPLE) do
    local named, has_call = nil, false
    for c, cell in ipairs(rows[r]) do
      if wanted and columns.key(cell) == columns.key(wanted) or not wanted and columns.is_call_heading(cell) then
        named = named or c
      end
      has_call = has_call or holds_call(cell)
    end
    if named and not has_call then
      row, column = r, named
    elseif row and has_call then
      break
    end
  end
  return row, column
end

-- The first member's row and the column with the most callsigns.
local function by_content(rows, wanted)
  local counts, firsts, best = {}, {}, nil
  for r = 1, math.min(#rows, SAMPLE) do
    for c, cell in ipairs(rows[r]) do
      if (wanted or c) == c and holds_call(cell) then
        counts[c], firsts[c] = (counts[c] or 0) + 1, firsts[c] or r
        best = (not best or counts[c] > counts[best]) and c or best
      end
    end
  end
  return firsts[best], best
end

-- Returns the first member's row, the callsigns' column, and the header, which is empty if there is none.
local function layout(rows, wanted)
  local numbered = type(wanted) == "number" and wanted or nil
  local first, column = by_content(rows, numbered)
  if not numbered then
    local r, named = by_heading(rows, wanted)
    if wanted or r and (#rows[r] > 1 or not first) then
      return r and r + 1, named, rows[r]
    end
  end
  local above = first and rows[first - 1]
  return first, column, above and #above > 1 and (above[column] or "") ~= "" and above or {}
end

-- A slow board must get through thousands of rows, so a row is only worded when it is asked for.
local function index(file, rows, lines, first, column, describe)
  local members, by_base, count, skipped = {}, {}, 0, {}
  local function add(call, base, row)
    if not members[call] then
      members[call], count = row, count + 1
      if call ~= base and not by_base[base] then
        by_base[base] = call
      end
    end
  end
  for r = first, #rows do
    local cell = rows[r][column] or ""
    if cell:find("^%u%u?%d%u%u?%u?$") then
      add(cell, cell, rows[r])
    elseif cell ~= "" and not columns.is_call_heading(cell) then
      local found = calls_in(cell)
      found[1] = found[1] or tactical(cell)
      for _, call in ipairs(found) do
        add(call, calls.base(call), rows[r])
      end
      skipped[#skipped + 1] = not found[1] and #rows[r] > 1 and lines[r] or nil
    end
  end
  if skipped[1] then
    digi.warn(string.format("%s:%d: column %d has no callsign; rows left out: %d", file, skipped[1], column, #skipped))
  end
  local function find(call)
    local base = calls.base(call)
    local listed = members[call] and call or members[base] and base or by_base[base]
    return listed, listed and describe(members[listed])
  end
  return { find = find, count = count }
end

---@class Roster
---@field find fun(call: string): string?, string? The call as it is listed, and what the roster says of it.
---@field count integer

--- Reads a roster, and logs which of its columns go on the air.
---@param file string
---@param options { columns: (string|integer)[]?, call_column: (string|integer)?, encoding: string? }
---@return Roster? roster
---@return string? problem
---@return string? option The one to blame: "file", "columns" or "call_column".
function roster.read(file, options)
  local wanted = options.call_column
  if wanted ~= nil and type(wanted) ~= "string" and type(wanted) ~= "number" then
    return nil, "must be a heading or a number", "call_column"
  end
  local rows, lines = digi.read_table(file, { encoding = options.encoding })
  if not rows then
    return nil, lines, "file"
  end
  local first, column, header = layout(rows, wanted)
  if not first and wanted then
    return nil, string.format("%s has no column %q with callsigns", file, wanted), "call_column"
  elseif not first then
    return nil, file .. ' has no callsigns; head their column "Callsign"', "file"
  end
  local sample = { unpack(rows, first, math.min(#rows, first + SAMPLE)) }
  local describe, names = columns.choose(header, sample, options.columns)
  if not describe then
    return nil, file .. " " .. names, "columns"
  end
  local members = index(file, rows, lines, first, column, describe)
  digi.log(string.format("%s: callsigns: %d; on the air: %s", file, members.count, names))
  return members
end

return roster
