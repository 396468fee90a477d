-- Dialogues of several steps: a query asks back, and the sender's next message goes to a function of its own.

local recent = require "digi.recent"

local dialog = {}

local MOST_WAITING = 100
-- Above ordinary queries, and below the sysop's codes and commands.
local PRIORITY = 50

---@class digi.Dialog
---@field ask fun(q: digi.Query, question: string, on_answer: fun(q: digi.Query): digi.Reply?): string

--- Starts to listen for answers. Call this once, at the top level of the script.
--- A message that starts with "?" is no answer: it ends the dialogue, and is taken as a query.
---@param options? { timeout?: number } the seconds that an answer may take, by default 600
---@return digi.Dialog
function dialog.new(options)
  options = digi.fields("dialog.new", options, "timeout")
  local timeout, waiting, self = options.timeout or 600, recent.new(MOST_WAITING), {}

  -- The console asks under the station's own call, and nobody on the air may answer for it.
  local function sender(q)
    return q.asker .. " " .. q.from
  end

  function self.ask(q, question, on_answer)
    if type(on_answer) ~= "function" then
      error("ask wants the query, the question, and a function for the answer", 2)
    end
    waiting:set(sender(q), { on_answer = on_answer, ends = digi.uptime() + timeout })
    return question
  end

  digi.query("*", function(q)
    local step = waiting:get(sender(q))
    waiting:set(sender(q), nil)
    if step and digi.uptime() < step.ends and not q.raw:find("^%s*%?") then
      return step.on_answer(q)
    end
    q:pass()
  end, { priority = PRIORITY, help = false })

  return self
end

return dialog
