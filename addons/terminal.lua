-- A console by radio, like that of UIDIGI. Anybody may connect and look. The sysop may change a few things.
local commands = require "digi.terminal.commands"
local overrides = require "digi.terminal.overrides"
local serve = require "digi.terminal.session"

local options = digi.options({
  rights = 5 * 60, idle = 5 * 60, limit = 3, airtime = 12,
  frack = 5, maxframe = 4, retry = 10, resptime = 1, check = 3 * 60,
}, { optional = { info = "string", alias = "string", ports = "table" } })

local RESTART_DELAY = 8 -- for the last words to leave

for _, range in ipairs {
  { "rights", 30, 15 * 60 }, { "idle", 10, 3600 }, { "limit", 1, 16 }, { "airtime", 1, 100 }, { "frack", 1, 60 },
  { "maxframe", 1, 7 }, { "retry", 0, 127 }, { "resptime", 0, 10 }, { "check", options.check == 0 and 0 or 10, 3600 },
} do
  local name, low, high = unpack(range)
  if options[name] < low or options[name] > high then
    digi.bad_option(name, ("must be from %d to %d"):format(low, high))
  end
end
if options.alias and #(commands.addresses(options.alias) or {}) ~= 1 then
  digi.bad_option("alias", "must be 1 to 6 letters or digits, perhaps with an SSID")
end

local function info(port)
  local text = options.info or digi.port(port).description
  return text ~= "" and text or "APRS digipeater"
end

local function listen(calls)
  digi.listen(function(connection)
    serve(connection, options.rights)
    connection:write(connection.to .. ", digid " .. digi.version)
    connection:write(info(connection.port) .. "\nHELP lists the commands")
  end, {
    calls = calls, ports = options.ports, idle = options.idle, limit = options.limit, airtime = options.airtime,
    frack = options.frack, maxframe = options.maxframe, retry = options.retry, resptime = options.resptime,
    check = options.check,
  })
end

listen()
if options.alias then
  listen(options.alias)
end

commands.add("INFO", { show = function(session) return info(session.connection.port) end })

commands.add("HELP", {
  any_argument = true,
  show = function()
    return "INFO MHEARD DUPLIST SETTINGS SYSOP QUIT, and ?queries if there are any\n"
      .. "Show, or as sysop set: DIGIPEAT BUDLIST, and BTEXT BEACON BDL with a number\n"
      .. "Sysop: RESET RESTART !help. A _ clears a list"
  end,
})

for _, name in ipairs { "QUIT", "BYE" } do
  commands.add(name, {
    any_argument = true,
    show = function(session)
      session:say("73")
      session.connection:close()
    end,
  })
end

commands.add("SYSOP", {
  any_argument = true,
  show = function(session, code)
    if code ~= "" then
      return session:log_in(code)
    end
    session.wants_code = true
    return "Type a one-time code"
  end,
})

commands.add("RESET", {
  act = true,
  set = function() overrides.reset() end,
  show = function() return "All settings are those of the configuration again" end,
})

commands.add("RESTART", {
  act = true,
  set = function(session)
    digi.after(1, function() session.connection:close() end)
    digi.after(RESTART_DELAY, digi.reload)
  end,
  show = function() return "The station reads its files again. Your changes stay" end,
})

commands.add("SETTINGS", {
  show = function(session)
    local items = {}
    for _, name in ipairs(commands.names(function(_, command) return command.setting end)) do
      items[#items + 1] = commands.get(name).show(session)
    end
    return table.concat(items, "; ")
  end,
})

for name, value in pairs {
  DIGICALL = function(session) return digi.port(session.connection.port).call end,
  TXDELAY = function(session) return math.floor(digi.port(session.connection.port).txdelay * 100 + 0.5) end,
  DIGIALIAS = options.alias and options.alias:upper() or "(none)",
  UNPROTO = digi.dest,
  UICHECK = digi.duplicates.window(),
  FRACK = options.frack,
  MAXFRAME = options.maxframe,
  RETRY = options.retry,
  RESPTIME = math.floor(options.resptime * 1000 + 0.5),
  CHECK = math.floor(options.check * 1000 + 0.5),
} do
  commands.add_setting(name, value)
end

for names, reason in pairs {
  CLOCK = "the computer sets its own clock",
  CONNECT = "this station calls nobody",
  TEST = "use digid calibrate at the station",
  ["HIGH LOW LED"] = "there are no lamps",
  ["PERSISTANCE SLOTTIME UILOOP UIQUERY BEACONOFFSET AUXDEST AUXPATH AUXRATE"] = "see the station's files",
} do
  for name in names:gmatch("%S+") do
    local text = name .. " is not in digid's terminal: " .. reason
    commands.add(name, { absent = true, any_argument = true, show = function() return text end })
  end
end

digi.on("start", function()
  for name, value in pairs(digi.emit("terminal.settings") or {}) do -- the routing of an imported station
    commands.add_setting(name, value)
  end
  overrides.start()
end)

digi.route("BUDLIST", function(p)
  if p.medium == "radio" and overrides.ignores(p.source) then
    return digi.drop(p.source .. " is on the budlist that the sysop set by radio")
  end
end)

-- Whichever rule or add-on made the repeat, it has to come by here.
digi.on("send", function(p, origin)
  if origin == "repeat" and overrides.stopped() and digi.port(p.port).medium == "radio" then
    return digi.drop("the sysop has typed DIGIPEAT 0")
  end
end)

digi.query("overrides|!overrides|overrides reset|!overrides reset", function(q)
  if not q.owner then
    return q:pass()
  elseif q.args ~= "" then
    overrides.reset()
    return digi.store.sync(function(saved)
      q:reply(saved and "The overrides have ended" or "The overrides have ended, but that could not be saved")
    end)
  end
  local lines = {}
  for name, text in pairs(overrides.describe()) do
    lines[#lines + 1] = name .. ": " .. text
  end
  table.sort(lines)
  return lines[1] and lines or "There are no overrides"
end, { help = false })
