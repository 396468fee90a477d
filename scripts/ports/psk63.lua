-- A port for APRS over PSK63, as APRS Messenger sends it. Its modem is fldigi, on fldigi's ARQ socket: text that is
-- written there is transmitted, and all that fldigi decodes comes back. See docs/guides/hf.md.
--
--   .....~N0ABC-63>APSK63:>textCRC4~

local LONGEST = 400 -- bytes between the two flags
local INNER_FLAGS = 4 -- how often a packet that is heard may have ~ in it
local LONGEST_NAME, LONGEST_PATH, LONGEST_INFO = 9, 8, 256

-- The length of each byte's code in Varicode (ITU-R M.2034), in hexadecimal. From 128 up they are fldigi's.
local VARICODE = "aaaaaaaaa85aa5aaaaaaaaaaaaaaaaaa" .. "19999aa988997679888899999989979a"
  .. "a7888788979988888987799999a999a9" .. "a47662676498564369553677879a9aaa"
  .. ("a"):rep(15) .. ("b"):rep(89) .. ("c"):rep(24)

local bits, crc_of_byte = {}, {}
for byte = 0, 255 do
  bits[byte + 1] = tonumber(VARICODE:sub(byte + 1, byte + 1), 16) + 2 -- two zeros end each code
  local crc = byte
  for _ = 1, 8 do
    crc = bit.bxor(bit.rshift(crc, 1), crc % 2 * 0xA001)
  end
  crc_of_byte[byte] = crc
end

-- fldigi sends 64 bits before the text and 64 after it. The dots and the flags take 69, and the checksum at most 44.
local EXTRA_BITS = 64 + 64 + 69 + 44

-- CRC-16/MODBUS, as four digits.
local function checksum(text)
  local crc = 0xFFFF
  for i = 1, #text do
    crc = bit.bxor(bit.rshift(crc, 8), crc_of_byte[bit.bxor(crc, text:byte(i)) % 256])
  end
  return string.format("%04X", crc)
end

-- Why the packet in a frame is refused, or nil. Its names must be such as APRS-IS takes.
local function objection(packet)
  local source, route, info = packet:match("^([^>]*)>([^:]*):(.*)$")
  if not info then
    return "a frame has no information field"
  elseif #info > LONGEST_INFO then
    return "a frame has over " .. LONGEST_INFO .. " bytes of information"
  end
  local count = 0
  for field in (source .. "," .. route .. ","):gmatch("(.-),") do
    count = count + 1
    local name = count > 2 and field:gsub("%*$", "") or field
    if #name > LONGEST_NAME or not (name:find("^%w+$") or name:find("^%w+%-%w%w?$")) then
      return "a frame has an address that is no callsign"
    elseif count > 2 + LONGEST_PATH then
      return "a frame has over " .. LONGEST_PATH .. " addresses in its path"
    end
  end
end

-- The packet that ends at a flag, or nil and perhaps a reason. Any of the last flags may be its start.
local function unframe(pieces)
  local reason
  for first = #pieces, 1, -1 do
    local text = table.concat(pieces, "~", first)
    local packet, digits = text:sub(1, -5), text:sub(-4)
    if #text > LONGEST or not digits:find("^%x%x%x%x$") then
      break
    elseif packet:find("^[%w-]+>") then
      if checksum(packet) == digits:upper() then
        reason = objection(packet)
        return not reason and packet or nil, reason
      end
      reason = "a frame has a wrong checksum"
    end
  end
  return nil, reason
end

-- The texts between the last flags, and the text since the last, which is nil if it cannot be part of a frame.
local pieces, rest = {}, nil
local answered, has_sent = false, false

local function receive(input)
  answered = answered or input:find("[\2\6]") ~= nil
  -- fldigi puts bytes of its own between the text: NUL now and then, STX after a command, and ACK after sending.
  input = input:gsub("[%z\2\6]", "")
  local packets, trouble = {}, nil
  for text, flag in input:gmatch("([^~]*)(~?)") do
    rest = rest and rest .. text
    if rest and #rest > LONGEST then
      pieces, rest = {}, nil
    end
    if flag ~= "" then
      pieces[#pieces + 1], rest = rest, ""
      if #pieces > INNER_FLAGS + 1 then
        table.remove(pieces, 1)
      end
      local packet, reason = unframe(pieces)
      packets[#packets + 1], trouble = packet, reason or trouble
      pieces = packet and {} or pieces
    end
  end
  return packets, trouble
end

local function send(p)
  local text = p.header .. ":" .. p.info:gsub("[\r\n]+$", "")
  if p.type ~= "UI" or p.pid ~= 0xF0 then
    return nil, "PSK63 can carry only APRS"
  elseif #p.info > LONGEST_INFO then
    return nil, "the packet is too long for PSK63"
  elseif text:find("~", 1, true) then
    return nil, "the packet has a ~, which ends a frame of PSK63"
  elseif text:find("[%z\1-\27]") then -- Mic-E needs those from 28 up
    return nil, "the packet has a control character"
  elseif text:lower():find("</?cmd>") then
    return nil, "fldigi would take a part of the packet for a command"
  elseif has_sent and not answered then
    return nil, "fldigi does not answer; is ARQ enabled there, and is this its ARQ port?"
  end
  has_sent = true
  return ".....~" .. text .. checksum(text) .. "~"
end

return {
  open = function(write) write("<cmd><mode>PSK63</mode></cmd>") end,
  receive = receive,
  send = send,
  text_mode = { baud = 62.5, bits = bits, extra_bits = EXTRA_BITS },
}
