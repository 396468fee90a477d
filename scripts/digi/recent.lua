-- A table for keys that come from the air, which must not grow for ever.

local recent = {}

---@class digi.Recent
---@field private size integer
---@field private count integer
---@field private young table
---@field private old table
local Recent = {}
Recent.__index = Recent

---A table that keeps at least the `size` keys that were set last, and at most twice as many.
---@param size integer
---@return digi.Recent
function recent.new(size, ...)
  if size == recent then -- called with a colon
    size = ...
  end
  return setmetatable({ size = size, count = 0, young = {}, old = {} }, Recent)
end

---@param key any
---@return any
function Recent:get(key)
  local value = self.young[key]
  if value == nil then
    return self.old[key]
  end
  return value
end

---@param key any
---@param value any nil removes the key
function Recent:set(key, value)
  if self.young[key] == nil and value ~= nil then
    if self.count == self.size then
      self.old, self.young, self.count = self.young, {}, 0
    end
    self.count = self.count + 1
  end
  self.young[key], self.old[key] = value, nil
end

return recent
