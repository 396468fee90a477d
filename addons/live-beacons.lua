-- Sends those [[beacons]] that keep a time slot, or take text from a file or a command.
-- The configuration turns it on, and gives it the list already checked.

local timed = require "digi.services.timed"

local MAX_INFO, MINUTE = 256, 60

local options = digi.options { list = {} }

-- Calls done with one line of text, or with nil and the reason.
local function fetch(beacon, done)
  if beacon.file then
    return digi.read(beacon.file, { done = function(text, reason)
      done(text and (text:match("[^\n]*%S[^\n]*") or ""), reason)
    end })
  end
  digi.run({ shell = beacon.command }, function(result)
    local whole = result.ok and not result.truncated
    done(whole and result.output:gsub("[\r\n]+", " ") or nil, result.error or "it printed too much")
  end)
end

local function complete(beacon, send)
  fetch(beacon, function(text, reason)
    text = text and (text:match("^.*%S") or "")
    if text == "" and not beacon.optional then
      text, reason = nil, "it is empty"
    elseif text and #beacon.info + #text > MAX_INFO then
      text, reason = nil, "it makes the beacon longer than " .. MAX_INFO .. " bytes"
    end
    if not text then
      local outcome = beacon.optional and "is sent without it" or "is not sent"
      local source = (beacon.file or "the command") .. ": "
      digi.warn(("%s%s; %s %s"):format(reason:find(source, 1, true) and "" or source, reason, beacon.name, outcome))
    end
    if text or beacon.optional then
      send(beacon.info .. (text or ""))
    end
  end)
end

-- It looks at the clock every minute, as that may be set at any time, and makes up for no slot that a jump skipped.
local function in_slots(beacon, fn)
  local now = digi.now()
  local due = now + beacon.interval - (now - beacon.slot) % beacon.interval
  digi.after(math.min(due - now + 0.002, MINUTE), function()
    local late = digi.now() - due
    in_slots(beacon, fn)
    if late >= 0 and late < MINUTE then
      fn()
    end
  end)
end

for _, beacon in ipairs(options.list) do
  local sender = timed.sender({ ports = beacon.ports or {}, dest = beacon.dest, path = beacon.path }, "")
  local fixed = not beacon.file and not beacon.command

  local function on_schedule()
    if fixed then
      sender(beacon.info, nil, true)
    else
      complete(beacon, function(info) sender(info, nil, true) end)
    end
  end

  if beacon.slot then
    digi.on("start", function() in_slots(beacon, on_schedule) end)
  elseif beacon.interval > 0 then
    digi.every(beacon.interval, on_schedule, { offset = beacon.offset })
  end
  if not fixed then -- the engine itself sends a fixed one on request
    digi.on("beacon", function(port)
      complete(beacon, function(info) sender(info, port) end)
    end)
  end
end
