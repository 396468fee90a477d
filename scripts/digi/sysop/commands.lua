-- The sysop's commands. Each takes the query and the text after its name, and returns the reply.

local blocks = require "digi.sysop.blocks"
local calls = require "digi.calls"
local codes = require "digi.sysop.codes"
local lockout = require "digi.sysop.lockout"
local phrase = require "digi.phrase"

local commands = { HELP = "Try: tx on/off, block, unblock, beacon, clear, status, reload, exit" }

local EXIT_DELAY = 5 -- the reply has yet to wait for a clear channel
local CONNECTION_DELAY = 8

local run = {}

-- What waits for a reply on a connection is also done if the scripts stop first.
local owed = {}
digi.on("stop", function()
  for action in pairs(owed) do
    action()
  end
end)

-- For what silences the station: the reply must leave first.
local function reply_then(q, text, action)
  if q.packet and q.packet.type == "I" then -- on a connection, which does not tell when a reply has left
    q:reply(text .. ", in " .. CONNECTION_DELAY .. " s")
    owed[action] = digi.after(CONNECTION_DELAY, function()
      owed[action] = nil
      action()
    end)
  elseif q.asker == "radio" then
    q:reply { text = text, id = false, now = true, done = action }
  else
    q:reply(text)
    action()
  end
end

local function fail(q, text)
  q:fail()
  return text
end

local function reply_when_saved(q, text)
  digi.store.sync(function(saved)
    q:reply(saved and text or fail(q, text .. ", but that could not be saved"))
  end)
end

-- The named port, or all that transmit; or nil and the reply.
local function ports(name)
  local all = {}
  for _, port in ipairs(digi.ports()) do
    all[#all + 1] = port.name
  end
  if name == "" or name:lower() == "all" and not phrase.port(name) then
    return digi.port_list()
  end
  return phrase.port(name) and { phrase.port(name) }, "No such port; there are " .. table.concat(all, ", ")
end

local function switch(q, name, muted)
  local list, problem = ports(name)
  if not list then
    return fail(q, problem)
  end
  local function set()
    for _, port in ipairs(list) do
      digi.mute(port, muted, { query = q })
    end
  end
  local text = (muted and "Transmitter off: " or "Transmitter on: ") .. table.concat(list, ", ")
  if muted then
    return reply_then(q, text, set)
  end
  set()
  return text
end

function run.mute(q, port)
  return switch(q, port, true)
end

function run.unmute(q, port)
  return switch(q, port, false)
end

function run.tx(q, argument)
  local state, port = argument:lower():match("^(%S*)%s*(.*)")
  if port == "on" or port == "off" then
    state, port = port, state
  end
  if state ~= "on" and state ~= "off" then
    return fail(q, "Write tx on or tx off, and perhaps a port")
  end
  return switch(q, port, state == "off")
end

function run.block(q, argument)
  local call = calls.parse((argument:gsub("%-?%*$", "")))
  if argument == "" then
    local list = blocks.list()
    return "Blocked: " .. (list[1] and table.concat(list, " ") or "nobody")
  elseif not call then
    return fail(q, "Write like this: block N0BAD, or block N0BAD-9")
  elseif calls.plain(call) == q.from or call == calls.base(q.from) then
    return fail(q, "Not blocked: that is your own call")
  end
  blocks.set(call, true)
  reply_when_saved(q, call .. " is blocked")
end

function run.unblock(q, argument)
  local call = calls.parse((argument:gsub("%-?%*$", "")))
  if not call then
    return fail(q, "Write like this: unblock N0BAD")
  elseif not blocks.set(call, false) then
    return fail(q, call .. " is not on the list; " .. run.block(q, ""))
  end
  reply_when_saved(q, call .. " is unblocked")
end

function run.beacon(q, name)
  local list, problem = ports(name)
  if not list then
    return fail(q, problem)
  end
  digi.beacon(phrase.port(name))
  return "Beacons asked for on " .. table.concat(list, ", ")
end

function run.clear(q, argument)
  local call = calls.parse(argument)
  if argument ~= "" and not call then
    return fail(q, "Write clear, or clear N0ABC-9")
  end
  call = call and calls.plain(call)
  digi.emit("sysop.clear", call)
  return "Cleared " .. phrase.count(digi.heard.clear { call = call }, "station") .. " from the heard list"
end

function run.status()
  local items = { "Up " .. phrase.duration(digi.uptime()) }
  for _, port in ipairs(digi.ports()) do
    local state = not port.up and "down" or not port.transmit and "rx only" or port.muted and "tx off" or "tx on"
    items[#items + 1] = port.name .. " " .. state
  end
  return table.concat(items, ", ") .. ", " .. #blocks.list() .. " blocked"
end

function run.unlock(q, argument)
  local text = "Codes are taken again"
  if argument ~= "" then
    local digits, word = argument:lower():match("^(%d%d?%d?%d?%d?%d?)%s*(%a*)$")
    local number = (word == "" or word == "yes") and tonumber(digits)
    local refusal = not number and "Give the number of the list's next code" or codes.resume(number, word == "yes")
    if refusal then
      return fail(q, refusal)
    end
    text = text .. "; the list goes on at " .. number
  end
  lockout.clear()
  reply_when_saved(q, text)
end

function run.reload()
  digi.reload()
  return "Reloading"
end

function run.exit(q, argument)
  local status = tonumber(argument == "" and "0" or argument:match("^%d+$") or "")
  if not status or status > 255 then
    return fail(q, "Write exit, or exit and a status up to 255")
  end
  reply_then(q, "Exiting", function()
    digi.after(q.asker == "radio" and EXIT_DELAY or 1, function() digi.exit(status) end)
  end)
end

--- The command that a text names, with or without a "!" in front, and what follows the name.
---@param text string
---@return (fun(q: table, argument: string): string?)?
---@return string?
function commands.find(text)
  local name, argument = (text .. " "):match("^%s*!?(%a+)%s+(.-)%s*$")
  return name and run[name:lower()], argument
end

return commands
