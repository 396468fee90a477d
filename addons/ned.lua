-- The services of DIGI_NED, with its texts and its timing, for an imported station.
-- See docs/moving-over/digi_ned-services.md.

local Dx = require "digi.services.dx"
local commands = require "digi.services.commands"
local heard = require "digi.services.heard"
local owner = require "digi.services.owner"
local ports = require "digi.services.ports"
local query = require "digi.services.query"
local rules = require "digi.services.rules"
local screen = require "digi.services.screen"
local text = require "digi.services.text"

local MAX_HEARD = 5000
local BUILT_IN = -2 -- after other add-ons, and before the .mes file

local options = digi.options({
  size_heard_list = 4, size_heard_show = MAX_HEARD,
  enable_exit = false, enable_ptt_command = true, enable_out_command = true,
  commands = {}, timed = {}, msg_block = {},
  dx_metric = "km", dx_keep_time = 300, dx_times = {}, dx_level = {}, dx_path = {}, dx_portname = {},
}, { optional = { encoding = "string" } })

for _, name in ipairs { "size_heard_list", "size_heard_show" } do
  if options[name] < 0 or options[name] > MAX_HEARD or options[name] % 1 ~= 0 then
    digi.bad_option(name, "must be a whole number from 0 to " .. MAX_HEARD)
  end
end

local dx, request = Dx.new(options), rules.start(options)
local disabled = { ptt = not options.enable_ptt_command, out = not options.enable_out_command }
screen.messages(options)
commands(options)

digi.on("beacon", function(port) request("beacon", port) end)

-- What ?APRS? and ?WX? ask for, whether of all stations or in a message.
local requests = { ["aprs?"] = digi.beacon, aprsp = digi.beacon, ["wx?"] = function() request("wx") end }

local function trace(q) return { text = query.header(q), id = false } end

local plain = {
  ["ping?"] = trace,
  aprst = trace,
  aprsd = heard.directs,
  aprsm = function(q) return digi.resend(q.from) or true end,
  date = function() return text.stamp(digi.now()) end,
}

query.on(function(q, word, args)
  if q.owner and word:find("^!") then
    local name, rest = query.text(q):match("^!(%S*)%s*(.*)$")
    return owner.command(q, name, rest, disabled)
  elseif q.owner and word == "exit" and options.enable_exit then
    return owner.exit(q, args)
  elseif args and (word == "mheard" or word == "mh") then
    return heard.mheard(q, word, args, options.size_heard_show)
  elseif args then
    return word == "dx" and dx:answer(q, args)
  elseif requests[word] then
    if q.asker ~= "radio" or screen.grant() then
      requests[word]()
    end
    return true
  end
  return plain[word] and plain[word](q)
end, BUILT_IN)

digi.on("heard", function(p, fate, guard)
  local port = ports.numbers[p.port]
  if not port or p.type ~= "UI" or p.pid ~= 0xF0 or p.source == digi.call then
    return
  end
  local general = p.info:match("^%?(%a+%?)")
  local send = general and requests[general:lower()]
  if send and screen.accepted(p, fate, guard) and screen.grant() then
    send()
  end
  if p.direct and options.size_heard_list > 0 and not digi.emit("ned.blocked", { port = p.port, call = p.source }) then
    dx:heard(p, heard.note(p.source, port, options.size_heard_list))
  end
end)
