-- Preemptive digipeating: the station takes a packet that names it further on in the path.

local preempt = {}

-- Each is given the packet and the place of the station in its path. With A*,B,ME,C heard:
local modes = {
  -- A,ME*,C shows the way that the packet really took.
  trace = function(p, found)
    return p:preempt(p.path[found]):swap(p.own_call)
  end,
  -- A,ME*,B,C still offers the packet to those that were skipped.
  front = function(p, found)
    return p:preempt(p.path[found], { keep = "*" }):swap(p.own_call)
  end,
  -- A,B,ME*,C
  mark = function(p, found)
    return p:with({ used = found - 1 }):swap(p.own_call)
  end,
  -- ME*,C
  drop = function(p, found)
    return p:new(p.own_call, { unpack(p.path, found + 1) })
  end,
}

---@class digi.PreemptRuleOptions
---@field mode? "trace"|"front"|"mark"|"drop" what becomes of the skipped addresses; "trace" if left out
---@field aliases? digi.PatternList further names of this station; not WIDEn-N, which every digipeater would take

---A rule for packets that have the own call or an alias among their unused addresses, behind the due one.
---@param options? digi.PreemptRuleOptions
---@return digi.RouteFunction
function preempt.rule(options)
  options = digi.fields("preempt.rule", options, "mode", "aliases")
  local rewrite = modes[options.mode or "trace"] or error('mode must be "trace", "front", "mark" or "drop"', 0)
  local aliases = options.aliases and digi.patterns(options.aliases)
  return function(p)
    if not p:due() or p.type ~= "UI" or p.medium ~= "radio" then
      return
    end
    local path, due, own_call = p.path, p.used + 1, p.own_call
    for i = due, #path do
      if path[i] == own_call or aliases and aliases:match(path[i]) then
        return i > due and rewrite(p, i):because(path[i] .. " is further on in the path") or nil
      end
    end
  end
end

return preempt
