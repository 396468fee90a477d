-- DIGI_NED's timed rules: send, beacon, wx and automessage.

local setting = require "digi.setting"
local text = require "digi.services.text"
local timed = require "digi.services.timed"
local wx = require "digi.services.wx"

local M = {}

local MAX_INFO, MAX_LINES = 253, 200

-- A line with a control byte is data, such as Mic-E, and no code page applies to it.
local function packets(decoded, bytes)
  local list, raw = {}, text.lines(bytes, MAX_LINES)
  for i, line in ipairs(text.lines(decoded, MAX_LINES)) do
    line = raw[i] and raw[i]:find("[%z\1-\8\11-\31\127]") and raw[i] or line
    list[#list + 1] = text.trim(text.cut(line, MAX_INFO)):match(".+")
  end
  return list
end

local function file_rule(name, rule, encoding)
  local send, last_problem = timed.sender(rule), nil
  local function read(as, use)
    digi.read(name, { encoding = as, done = function(content, problem)
      if content then
        use(content)
      elseif problem ~= last_problem then
        digi.warn("nothing sent: " .. problem)
      end
      last_problem = problem
    end })
  end
  return function(port, scheduled)
    read("bytes", function(bytes)
      local function send_all(decoded)
        for _, info in ipairs(packets(decoded, bytes)) do
          send(info, port, scheduled)
        end
      end
      if bytes:find("[\128-\255]") then
        read(encoding, send_all)
      else
        send_all(bytes)
      end
    end)
  end
end

local function wx_rule(template, rule)
  local send = timed.sender(rule)
  return function(_, scheduled)
    local info = text.cut(wx(template), MAX_INFO)
    if info ~= "" then
      send(info, nil, scheduled)
    end
  end
end

local function automessage_rule(query, rule)
  local ports = digi.port_list(rule.ports)
  return function()
    for _, port in ipairs(ports) do
      digi.ask(query, { port = port })
    end
  end
end

local KINDS = { send = file_rule, beacon = file_rule, wx = wx_rule, automessage = automessage_rule }
local FIELDS = { "time", "send", "beacon", "wx", "automessage", "ports", "dest", "path" }

local function kind_of(rule)
  local found = {}
  for name in pairs(rule) do
    found[#found + 1] = KINDS[name] and name or nil
  end
  if #found ~= 1 then
    error("it needs one of send, beacon, wx and automessage", 0)
  end
  return found[1]
end

--- Starts the rules of the option "timed". Of those that are due together, the last runs first.
---@param options table
---@return fun(kind: string, port: string?) request runs all rules of a kind now
function M.start(options)
  local rules = setting.each(options, "timed", FIELDS, function(rule)
    local kind = kind_of(rule)
    local run = KINDS[kind](setting.field(rule, kind, "string"), rule, options.encoding)
    return { kind = kind, run = run, start = timed.schedule(rule.time) }
  end)
  for i = #rules, 1, -1 do
    local rule = rules[i]
    rule.start(function() rule.run(nil, true) end)
  end
  return function(kind, port)
    for i = #rules, 1, -1 do
      if rules[i].kind == kind then
        rules[i].run(port)
      end
    end
  end
end

return M
