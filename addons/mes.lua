-- Answers queries from a .mes file, the language of DIGI_NED. See docs/reference/mes.md.

local answer = require "digi.mes.answer"
local match = require "digi.mes.match"
local parse = require "digi.mes.parse"
local patience = require "digi.mes.patience"
local query = require "digi.services.query"

local options = digi.options({
  owner = digi.call, -- what %o stands for
  timeout = 10, -- seconds that a program may run
  default_limit = 3, -- default answers in a row to one sender
  outside = {}, -- files beyond the station's folder that > lines name; digi.read admits what stands here
  legacy = false, -- reads queries and cuts lines as DIGI_NED does
}, { optional = { file = "string", encoding = "string" } })

local ENTRIES, DEFAULT = -5, -50 -- before the standard queries, and between them and "Unknown query"
local LEGACY_LIMIT, HELP_ROOM = 128, 100
local NO_MESSAGES = { { kind = "reply", text = "No messages specified" } }

if options.timeout <= 0 or options.timeout > 600 then
  digi.bad_option("timeout", "must be more than 0 and at most 600 seconds")
end
if not options.file and not options.legacy then
  digi.bad_option("file", 'name the .mes file, as in file = "digi_ned.mes"')
end
options.limit = options.legacy and LEGACY_LIMIT or nil

local entries, source = {}, nil

local function take(text)
  if text and text ~= source then
    source = text
    entries = parse.entries(text, options.limit, function(number, problem)
      digi.warn(("%s:%d: %s"):format(options.file, number, problem))
    end)
  end
end

if options.file then
  local text, problem = digi.read(options.file, { encoding = options.encoding })
  if not text and not (options.legacy and problem:find("no such file$")) then
    digi.bad_option("file", problem)
  elseif not text then
    digi.warn(problem)
  end
  take(text)
end

-- A program may have rewritten the .mes file, and a replay has no reload to notice that.
function options.after_programs(done)
  digi.read(options.file, { encoding = options.encoding, done = function(text)
    done()
    take(text)
  end })
end

local function asked(q)
  return options.legacy and query.text(q) or q.text:lower()
end

local patient = patience(options.default_limit)

digi.query("*", function(q)
  local lines, catch_all = match.lines(entries, asked(q), q.owner)
  if not lines[1] then
    q:pass()
  elseif not catch_all or patient(q) then
    answer.send(q, asked(q), lines, options)
  end
end, { priority = ENTRIES, help = match.help(entries, HELP_ROOM) })

digi.query("*", function(q)
  local lines = match.default(entries)
  lines = not lines[1] and options.legacy and NO_MESSAGES or lines
  if lines[1] and patient(q) then
    answer.send(q, asked(q), lines, options)
  else
    q:pass()
  end
end, { priority = DEFAULT, help = false })
