local gate = require "digi.gate"
local wide = require "digi.wide"

local HF = { hf = true, psk = true, robust = true }

local on_vhf = wide.standard { to = "vhf" }

digi.route("2 m stays on 2 m", function(p)
  if p.port == "vhf" then
    return on_vhf(p)
  end
end)

-- ECHO asks for a repeat on the same HF port.
digi.route("ECHO", function(p)
  if HF[p.port] and p.valid and p:due() == "ECHO" then
    return p:swap(p.own_call)
  end
end)

-- A name such as N0ABC-63 does not fit AX.25, so its packet goes to 2 m inside one of this station's.
local function wrap(p)
  local path = table.concat(p.path, ",", p.used + 2)
  if path ~= "" and not digi.packet("N0ABC>APRS," .. path .. ":").valid then
    return gate.refuse("the path after GATE does not fit AX.25")
  end
  local taken, reason = gate.to_radio(p, { port = "vhf", network = "PSK63", path = path })
  return taken and digi.drop("a copy in third-party form takes its place") or gate.refuse(reason)
end

-- GATE asks for a repeat on 2 m, where the rest of the path goes on.
digi.route("GATE", function(p)
  if not HF[p.port] or p:due() ~= "GATE" then
    return
  elseif not p.valid then
    return wrap(p)
  end
  p = p:to("vhf")
  return p:swap(p.own_call)
end)
