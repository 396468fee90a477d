-- Sources that are slow: files and programs. They are read beside the engine, and give their last reading.

local kept = require "digi.sources.kept"
local number = require "digi.sources.number"
local setting = require "digi.setting"

local M = {}

local EVERY, MAX_AGE = 30, 3600
local LEAD = 2 -- a reading is taken this long before a report on the same beat
local PATIENCE = 30 -- for a reading that is under way

-- fetch calls its argument with a text, or with nil and the reason.
local function poll(spec, source, defaults, place, fetch)
  local every = setting.seconds(spec, "every", defaults.every or EVERY, 1)
  local pattern = spec.pattern and setting.field(spec, "pattern", "string")
  if pattern then
    local _ = ("0"):match(pattern) -- raises an error for a malformed one
  end
  local last, asked = kept("source " .. source.name, source.signature, {}), nil

  local function read()
    if asked then -- a device that hangs holds one job, not one more each time
      return
    end
    asked = digi.uptime()
    fetch(function(text, reason)
      asked, last.value, last.reason = nil, nil, reason
      if text then
        last.value, reason = number(text, pattern)
        last.reason = reason and place .. ": " .. reason
      end
    end)
  end
  digi.after(0, read)
  digi.every(every, read, { offset = math.max(every - LEAD, 1) })

  return function()
    if asked and digi.uptime() - asked > PATIENCE then
      last.value, last.reason = nil, ("%s has not answered for over %d s"):format(place, PATIENCE)
    end
    return last.value, last.reason
  end
end

--- The reader of a source with "file".
---@param spec table
---@param source digi.Source
---@param defaults table
---@return fun(): number?, string?
function M.file(spec, source, defaults)
  local name = setting.field(spec, "file", "string")
  -- The kernel makes such a file's text when it is read, and never changes its date.
  local is_kernel = name:find("^/sys/") or name:find("^/proc/")
  local max_age = setting.seconds(spec, "max_age", is_kernel and 0 or MAX_AGE, 0)
  return poll(spec, source, defaults, name, function(done)
    digi.read(name, { done = function(text, reason, age)
      if text and age and max_age > 0 and age > max_age then
        return done(nil, ("%s is stale: it was written %d s ago, and max_age is %d"):format(name, age, max_age))
      end
      done(text, reason)
    end })
  end)
end

--- The reader of a source with "program".
---@param spec table
---@param source digi.Source
---@param defaults table
---@return fun(): number?, string?
function M.program(spec, source, defaults)
  local words = type(spec.program) == "table" and spec.program or { spec.program }
  for i = 1, math.max(#words, 1) do
    if type(words[i]) ~= "string" then
      error('program must be a list of texts, such as ["./read-adc", "0"]', 0)
    end
  end
  return poll(spec, source, defaults, words[1], function(done)
    digi.run({ unpack(words) }, function(result)
      if result.ok and not result.truncated then
        return done(result.output)
      end
      done(nil, result.error or words[1] .. " wrote more than 64 KiB")
    end)
  end)
end

return M
