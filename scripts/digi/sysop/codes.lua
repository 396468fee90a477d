-- One-time codes. Everybody hears them, so a code is spent once it has been on the air, whatever became of it.

local clock = require "digi.clock"
local lockout = require "digi.sysop.lockout"
local phrase = require "digi.phrase"

local codes = {}

local STEP = 30
local STEPS_BEHIND, STEPS_AHEAD = 3, 1 -- typing on a keypad is slow, and the first try may be lost
local LIST_AHEAD = 5 -- codes of the list that were struck out but never arrived
local LONGEST_JUMP = 50 -- a printed list
local REMEMBERED = 200
local DIGITS = 6
local UNKNOWN = "spent unknown" -- the station sets this when it has lost the record, or restored one that may be old

local key -- of the record of the secret in use

local function record()
  return digi.store.get(key) or { number = 0, floor = 0, steps = {}, good = {}, wrong = {} }
end

local function report_loss(lost)
  digi.problem(
    "The list of one-time codes is off",
    lost and "the record of which are used was lost" or nil,
    'Type "!unlock N" on the console, with the number of the first code that was never sent. Or make a new secret.'
  )
end

local function contains(list, code)
  return table.concat(list, " "):find(code, 1, true)
end

local function remember(list, item)
  list[#list + 1] = item
  return #list > REMEMBERED and table.remove(list, 1)
end

-- Each used half minute is kept, not just the latest: after a spell with a clock that was years
-- ahead, that would refuse every code. The earliest of too many becomes a floor.
local function take_timed(spent, secret, code)
  for behind = -STEPS_AHEAD, STEPS_BEHIND do
    local right, step = digi.totp(secret, digi.now() - behind * STEP)
    if right == code then
      for _, used in ipairs(spent.steps) do
        if step <= used and used <= step + STEPS_BEHIND + STEPS_AHEAD then
          return "spent"
        end
      end
      if step <= spent.floor then
        return "spent"
      end
      table.sort(spent.steps)
      spent.floor = math.max(spent.floor, remember(spent.steps, step) or 0)
      return step
    end
  end
end

local function take_listed(spent, secret, code)
  for number = spent.number + 1, spent.number + LIST_AHEAD do
    if digi.hotp(secret, number) == code then
      spent.number = number
      return number
    end
  end
end

-- After a loss any code of the list may have been heard, and any of the app's up to now.
local function mind_loss(options)
  local spent = record()
  if digi.store.get(UNKNOWN) then
    local _, step = digi.totp(options.secret, digi.now())
    spent.lost, spent.steps[#spent.steps + 1] = true, step + STEPS_AHEAD
    digi.store.set(key, spent)
    digi.store.set(UNKNOWN, nil)
  end
  digi.on("start", function(reloaded)
    if options.list_codes and spent.lost then
      report_loss(true)
    elseif options.list_codes and not reloaded and not digi.store.get(key) then
      digi.log("knows of no used code, so the list starts at 1; if some were used, make a new secret")
    end
  end)
end

--- Lets the list go on at a number, also after a loss. Returns why it cannot, or nil.
---@param number integer
---@param confirmed boolean a long jump is no typo
---@return string?
function codes.resume(number, confirmed)
  local spent = key and record()
  if not spent then
    return "There is no secret"
  elseif number < 1 then
    return "The list starts at 1"
  elseif number <= spent.number then
    return ("The codes up to %d are used"):format(spent.number)
  elseif number - 1 - spent.number > LONGEST_JUMP and not confirmed then
    return ("That ends codes %d to %d; if you mean it: !unlock %d yes"):format(spent.number + 1, number - 1, number)
  end
  spent.number, spent.lost = number - 1, nil
  digi.store.set(key, spent)
  report_loss(false)
end

---@class digi.sysop.Codes
---@field redeem fun(try: { code: string, next: string?, from: string, way: digi.sysop.Way }): string?, boolean?
---@field overhear fun(list: string[], way: digi.sysop.Way): boolean

--- Returns the two ways to spend a code. Call this at the top level.
--- redeem gives nil if the code was good or else the reply, and whether `next` was the code after it. It changes the
--- store, which the caller must sync before acting. overhear is for codes that ask for nothing, and are no guesses.
--- It says whether one was good.
---@param options { secret: string, time_codes: boolean, list_codes: boolean }
---@return digi.sysop.Codes
function codes.open(options)
  local secret, running = options.secret, clock.running()
  key = "spent " .. digi.hotp(secret, 0) -- a new secret starts its list at 1
  mind_loss(options)

  -- The number of a good code, "spent" or "wrong". A wrong code is never taken later: it may be from a clock that
  -- the station's has yet to reach. Those that are not counted as guesses are kept apart, so that a flood of them
  -- pushes out no others. A clock that counts from 1970 is no use, as its half minutes are the numbers of the list.
  local function judge(code, way, counted)
    local spent = record()
    spent.air, spent.internet = spent.air or "", spent.internet or ""
    if contains(spent.good, code) or contains(spent.wrong, code) or contains({ spent.air, spent.internet }, code) then
      return "spent"
    end
    local verdict = options.time_codes and clock.is_set() and take_timed(spent, secret, code)
      or options.list_codes and not spent.lost and take_listed(spent, secret, code)
    if verdict or counted then
      remember(verdict and spent.good or spent.wrong, code)
    else
      spent[way] = (spent[way] .. " " .. code):sub(-REMEMBERED * (DIGITS + 1))
    end
    digi.store.set(key, spent)
    return verdict or "wrong"
  end

  -- A call may be cut short when other scripts have used up a packet's time, and what it stored is then lost.
  -- So a code that was overheard waits here until some call has judged it.
  local overheard = {}
  local function settle()
    local good = false
    for _, heard in ipairs(overheard) do
      if tonumber(judge(heard.code, heard.way)) then
        good = true
        digi.warn("a good code was heard in a message that gave no command, and is now used")
        digi.store.sync(function() end) -- the store reports its own failures
      end
    end
    overheard = {}
    return good
  end

  local function overhear(list, way)
    for _, code in ipairs(list) do
      remember(overheard, { code = code, way = way })
    end
    return settle()
  end

  local function redeem(try)
    settle()
    local now, way = running(), try.way
    local locked = lockout.left(way, now)
    local verdict = judge(try.code, way, not locked)
    local number = tonumber(verdict)
    local pair = number and try.next == digi.hotp(secret, number + 1) and judge(try.next, way) == number + 1
    if pair or number and not locked or locked and verdict ~= "spent" and lockout.follows(way, try.from, number) then
      lockout.clear(way)
      return nil, pair
    elseif not locked and verdict == "spent" then
      return "That code has been sent before" -- a copy or a retry, and no guess
    elseif not locked then
      lockout.count(way, now)
      locked = lockout.left(way, now)
    end
    if locked then
      return "Too many wrong codes; locked for " .. phrase.duration(locked)
    elseif options.list_codes and record().lost then
      return "Not taken: the list is off, as the record of used codes was lost"
    end
    return options.time_codes and os.date("!Wrong code; the time here is %Y-%m-%d %H:%M UTC") or "Wrong code"
  end

  return { redeem = redeem, overhear = overhear }
end

return codes
