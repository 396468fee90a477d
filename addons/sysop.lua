-- Remote control: "492039 tx off". A callsign is no proof, so a message needs a one-time code. It then goes
-- on without the code and with q.owner set, to the commands here or to the handler of any other add-on.

local blocks = require "digi.sysop.blocks"
local codes = require "digi.sysop.codes"
local commands = require "digi.sysop.commands"
local spelling = require "digi.sysop.spelling"

local options = digi.options({
  time_codes = true, -- those of an authenticator app
  list_codes = true, -- those of a printed list
  trust = {}, -- callsigns that need no code
  commands = true,
}, { optional = { secret = "string" } })

local FIRST, BEFORE_OTHERS, AFTER_OTHERS = 100, 90, -90

local checker
if options.secret then
  local ok, problem = digi.hotp(options.secret, 0)
  checker = ok and codes.open(options) or digi.bad_option("secret", problem)
end

local trusted = digi.patterns(options.trust)
if options.trust[1] then
  digi.warn("trusts " .. table.concat(options.trust, ", ") .. " by callsign alone; anybody can send with such a call")
elseif not checker then
  digi.warn('has no secret, so only the console can give commands; "digid secret" makes one')
end

-- How a packet has come: what an IGate has put on the air is from the internet too.
local function way_of(p)
  local direct = p.medium == "radio" and p.info:sub(1, 1) ~= "}" and not p.header:find(",TCP[IX][PX]")
  return direct and "air" or "internet"
end

local function is_trusted(q)
  return q.packet and way_of(q.packet) == "air" and trusted:match(q.from)
end

local function is_command(text)
  return text:find("^!") or options.commands and commands.find(text)
end

-- A code in front may lack its blank only before a command, so that "145500MHz" is no guess.
local function leading(text)
  local code, rest, apart = spelling.leading(text)
  if code and (apart or is_command(rest)) then
    return code, rest
  end
end

-- Returns a message's code and the rest. The code comes first. It may come last only
-- after a command, so that "mail N0DEF try 145500" is no guess.
local function split(q)
  if not checker or q.asker ~= "radio" then
    return
  end
  local code, text = leading(q.text)
  if code then
    return code, text
  end
  code, text = spelling.trailing(q.text)
  return code and is_command(text) and code or nil, text
end

-- Spends the codes that stand anywhere in a text, and says whether one was good.
local function overhear(text, p)
  return checker and p and checker.overhear(spelling.candidates(text), way_of(p))
end

local function is_barred(q)
  return options.commands and blocks.has(q.from) and not is_trusted(q)
end

digi.query("*", function(q)
  local code, text = split(q)
  if not code and is_trusted(q) then
    return q:pass { owner = true }
  elseif not code and overhear(q.text, q.packet) then
    return { text = "Not done. Send a new code, a blank, and then the command", id = false }
  elseif not code then
    return q:pass()
  end
  q:withhold()
  local second, rest = leading(text)
  local refusal, pair = checker.redeem { code = code, next = second, from = q.from, way = way_of(q.packet) }
  text = pair and rest or text
  -- Right or wrong, the try is on disk before anything shows which it was.
  digi.store.sync(function(saved)
    if saved and not refusal then
      digi.log("a good code from " .. q.from .. " for: " .. text)
      q:ack()
      return q:pass { text = text ~= "" and text or "status", owner = true }
    end
    refusal = saved and refusal or "Not done: the station cannot save the code"
    digi.warn("refused " .. q.from .. ": " .. refusal)
    if not is_barred(q) then
      q:ack()
      q:reply { text = refusal, id = false }
    end
  end)
end, { priority = FIRST, help = false })

-- Whatever keeps a message from the handler above, listeners have its code. This sees every frame, and after that
-- handler. It takes any addressee, as the sysop may mistype the station's, inside any number of third-party headers.
if checker then
  digi.on("heard", function(p)
    local info = p.info
    local text = info:find("^[:}]") and info:find("%d%d%d[ -]?%d%d%d") and (":" .. info):match("::.........:(.*)")
    if text then
      overhear(text, p)
    end
  end)
end

-- The terminal's login uses the same codes, and so the same record of those that are spent.
if checker then
  digi.on("sysop.redeem", function(try)
    local code, rest = spelling.leading(try.text)
    if not code then
      checker.overhear(spelling.candidates(try.text), "air")
      return { no_code = true }
    end
    local refusal = checker.redeem { code = code, next = spelling.leading(rest), from = try.from, way = "air" }
    return { refusal = refusal }
  end)
  digi.on("sysop.overhear", function(text) checker.overhear(spelling.candidates(text), "air") end)
end

if not options.commands then
  return
end

digi.query("*", function(q)
  local command, argument = commands.find(q.raw)
  if command and q.owner then
    return command(q, argument)
  end
  q:pass()
end, { priority = BEFORE_OTHERS, help = false })

digi.query("*", function(q)
  if q.owner and (q.text:find("^!") or q.asker == "radio" and not is_trusted(q) and not q.raw:find("^%?")) then
    q:fail()
    return commands.HELP
  elseif commands.find(q.raw) then
    return { text = "That needs a one-time code in front", id = false }
  end
  q:pass()
end, { priority = AFTER_OTHERS, help = false })

digi.route("blocked by the sysop", function(p)
  local inner = p:inner()
  if blocks.has(p.source) or inner and blocks.has(inner.source) then
    return digi.drop("the sysop has blocked it")
  end
end)

-- A code is looked at whoever sends it, so no block can lock the sysop out.
digi.on("message", function(q)
  if is_barred(q) and not split(q) then
    return digi.drop("the sysop has blocked it")
  end
end)
