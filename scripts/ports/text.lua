-- A port that carries packets as lines of TNC-2 text. See docs/reference/ports.md.

local options = digi.options {
  lora = false, -- each line starts with the three bytes of LoRa APRS
  monitor = false, -- the lines are the monitor of a TNC, which cannot be sent to
  init = {}, -- lines to write when the device opens
}

local LORA_PREFIX, LORA_LONGEST = "<\255\1", 255
local ending = options.monitor and "\r" or "\r\n"

local function open(write)
  for _, line in ipairs(options.init) do
    write(digi.unescape(line) .. ending)
  end
end

local function receive_plain(line)
  if options.lora then
    if line:sub(1, #LORA_PREFIX) ~= LORA_PREFIX then
      return nil, "it lacks the prefix of LoRa APRS"
    end
    return line:sub(#LORA_PREFIX + 1)
  end
  return line:sub(1, 1) ~= "#" and line
end

-- A monitor puts a prompt or a port before the addresses, and a time and the frame's type after them:
--   cmd:N0ABC>APRS,WIDE1-1 [03/14/26 12:00:00] <UI R>:text
-- Some put the text on the next line.
local function read_header(line)
  local header, rest = line:gsub("^cmd:", ""):gsub("^%[[%w.]+%] *", ""):match("^([%w-]+>[%w,*-]+)(.*)$")
  if not header then
    return
  end
  local kind
  rest = rest:gsub("^/%d", ""):gsub("^ *%[[%d/:. -]+%]", ""):gsub("^:? +<<?(%u+)[%w =]*>>?:", function(word)
    kind = word
    return ":"
  end)
  if rest:sub(1, 1) == ":" then
    return header, rest:sub(2), kind == nil or kind == "UI"
  end
end

local waiting -- the header whose text is on the next line, or false if that is not APRS

local function receive_monitor(line)
  local header, info, is_ui = read_header(line)
  local before = waiting
  waiting = nil
  if header and info == "" then
    waiting = is_ui and header
  elseif header then
    return is_ui and header .. ":" .. info
  elseif before and line:sub(1, 4) ~= "cmd:" then
    return before .. ":" .. line
  end
end

local function send(p)
  local text = (options.lora and LORA_PREFIX or "") .. p.header .. ":" .. p.info:gsub("[\r\n]+$", "")
  if p.type ~= "UI" or p.pid ~= 0xF0 then
    return nil, "a line of text can carry only APRS"
  elseif text:find("[\r\n]") then
    return nil, "the packet has a line end inside it"
  elseif options.lora and #text > LORA_LONGEST then
    return nil, "the packet is too long for LoRa"
  end
  return text .. ending
end

if options.monitor then
  return { lines = true, open = open, receive = receive_monitor }
end
return { lines = true, open = open, receive = receive_plain, send = send }
