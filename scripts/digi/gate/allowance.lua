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

---How much of a limit `modest` packets may use: they leave at least a third to the others.
---@param limit number
---@return integer
function allowance.modest_share(limit)
  return math.floor(math.ceil(limit) * 2 / 3)
end

---@class digi.Allowance
---@field seen fun(port: string, key: string) notes that a packet has been on the air
---@field take fun(port: string, key: string, modest: boolean?): string? counts a packet, or says why it may not go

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
      local count = modest and allowance.modest_share(limit.count) or math.ceil(limit.count)
      local oldest = times[#times - count + 1]
      if count == 0 then
        return "the one packet " .. limit.span .. " is kept for messages"
      elseif oldest and now - oldest < limit.seconds then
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
