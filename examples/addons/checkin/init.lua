-- A check-in list for a net: checkin, ?net, and net reset for the sysop.

local dialog = require("digi.dialog").new()

local options = digi.options { limit = 100 }

local function check_in(q, name)
  if not digi.store.get(q.from) and #digi.store.keys() >= options.limit then
    return "The list is full"
  end
  local stored = digi.store.set(q.from, { name = name:sub(1, 20), at = digi.now() })
  return stored and "Welcome, " .. name:sub(1, 20) or "The list is full"
end

digi.query("checkin|checkin *", function(q)
  if q.args ~= "" then
    return check_in(q, q.args)
  end
  return dialog.ask(q, "What is your name?", function(answer) return check_in(answer, answer.text) end)
end)

digi.query("net", function(q)
  local calls = digi.store.keys()
  if q.asker ~= "console" then -- a long list would take minutes on the air
    return #calls .. " checked in"
  end
  local lines = {}
  for i, call in ipairs(calls) do
    local entry = digi.store.get(call)
    lines[i] = os.date("!%H:%M ", entry.at) .. call .. " " .. entry.name
  end
  return lines[1] and lines or "Nobody has checked in"
end)

digi.query("net reset", function(q)
  if not q.owner then
    return "Only for the sysop"
  end
  for _, call in ipairs(digi.store.keys()) do
    digi.store.set(call, nil)
  end
  return "The list is empty"
end, { help = false })
