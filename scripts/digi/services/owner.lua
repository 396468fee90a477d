-- What only an owner may ask of DIGI_NED: exit, and the commands that start with "!".

local heard = require "digi.services.heard"
local ports = require "digi.services.ports"
local query = require "digi.services.query"
local text = require "digi.services.text"

local M = {}

local BITS, LONGEST_CALL, EXIT_STATUS = 8, 9, 2

-- Each returns what the answer says of it, or nothing if it failed.
local commands = {}

function commands.clear(args)
  local port = args == "" and 0 or tonumber(args:match("^%d$") or "")
  if port and port <= #ports.names then
    heard.clear(port)
    return port == 0 and "MH cleard" or ("Port %d Clrd"):format(port)
  elseif not port and #args <= LONGEST_CALL then
    heard.clear(0, args:upper())
    return args .. " Clrd"
  end
end

-- A mute by radio outlasts a restart. One from the configuration does not, or taking it out would not end it.
function commands.ptt(args, q)
  if q.asker ~= "radio" then -- a remark in the configuration must not keep a port on the air
    args = args:match("^[^%s;#(]*"):sub(1, BITS)
  end
  args = args:match("^%S*")
  if #args > BITS or args:find("[^01x/]") then
    return nil
  end
  local bits, absent = {}, digi.memory.get("ptt") or {}
  for i = 1, BITS do
    local wanted, port = args:match("^[01]", i), ports.names[i]
    if port and wanted then
      digi.mute(port, wanted == "0", { keep = q.asker == "radio" or wanted == "1", query = q })
    end
    absent[i] = wanted or absent[i] or "1"
    bits[i] = port and (digi.port(port).muted and "0" or "1") or absent[i]
  end
  digi.memory.set("ptt", absent)
  return table.concat(bits)
end

--- Carries out a command. Other scripts add theirs through the event ned.command.
---@param q table
---@param name string without the "!"
---@param args string
---@param disabled table<string, boolean>
---@return true
function M.command(q, name, args, disabled)
  local result
  if not disabled[name] and commands[name] then
    result = commands[name](args, q)
  elseif not disabled[name] then
    result = digi.emit("ned.command", { name = name, args = args })
  end
  if result then
    q:reply { text = ("Cmd replied %s on %s"):format(result, text.stamp(digi.now(), " ")), turn = 2 }
  end
  return query.borrow(q, result and "!ok" or "!error")
end

--- Answers "exit" or "exit N". By radio, the station ends only when the owner has acknowledged the answer.
---@param q table
---@param args string?
---@return table|true|nil
function M.exit(q, args)
  local status = not args and EXIT_STATUS or tonumber(args:match("^[+-]?%d+$") or "")
  if not status or q.asker == "station" then
    return nil
  elseif q.asker == "console" then
    digi.exit(status % 256)
    return true
  end
  return {
    text = "DIGI_NED: System shutdown after acknowlege",
    path = "",
    repeats = { 10, 30 },
    done = function(delivery)
      if delivery == "acked" then
        digi.exit(status % 256)
      end
    end,
  }
end

return M
