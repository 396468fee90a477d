-- The count of wrong codes, and the lockout that it leads to. The air and the internet each have their own.

local lockout = {}

local FREE_GUESSES = 5
local FIRST_LOCK, LONGEST_LOCK = 15 * 60, 24 * 3600
local FORGIVEN_AFTER = 7 * 86400
local KEYS = { air = "guesses", internet = "guesses from the internet" }

---@alias digi.sysop.Way "air"|"internet"

local function read(way, now)
  local guesses = digi.store.get(KEYS[way])
  return guesses and now <= guesses.last + FORGIVEN_AFTER and guesses or { count = 0, last = now }
end

--- The seconds for which codes that come this way are still locked out, or nil.
---@param way digi.sysop.Way
---@param now number a running clock
---@return number?
function lockout.left(way, now)
  local guesses = read(way, now)
  local excess = guesses.count - FREE_GUESSES
  local left = excess < 0 and 0 or guesses.last + math.min(FIRST_LOCK * 2 ^ excess, LONGEST_LOCK) - now
  return left > 0 and left or nil
end

--- Counts a wrong code.
---@param way digi.sysop.Way
---@param now number
function lockout.count(way, now)
  digi.store.set(KEYS[way], { count = read(way, now).count + 1, last = now })
end

--- Notes a new code that came during a lockout, and says whether it is the one after its sender's last.
--- A wrong code ends its sender's run, so a guesser must be right twice in a row.
---@param way digi.sysop.Way
---@param from string
---@param number integer? that of a good code
---@return boolean
function lockout.follows(way, from, number)
  local guesses = digi.store.get(KEYS[way])
  local last = guesses.from == from and guesses.number
  if number or last then
    guesses.from, guesses.number = number and from, number
    digi.store.set(KEYS[way], guesses)
  end
  return number ~= nil and last == number - 1
end

--- Forgets the wrong codes that came one way, or all, which ends a lockout.
---@param only digi.sysop.Way?
function lockout.clear(only)
  for way, key in pairs(KEYS) do
    if way == (only or way) then
      digi.store.set(key, nil)
    end
  end
end

return lockout
