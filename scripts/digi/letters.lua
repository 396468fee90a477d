-- The mailbox's letters. They are read from the store for each use, because
-- an ack may reach the script of before a reload.

local calls = require "digi.calls"

local PREFIX = "to "
-- A delivered letter is remembered this long, so that a late retry by its sender is not delivered again.
local REMEMBERED = 3600
local SWEEP_INTERVAL = 3600

---@class Letter
---@field from string
---@field to string Without an SSID, it is for any station of that call.
---@field text string
---@field id string?
---@field left number? When it was left.
---@field tries integer?
---@field tried (number|false)?
---@field delivered number?

local function same(a, b)
  return a.from == b.from and a.to == b.to and a.text == b.text and (not a.delivered or a.id == b.id)
end

--- Opens the script's letters. Call it at the top level.
---@param now fun(): number The clock.
---@param keep number Seconds until a letter expires.
---@return table
local function open(now, keep)
  local letters = {}

  -- Rewrites the box that all stations of a call share, without what has expired or what `drop` picks.
  local function sift(call, drop, extra)
    local key, box = PREFIX .. calls.base(call), {}
    local stored = digi.store.get(key)
    if not stored and not extra then
      return box
    end
    for _, letter in ipairs(stored or {}) do
      local ends = letter.delivered and letter.delivered + REMEMBERED or letter.left + keep
      if now() < ends and not (drop and drop(letter)) then
        box[#box + 1] = letter
      end
    end
    box[#box + 1] = extra
    digi.store.set(key, box[1] and box or nil)
    return box
  end

  --- The letters that wait for a station, oldest first.
  ---@param call string
  ---@param exactly boolean? Leaves out those for any station of the call.
  ---@return Letter[]
  function letters.addressed_to(call, exactly)
    local found = {}
    for _, letter in ipairs(sift(call)) do
      if not letter.delivered and (calls.plain(letter.to) == call or not exactly and letter.to == calls.base(call)) then
        found[#found + 1] = letter
      end
    end
    return found
  end

  --- How many letters wait: in all, from any station of one call, and for any of another.
  ---@param from string?
  ---@param to string?
  ---@return integer, integer, integer
  function letters.count(from, to)
    local all, sent, addressed = 0, 0, 0
    for _, key in ipairs(digi.store.keys()) do
      for _, letter in ipairs(key:sub(1, #PREFIX) == PREFIX and sift(key:sub(#PREFIX + 1)) or {}) do
        if not letter.delivered then
          all = all + 1
          sent = sent + (calls.base(letter.from) == calls.base(from or "") and 1 or 0)
          addressed = addressed + (calls.base(letter.to) == calls.base(to or "") and 1 or 0)
        end
      end
    end
    return all, sent, addressed
  end

  ---@param letter Letter
  ---@return boolean
  function letters.has(letter)
    for _, held in ipairs(sift(letter.to)) do
      if same(held, letter) then
        return true
      end
    end
    return false
  end

  ---@param letter Letter
  function letters.add(letter)
    letter.left, letter.tries = now(), 0
    sift(letter.to, nil, letter)
  end

  ---@param letter Letter
  function letters.remove(letter)
    sift(letter.to, function(held) return same(held, letter) end)
  end

  --- Sets fields of a letter, if it is still there.
  ---@param letter Letter
  ---@param fields table
  function letters.change(letter, fields)
    sift(letter.to, function(held)
      for name, value in pairs(same(held, letter) and fields or {}) do
        held[name] = value
      end
    end)
  end

  ---@param letter Letter
  function letters.delivered(letter)
    letters.change(letter, { delivered = now() })
    digi.store.sync()
  end

  --- Removes what waits for a call, from one sender or from all, and returns how many that was.
  ---@param to string
  ---@param from string?
  ---@return integer
  function letters.withdraw(to, from)
    local removed = 0
    sift(to, function(held)
      local goes = not held.delivered and held.to == to and (not from or calls.base(held.from) == calls.base(from))
      removed = removed + (goes and 1 or 0)
      return goes
    end)
    digi.store.sync()
    return removed
  end

  digi.every(SWEEP_INTERVAL, letters.count)
  return letters
end

return { open = open }
