-- Distance records: for each port the best ever, and the farthest of the recent stations.

local KEPT = 20

---@class Spot
---@field call string
---@field km number
---@field bearing integer
---@field time number
---@field announced boolean?

--- Opens the script's records.
---@param within number How many seconds back "recent" goes.
---@return table
local function open(within)
  local records = {}

  -- What `note` last stored for each port. It runs for most packets, and reading it back would be most of its work.
  local noted = {}

  local function without_old(kept)
    local now, recent = digi.now(), {}
    for _, spot in ipairs(kept.recent) do
      local age = now - spot.time
      if age <= within and age >= -within then -- the clock may have been set back
        recent[#recent + 1] = spot
      end
    end
    return { best = kept.best, recent = recent }
  end

  --- A port's records. The recent ones are farthest first.
  ---@param port string
  ---@return { best: Spot?, recent: Spot[] }
  function records.of(port)
    return without_old(digi.store.get(port) or { recent = {} })
  end

  local function take(list, call)
    for i, spot in ipairs(list) do
      if spot.call == call then
        return table.remove(list, i)
      end
    end
  end

  --- Enters a spot. While its station leads the recent ones, `announce` is called until it returns true.
  ---@param port string
  ---@param spot Spot
  ---@param announce fun(spot: Spot, port: string): boolean?
  function records.note(port, spot, announce)
    local kept = noted[port] and without_old(noted[port]) or records.of(port)
    noted[port] = nil -- in case the store refuses the change
    local recent, old = kept.recent, take(kept.recent, spot.call)
    spot.announced = old and old.announced
    if not spot.announced and (not recent[1] or spot.km > recent[1].km) then
      spot.announced = announce(spot, port)
    end
    if old and math.floor(old.km) > math.floor(spot.km) then -- it has come closer
      old.announced, spot = spot.announced, old
    end
    recent[#recent + 1] = spot
    table.sort(recent, function(a, b) return a.km > b.km end)
    recent[KEPT + 1] = nil
    kept.best = kept.best and kept.best.km >= spot.km and kept.best or spot
    digi.store.set(port, kept)
    noted[port] = kept
  end

  --- Forgets one station, or all.
  ---@param call string?
  function records.clear(call)
    noted = {}
    for _, port in ipairs(digi.store.keys()) do
      local kept = records.of(port)
      take(kept.recent, call)
      kept.best = kept.best and kept.best.call ~= call and kept.best or kept.recent[1]
      digi.store.set(port, call and kept or nil)
    end
  end

  return records
end

return { open = open }
