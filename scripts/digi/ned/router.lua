-- The way of a packet through DIGI_NED's lists and rules. The engine's guards have
-- already dropped the station's own packets, those that it has repeated, and duplicates.

local frames = require "digi.ned.frames"
local legacy = require "digi.legacy"
local lists = require "digi.ned.lists"

local MAX_PATH = 8
local TOO_LONG = "too long for kenwood_mode 2"

---The settings, which digi.ned fills in.
local router = {
  kenwood_mode = 1, opentrac = false, ssid_ignore_prefix = "",
  is_local = {}, preempt_keep = {}, preempt_never_keep = {},
}
for _, keyword in ipairs {
  "digipeat", "digifirst", "diginext", "digiend", "digito", "digissid",
  "preempt", "block", "via_block", "allow_to", "allow_from",
} do
  router[keyword] = lists.new()
end

-- Returns the via_block line of a port that the packet fails, and the address that it fails by.
local function via_blocked(p, port)
  if not router.via_block:any(port) then
    return nil
  end
  for _, call in ipairs(frames.passed(p)) do
    local line = call ~= digi.call and router.via_block:first(port, call)
    if line then
      return line, call
    end
  end
end

local function not_allowed(list, port, call)
  local line = list:any(port)
  return line and not list:first(port, call) and line
end

local unsent

---Returns the drop for a packet that a block or allow list keeps out, or nil.
---@param p digi.Packet
function router.check_lists(p)
  local port, source, dest = p.port, p.source, p.dest
  unsent = nil
  local line = router.block:first(port, source)
  if line then
    return digi.drop(source .. " is blocked", line)
  end
  local call
  line, call = via_blocked(p, port)
  if line then
    return digi.drop("it came through " .. call .. ", which is blocked", line)
  end
  line = dest ~= digi.call and not_allowed(router.allow_to, port, dest)
  if line then
    return digi.drop("the destination " .. dest .. " is not allowed", line)
  end
  line = not_allowed(router.allow_from, port, source)
  return line and digi.drop("the source " .. source .. " is not allowed", line) or nil
end

---Returns the drop for a repeat that via_block keeps off its port, whichever rule made it, or nil.
---@param p digi.Packet
---@param origin string
function router.check_output(p, origin)
  if origin == "repeat" then
    local line, call = via_blocked(p, p.port)
    return line and digi.drop(call .. " is blocked on port " .. p.port, line)
  end
end

local function screen(p)
  if not frames.is_aprs(p) then
    if not frames.accepted(p, router.kenwood_mode, router.opentrac) then
      return digi.drop("kenwood_mode and opentrac_enable leave out this type of frame")
    end
  elseif frames.is_own_message(p.info) then
    return digi.drop("a message to this station is not repeated")
  end
  return router.check_lists(p) -- again, since a rule that fails is passed over
end

local function preempt(p)
  if not router.preempt:any(p.port) then
    return p
  end
  local path = p.path
  for i = p.used + 1, #path do
    local line = router.preempt:first(p.port, path[i])
    if line then
      local keep, never_keep = router.preempt_keep, router.preempt_never_keep
      return p:preempt(path[i], { call = line.call, keep = keep, never_keep = never_keep })
    end
  end
  return p
end

-- Adds the copies of one rule to `result`, a list of packets that also says why a copy is missing.
local function fire(result, line, p, reason)
  if line.ssid then
    p = p:with { dest = legacy.join(legacy.split(p.dest), line.ssid) }
  end
  local whole = line.operation(p)
  local out = frames.fit(whole, router.kenwood_mode)
  if not out then
    result.reason, result.rule = TOO_LONG, line.rule
    return
  end
  out = out:because(out == whole and reason or reason .. "; cut by kenwood_mode 1", line.rule)
  for _, port in ipairs(line.ports) do
    if not (line.allbut and port == p.port) then
      result.remember = true
      local block, call = via_blocked(out, port)
      if block then
        result.reason, result.rule = call .. " is blocked on port " .. port, block.rule
      elseif router.is_local[port] and not p.direct then
        result[#result + 1] = out:with { path = { unpack(out.path, 1, out.used) }, used = out.used }:to(port)
      else
        result[#result + 1] = out:to(port)
      end
    end
  end
end

-- Every rule that matches fires, each on the same packet. Returns whether one matched.
local function fire_all(result, list, p, call)
  local lines = list:all(p.port, call)
  for _, line in ipairs(lines) do
    fire(result, line, p, call .. " matches")
  end
  return #lines > 0
end

local function routes_by_destination(p)
  if frames.is_aprs(p) then
    local first = p.info:sub(1, 1)
    return first == "" or not router.ssid_ignore_prefix:find(first, 1, true)
  end
  return frames.is_opentrac(p)
end

local function choose_rules(result, p)
  local path, used = p.path, p.used
  if used == 0 then
    local list = #path == 0 and router.digito or router.digissid
    if list:any(p.port) and routes_by_destination(p) and fire_all(result, list, p, p.dest) then
      return
    end
  end
  if used < #path then
    p = preempt(p)
    local due = p:due()
    fire_all(result, router.digipeat, p, due)
    fire_all(result, used == 0 and router.digifirst or router.diginext, p, due)
  elseif used > 0 and used < MAX_PATH and router.digiend:any(p.port) then
    path[used + 1] = digi.call
    fire_all(result, router.digiend, p:with { path = path, used = used }, path[used])
  end
end

---@param p digi.Packet
function router.route(p)
  unsent = nil
  if p.medium == "internet" then
    return nil
  end
  local drop = screen(p)
  if drop then
    return drop
  end
  local result = {}
  choose_rules(result, p)
  if #result > 0 then
    return result
  end
  if result.reason then
    unsent = tostring(p)
    -- A packet counts as handled even if every port was blocked.
    return digi.drop(result.reason, { rule = result.rule, remember = result.remember })
  end
end

---Whether the packet that has just been dropped had passed all lists, and only found no way out.
---@param text string the packet
---@return boolean
function router.was_unsent(text)
  return text == unsent
end

---@param p digi.Packet
---@param origin string
function router.limit_length(p, origin)
  if origin ~= "station" or p.medium ~= "radio" or p.info:find("^T#") then
    return nil
  end
  return frames.fit(p, router.kenwood_mode) or digi.drop(TOO_LONG)
end

return router
