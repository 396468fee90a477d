local crossband = require "digi.crossband"
local wide = require "digi.wide"

local on_vhf = wide.standard { to = "vhf" }

digi.route("messages to the other band", crossband.messages { ports = { "vhf", "lora" } })
digi.route("all else on 2 m", on_vhf)
