-- Reads the text of a .mes file.

local text = require "digi.services.text"

local M = {}

---@class mes.Line
---@field kind "reply"|"object"|"packet"|"message"|"program"|"file"
---@field text string the line without its prefix, before substitution
---@field number integer
---@field owners boolean? whether only owners may run the program
---@field to string? the addressee of a message

---@class mes.Entry
---@field patterns string[] empty for a default entry
---@field lines mes.Line[]

local PREFIXES = { ["^"] = "packet", [":"] = "message", ["!"] = "program", [">"] = "file", ["\\"] = "reply" }

-- The kind is settled here, so no substitution can ever make a prefix.
local function answer_line(source)
  if text.is_object(source) then
    return { kind = "object", text = source }
  end
  local kind = PREFIXES[source:sub(1, 1)]
  if not kind then
    return { kind = "reply", text = source }
  end
  local line = { kind = kind, text = source:sub(2) }
  if kind == "message" then
    line.to, line.text = line.text:match("^([^:]+):(.+)$")
    if not line.to then
      return nil, 'a message is written ":ADDRESSEE:text"; for a reply that starts with a colon, put \\ in front'
    end
  elseif source:sub(1, 2) == "!!" then
    line.owners, line.text = true, source:sub(3)
  elseif kind == "file" then
    line.text = line.text:gsub("^[ \t]+", "")
  end
  if line.text == "" and kind ~= "reply" and not line.owners then
    return nil, "nothing follows the " .. source
  end
  return line
end

local function patterns(source, warn)
  local list = {}
  if source == "?" then
    return list
  end
  for alternative in (source:lower() .. "|"):gmatch("%??([^|]*)|") do
    list[#list + 1] = alternative
    if alternative:find("^ ") or alternative:find(" $") then
      warn(('spaces count in "%s"; leave none around a |'):format(alternative))
    end
  end
  return list
end

--- Splits a file into its entries. A line that cannot be used is reported and left out.
---@param source string with LF line ends
---@param limit integer? where lines are cut; a command never is, as the rest of it could do harm
---@param report fun(number: integer, problem: string)
---@return mes.Entry[]
function M.entries(source, limit, report)
  local entries, entry = {}, nil
  for number, whole in ipairs(text.lines(source)) do
    local function warn(problem) report(number, problem) end
    whole = text.trim(whole)
    local first = whole:sub(1, 1)
    local kept = first == "!" and whole or text.cut(whole, limit)
    if kept ~= whole and first ~= "#" then
      warn(("the line is cut after %d bytes"):format(limit))
    end
    if first == "?" then
      entry = { patterns = patterns(kept, warn), lines = {} }
      entries[#entries + 1] = entry
    elseif first ~= "" and first ~= "#" then
      local line, problem = answer_line(kept)
      if entry and line then
        line.number = number
        entry.lines[#entry.lines + 1] = line
      else
        warn("left out: " .. (entry and problem or "no query line, such as ?info, comes before it"))
      end
    end
  end
  return entries
end

return M
