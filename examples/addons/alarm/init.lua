-- Posts to a webhook when a station reports an emergency, or this one has a problem.
-- The body is { "text": "..." }. "!alarm" on the console tries it.

local limit = require "digi.limit"

local options = digi.options({
  problems = true,
  after = 120, -- how long a problem must have stood
  quiet = 1800, -- between two alarms for one station or problem
}, { required = { url = "string" } })
if not options.url:find("^https?://[^%s/]%S*$") then
  digi.bad_option("url", "it must start with http:// or https://, and have no spaces")
end

local FAILING = "The alarm's webhook fails"
local TRIES, RETRY_AFTER = 5, 60
local told = limit.window(1, options.quiet)

local function post(text, tries, done)
  digi.http({ url = options.url, json = { text = digi.call .. ": " .. text } }, function(result)
    digi.problem(FAILING, result.error, "Look at url under [addons.alarm], then type !alarm on the console.")
    if not result.ok and tries > 1 then
      digi.after(RETRY_AFTER, function() post(text, tries - 1, done) end)
    elseif done then
      done(result)
    end
  end)
end

local function alarm(subject, text)
  if not told.full(subject) then
    told.add(subject)
    post(text, TRIES)
  end
end

digi.on("heard", function(p)
  if p.medium == "radio" and p.aprs.mic_e_status == "emergency" then
    local where = p.aprs.latitude and (" at %.4f, %.4f"):format(p.aprs.latitude, p.aprs.longitude) or ""
    alarm(p.source, "EMERGENCY from " .. p.source .. where)
  end
end)

digi.every(30, function()
  for _, problem in ipairs(options.problems and digi.problems() or {}) do
    if problem.title ~= FAILING and digi.now() >= problem.since + options.after then
      alarm(problem.kind .. " " .. problem.subject, problem.title .. ": " .. problem.text)
    end
  end
end)

digi.query("!alarm", function(q)
  if not q.owner then
    return q:pass()
  end
  post("a test of the alarm", 1, function(result) q:reply(result.ok and "The webhook has taken it" or result.error) end)
end, { help = false })
