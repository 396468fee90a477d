-- Publishes packets with their fates, and problems, to an MQTT broker. It puts nothing on the air.
-- See docs/reference/json-http-mqtt.md.

local options = digi.options({
  topic = "digid/" .. digi.call,
  packets = true,
  internet = false, -- also the packets from APRS-IS
  subscribe = {},
}, { required = { url = "string" }, optional = { username = "string", password = "string" } })

local DOWN = "The MQTT broker is not connected"
local topic = options.topic:gsub("/+$", "")
if topic == "" or topic:find("[#+%z]") then
  digi.bad_option("topic", "it must be a name without # and +, such as digid/" .. digi.call)
end
local broker

local function publish_problems()
  broker:publish(topic .. "/problems", digi.problems(), { retain = true })
end

local function on_state(up, reason)
  digi.problem(DOWN, reason, "Look at the broker, and at url under [addons.mqtt].")
  if up then
    broker:publish(topic .. "/status", "online", { retain = true })
    publish_problems()
  end
end

local started
started, broker = pcall(digi.mqtt, {
  url = options.url, username = options.username, password = options.password, subscribe = options.subscribe,
  will = { topic = topic .. "/status", payload = "offline", retain = true }, state = on_state,
}, function(name, payload, retained)
  digi.emit("mqtt.message", { topic = name, payload = payload, retained = retained })
end)
if not started then
  local reason = broker:gsub("^.-digi%.mqtt: ", "")
  digi.bad_option(reason:find("topic") and "subscribe" or "url", reason)
end

digi.on("problem", publish_problems)

digi.on("mqtt.publish", function(message)
  return broker:publish(message.topic, message.payload, { retain = message.retain }) or false
end)

if not options.packets then
  return
end

digi.on("decided", function(p, fate, reason, by)
  if options.internet or p.medium ~= "internet" then
    broker:publish(topic .. "/heard/" .. p.port, {
      time = digi.now(), port = p.port, source = p.source, packet = tostring(p), aprs = p.aprs, signal = p.signal,
      fate = fate, reason = reason, by = by,
    })
  end
end)

digi.on("sent", function(p, origin)
  if options.internet or p.medium ~= "internet" then
    broker:publish(topic .. "/sent/" .. p.port,
      { time = digi.now(), port = p.port, source = p.source, packet = tostring(p), origin = origin })
  end
end)
