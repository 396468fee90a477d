-- When and where the weather report goes out: by the clock, and on ?WX?.

local quantities = require "digi.weather.quantities"
local setting = require "digi.setting"
local timed = require "digi.services.timed"
local trouble = require "digi.sources.trouble"

local FIRST_REPORT, LONGEST_COMMENT = 90, 40

local function check(options)
  if #options.comment > LONGEST_COMMENT or options.comment:find("[%c|~]") then
    digi.bad_option("comment", ("must be one line of up to %d bytes, without | and ~"):format(LONGEST_COMMENT))
  elseif options.object and (#options.object > 9 or not options.object:find("^[!-~][ -~]*$")) then
    digi.bad_option("object", "must be a name of 1 to 9 ASCII characters")
  elseif options.wind_field ~= "knots" and options.wind_field ~= "mph" then
    digi.bad_option("wind_field", 'must be "knots" or "mph"')
  end
end

--- Starts the reports, and answers the queries.
---@param options table
---@param observe fun(done: fun(values: table<string, number>))
return function(options, observe)
  check(options)
  local ports = setting.blame("ports", setting.outlets, options.ports)
  local send = setting.blame("path", timed.sender, { ports = ports, path = options.path }, "")
  local report_position = trouble("the station's position")

  -- Calls done with the information field, or with nil if there is nothing to say.
  local function compose(done)
    observe(function(values)
      local position = digi.position()
      report_position(not position and "no weather is sent without one; set position in digid.toml" or nil)
      if not position or not next(values) then
        return done(nil)
      end
      local head = options.object and (";%-9s*%s"):format(options.object, os.date("!%d%H%Mz")) or "="
      -- The blank keeps a comment such as "s123" from being read as a field.
      local comment = options.comment ~= "" and " " .. options.comment or ""
      done(head .. digi.encode_position(position, { symbol = "/_" })
        .. quantities.fields(values, options.wind_field == "knots") .. comment)
    end)
  end

  local function report(port, scheduled)
    compose(function(info) return info and send(info, port, scheduled) end)
  end
  if options.interval > 0 then
    digi.every(options.interval, function() report(nil, true) end, { offset = FIRST_REPORT })
  end

  digi.query("wx|wx?", function(q)
    compose(function(info) q:reply(info and { info = info } or "No weather data") end)
  end, { help = "wx" })

  -- ?WX? to all stations, perhaps only to those within a footprint.
  digi.on("heard", function(p, _, guard)
    local asked = p.info:byte(1) == 63 and p.medium == "radio" and guard ~= "own-source" and p.aprs.query
    if not asked or asked.type ~= "WX" then
      return
    elseif asked.footprint and (digi.distance(asked.footprint) or math.huge) > asked.footprint.radius_km then
      return
    end
    local port, key = p.port, "asked " .. p.port
    if digi.uptime() >= (digi.memory.get(key) or -math.huge) + options.general_interval then
      digi.memory.set(key, digi.uptime())
      digi.after(math.random() * options.general_delay, function() report(port) end)
      return digi.fate("answered", "with a report, after a random wait")
    end
  end)
end
