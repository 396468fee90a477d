-- Carries out the lines of a .mes answer, in their order and without making the station wait.

local substitute = require "digi.mes.substitute"
local text = require "digi.services.text"

local M = {}

--- The lock that an answer holds while it runs programs or reads what they wrote.
M.LOCK = "mes"

local MAX_INFO = 255
local MAX_FILE_LINES = 201 -- one more than any answer may have, so that the core reports the cut
local MAX_REPLY = 1024
local SHORTEST_MESSAGE = 12
local OBJECT_REPEAT, PACKET_REPEAT = 60, 20
local WAIT_FOR_OTHERS = 600 -- programs of other scripts may run first

---@class mes.Settings
---@field file string
---@field owner string
---@field encoding string?
---@field timeout number
---@field limit integer? where texts are cut
---@field legacy boolean
---@field after_programs fun(done: function)

local function warn(job, line, problem)
  digi.warn(("%s:%d: %s"):format(job.settings.file, line.number, problem))
end

local function send_reply(job, reply)
  job.q:reply(text.cut(reply, job.settings.limit or MAX_REPLY))
end

-- It has the asker for its addressee only so that ?APRSM finds it.
local function send_packet(job, info, again)
  info = text.cut(info, job.settings.limit or MAX_INFO)
  if info ~= "" then
    job.q:reply { info = info, to = job.q.from, repeats = { again } }
  end
end

-- A step that returns true has put the rest off, and calls resume when it is done.
local steps = {}

function steps.reply(job, line)
  send_reply(job, substitute.text(line.text, job.values))
end

function steps.object(job, line)
  send_packet(job, substitute.text(line.text, job.values), OBJECT_REPEAT)
end

function steps.packet(job, line)
  send_packet(job, substitute.text(line.text, job.values), PACKET_REPEAT * (job.q.replies + 1))
end

function steps.message(job, line)
  local whole_to = substitute.text(line.to, job.values)
  local to, body = whole_to:upper():gsub(" +$", ""), substitute.text(line.text, job.values)
  local header = #whole_to + 2
  if #to > 9 or not to:find("^[!-9;-~][ -9;-~]*$") then
    warn(job, line, "not sent: an addressee is 1 to 9 printable characters")
  elseif job.settings.legacy and header + #body < SHORTEST_MESSAGE then
    warn(job, line, "not sent: pad the addressee with spaces to 9 characters")
  else
    job.q:reply { to = to, text = text.cut(body, (job.settings.limit or MAX_REPLY) - header) }
  end
end

function steps.program(job, line, resume)
  if line.text == "" then
    return false
  end
  local shell, data = substitute.command(line.text, job.values)
  digi.run({ shell = shell, values = data, timeout = job.settings.timeout }, function(result)
    -- A shell ends with 126 or 127 if it cannot start a program, and with 128 and the signal's number if one ended it.
    local ended = result.status < 0 or result.status > 128 and result.status < 160
    job.unfinished = job.unfinished or ended
    if ended or result.status == 126 or result.status == 127 then
      local said = result.error_output:match("^[^\n]+")
      warn(job, line, "program: " .. result.error .. (said and ": " .. said or ""))
    end
    resume()
  end)
  return true
end

function steps.file(job, line, resume)
  local name = substitute.file(line.text, job.values)
  if not name or job.unfinished then -- the file may hold what was written for the asker before
    return false
  end
  digi.read(name, { encoding = job.settings.encoding, done = function(content, problem)
    if not content and not problem:find("no such file$") then
      warn(job, line, problem)
    end
    for _, each in ipairs(text.lines(content or "", MAX_FILE_LINES)) do
      each = text.trim(text.cut(each, MAX_REPLY))
      if text.is_object(each) then
        send_packet(job, each, OBJECT_REPEAT)
      else
        send_reply(job, each)
      end
    end
    resume()
  end })
  return true
end

local function run(job, first, done)
  for i = first, #job.lines do
    local line = job.lines[i]
    if steps[line.kind](job, line, function() run(job, i + 1, done) end) then
      return
    end
  end
  done()
end

-- The lines that this asker gets, how many are programs, and whether any is a file.
local function permitted(lines, owner)
  local kept, programs, files = {}, 0, false
  for i, line in ipairs(lines) do
    if line.owners and not owner then
      kept[i] = { kind = "reply", text = "Aborted, no permission" }
      break
    end
    kept[i] = line
    programs, files = programs + (line.kind == "program" and 1 or 0), files or line.kind == "file"
  end
  return kept, programs, files
end

--- Answers a query. Answers with programs or files run one at a time, as any two may share a file.
---@param q table the query
---@param asked string its text as the entries see it
---@param lines mes.Line[]
---@param settings mes.Settings
function M.send(q, asked, lines, settings)
  local kept, programs, files = permitted(lines, q.owner)
  local job = { q = q, lines = kept, settings = settings, values = substitute.values(q, asked, settings.owner) }
  if programs == 0 and not files then
    return run(job, 1, function() end)
  end
  local queued = digi.lock(M.LOCK, function(release)
    run(job, 1, programs == 0 and release or function() settings.after_programs(release) end)
  end, { timeout = programs * settings.timeout + WAIT_FOR_OTHERS })
  if not queued then
    q:reply { text = "Busy, try again later", id = false }
  end
end

return M
