-- What each radio port has left for gated packets: no copies, and no more than the limits.

local recent = require "digi.recent"

local allowance = {}

local COPY_TIME = 30

---The event by which other scripts draw on the IGate's allowance.
allowance.EVENT = "igate.take"

---What all copies of a packet have in common.
---@param p digi.Packet
---@return string
function allowance.key(p)
  return p.source .. ">" .. p.dest .. ":" .. (p.info:match("^[^\r\n]*[^%s]") or "")
end

---@class digi.Allowance
---@field seen fun(port: string, key: string) notes that a packet has been on the air
---@field take fun(port: string, key: string, modest: boolean?): string? counts a packet, or says why it may not go

---A packet that is `modest` leaves a third of each limit to the others.
---@param per_minute? number 6 if left out
---@param per_five_minutes? number
---@return digi.Allowance
function allowance.new(per_minute, per_five_minutes)
  local limits = { { count = per_minute or 6, seconds = 60, span = "a minute" } }
  limits[2] = per_five_minutes and { count = per_five_minutes, seconds = 300, span = "in five minutes" }
  local copies, sent, self = recent.new(256), {}, {}

  function self.seen(port, key)
    copies:set(port .. " " .. key, digi.uptime())
  end

  function self.take(port, key, modest)
    local now, times, copy = digi.uptime(), sent[port] or {}, copies:get(port .. " " .. key)
    if copy and now - copy < COPY_TIME then
      return "a copy was gated just now"
    end
    for _, limit in ipairs(limits) do
      local count = math.ceil(modest and limit.count * 2 / 3 or limit.count)
      local oldest = times[#times - count + 1]
      if oldest and now - oldest < limit.seconds then
        return string.format("over %d packets %s", count, limit.span)
      end
    end
    times[#times + 1] = now
    while now - times[1] >= 300 do
      table.remove(times, 1)
    end
    sent[port] = times
    self.seen(port, key)
  end

  return self
end

return allowance
