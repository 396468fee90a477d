-- Stores a value of each kind, and reports what the API tells it.
local options = digi.options({ greeting = "Hello", every = 600 }, { optional = { file = "string" } })

local function once(...) return { text = string.format(...), id = false } end

digi.query("note *", function(q)
  digi.store.set("text", q.args)
  digi.store.set("number", -1234.5)
  digi.store.set("flag", false)
  digi.store.set("table", { "a", { deep = true }, bytes = "\0\255", [10] = 2 ^ 40 })
  digi.memory.set("from", q.from)
  digi.emit("notes.changed", q.args)
  return once("%s, %s", options.greeting, digi.memory.get("from"))
end, { help = "note TEXT" })

digi.query("notes", function()
  local get = digi.store.get
  local t = get("table")
  if not t then return once("no notes") end
  return once("%d keys: %s %.1f %s %s %s %d,%d %.0f", #digi.store.keys(), get("text"), get("number"),
    tostring(get("flag")), t[1], tostring(t[2].deep), t.bytes:byte(1), t.bytes:byte(2), t[10])
end)

digi.query("seen *", function(q)
  local entry = digi.heard.get(q.args)
  if not entry then return once("not heard") end
  return once("%s %s n=%d hops=%d %s %.0f km %.0f", entry.call, entry.port, entry.count, entry.hops, entry.symbol,
    digi.distance(entry))
end)

digi.query("ports", function()
  local vhf, uhf = digi.port("vhf"), digi.port("uhf")
  return once("%s muted=%s, %s muted=%s", vhf.call, tostring(vhf.muted), uhf.call, tostring(uhf.muted))
end)

digi.query("about", function(q)
  local p = q.packet
  return {
    once("%s %s %s %s %s %d", p.header, p.type, p.medium, p.aprs.kind, tostring(p.direct), p.used),
    once("%d %d %s %s", digi.now(), digi.zone("Asia/Kolkata"), digi.seconds("2m"),
      digi.read_table("members.csv")[2][3]),
    { info = "!" .. digi.encode_position(digi.position(), { symbol = "/#", compressed = true }) },
  }
end)

digi.query("later", function(q)
  digi.after(2.5, function() digi.message { to = q.from, text = "now", repeats = { 5 } } end)
end)

digi.every(options.every, function()
  digi.send(">" .. digi.heard.count() .. " heard in " .. digi.uptime() .. " s", { ports = "vhf", path = "WIDE1-1" })
end)
