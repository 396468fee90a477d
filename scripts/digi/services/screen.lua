-- Which messages and general queries a DIGI_NED station takes.

local setting = require "digi.setting"

local M = {}

local LONGEST_MESSAGE = 145
local REFUSING_GUARDS = { ["own-source"] = true, loop = true, duplicate = true }
local BURST, REFILL = 12, 60

--- Ignores, without an ack, the senders of the option msg_block and what DIGI_NED takes for no message to it.
---@param options table
function M.messages(options)
  local blocks = setting.each(options, "msg_block", { "ports", "calls" }, function(item)
    local block = { calls = digi.patterns(item.calls) }
    if item.ports then
      block.ports = {}
      for _, port in ipairs(digi.port_list(item.ports)) do
        block.ports[port] = true
      end
    end
    return block
  end)
  digi.on("message", function(q)
    local info = q.packet.info
    if #info > LONGEST_MESSAGE or not info:find(("%-9s:"):format(digi.port(q.port).call), 1, true) then
      return digi.drop("DIGI_NED takes it for no message to this station")
    end
    for _, block in ipairs(blocks) do
      if (not block.ports or block.ports[q.port]) and block.calls:match(q.from) then
        return digi.drop("msg_block")
      end
    end
  end)
end

--- Whether a packet passed the checks of routing, whether or not a rule then repeated it.
---@param p digi.Packet
---@param fate string
---@param guard string
---@return boolean
function M.accepted(p, fate, guard)
  if fate == "dropped" and guard == "" then
    return digi.emit("ned.unsent", tostring(p)) == true
  end
  return fate ~= "dropped" or not REFUSING_GUARDS[guard]
end

local spent, spent_at = 0, 0

--- Counts a request for beacons from the air, and says whether to grant it: 12 at once, then one a minute.
---@return boolean
function M.grant()
  local now = digi.uptime()
  spent, spent_at = math.max(0, spent - (now - spent_at) / REFILL), now
  if spent + 1 > BURST then
    return false
  end
  spent = spent + 1
  return true
end

return M
