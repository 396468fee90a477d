-- DIGI_NED's "command:" lines: queries that run once, at the start, as if typed at the console.

local answer = require "digi.mes.answer"

-- Owner commands are done at once and may mute a port, so they run without a pause. Any
-- other query may start programs, and the next one waits for the lock that those hold.
local function run(commands, first)
  for i = first, #commands do
    digi.ask(commands[i], { console = true, show = digi.log })
    if commands[i + 1] and not commands[i]:find("^%W?!") then
      return digi.after(0, function()
        digi.lock(answer.LOCK, function(release)
          release()
          run(commands, i + 1)
        end)
      end)
    end
  end
end

--- Runs the queries of the option "commands" at the start, in their order, and not on a reload.
---@param options table
return function(options)
  local mutes, others = {}, {}
  for _, command in ipairs(options.commands) do
    if type(command) ~= "string" then
      digi.bad_option("commands", 'must be a list of queries in quotes, such as ["!ptt x0"]')
    end
    table.insert(command:lower():find("^%W?!ptt") and mutes or others, command)
  end
  digi.on("start", function(reloaded)
    if not reloaded then
      run(mutes, 1) -- no port is to transmit while a mute waits for a program
      run(others, 1)
    end
  end)
end
